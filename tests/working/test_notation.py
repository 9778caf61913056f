"""Every working in each notation and language, and checked working in the lecturer's letters."""

import re

import pytest
from sympy import Rational

import relkit as rk
from relkit.cli import main
from relkit.messages import speaking
from relkit.methods.catalogue import METHODS
from relkit.working.terms import named

BRIDGE = rk.examples.bridge()
BLOCKS = rk.parse("B & (C | D)")
BARE_NUMBER = r"[^\W\d] \(\d+(\.\d+)?\)"
BORROWED = r"\b(K|M|U|T_?[pn]\w?|MWA|MPZ|MPCz|MMPN|BB|BW|K_\w+)\b|\(lab|Iwanejko|Kołow|Szczep"


def of_reliability():
    return [str(method(BLOCKS, 0.9)) for method in METHODS.values()] + [
        str(rk.state_table(BLOCKS, 0.9, max_failures=1)),
        str(rk.decompose(BLOCKS, 0.9, on="C")),
        str(rk.simulate(BLOCKS, 0.9, 100)),
    ]


def of_availability():
    return [
        str(rk.mean_times(BLOCKS, 9, 1)),
        str(rk.cut_set_times(BLOCKS, 9, 1)),
        str(rk.compare_methods(rk.examples.paper_structures()["S2"], 9, 1, required=0.6)),
    ]


def of_lifetimes():
    return [
        str(rk.lifetime(BLOCKS, rk.exponential(1)).explain_mean()),
        str(rk.MultiState([rk.exponential(1), rk.exponential(2)]).summary()),
        str(rk.large.series(10, rk.exponential(1)).limit()),
    ]


def of_plants():
    plant = rk.Plant([("1", "2")])
    return [str(plant.explain_reachability()), str(plant.explain_risk(0.1, 1, 5))]


def everything():
    return of_reliability() + of_availability() + of_lifetimes() + of_plants()


@pytest.mark.parametrize("language", ["en", "pl"])
def test_the_textbook_notation_borrows_nothing(language):
    rk.set_notation("textbook")
    with speaking(language):
        for working in everything():
            assert not re.search(f"{BARE_NUMBER}|{BORROWED}| [.,] |{{[a-z_]{{2,}}}}", working), (
                working
            )


@pytest.mark.parametrize("language", ["en", "pl"])
def test_the_sources_have_one_letter_for_each_quantity_and_say_whose_a_number_is(language):
    with speaking(language):
        workings = "\n".join(everything())
        assert not any(re.search(r"\bK\b", each) for each in of_reliability())
        assert all("K = " in each and "R_" not in each for each in of_availability())
    assert not re.search(BARE_NUMBER, workings)
    for cited in (", 10)", "(Iwanejko, 4)", "(Kołowrocki, 4.14, 4.15)", "(Szczepański, 2)", "MMPN"):
        assert cited in workings


def test_symbols_of_ones_own_replace_the_usual_ones():
    own = {"reliability": "Z", "unreliability": "V", "availability": "G", "mean_life": "θ"}
    rk.set_notation("textbook", **own, up_time="MUT", down_time="MDT")
    workings = "\n".join(of_reliability() + of_availability() + of_lifetimes())
    assert not re.findall(r"\b(?:[RQA][_(]|A =|MT[TB])", workings)
    for written in ("Z = ", "Z(t)", "V_sum", "G = ", "θ(u)", "MUT(S)", "MDT_c"):
        assert written in workings


@pytest.mark.parametrize(
    ("name", "latex"),
    [("MTTF", r"\text{MTTF}"), ("MTBM_i", r"\text{MTBM}_{i}"), ("θ", r"\theta"), ("T_p", "T_{p}")],
)
def test_a_symbol_of_several_letters_is_upright(name, latex):
    assert named(name).latex == latex


@pytest.mark.parametrize("language", ["en", "pl"])
@pytest.mark.parametrize("style", ["sources", "textbook"])
def test_columns_keep_their_keys(style, language):
    rk.set_notation(style, reliability="Z", mean_life="L")
    with speaking(language):
        compared = rk.compare_methods(BRIDGE, 9, 1).table
        slopes = rk.mean_times(rk.parse("A | B"), 3, 1).steps[1].shown[0]
        cuts = rk.cut_set_times(rk.parse("A | B"), 3, 1).steps[0].shown[-1]
        summary = rk.MultiState([rk.exponential(1), rk.exponential(2)]).summary()
        shares = rk.exponential(2).explain_mean().steps[0].shown[-1]
    assert compared["Method"] == ["MWA", "decomposition", "MPZ", "MPCz", "MMPN"]
    assert float(compared["K"][1]) == pytest.approx(0.97848)
    assert (compared["BB"][1], compared["BW"][1]) == (0, "0%")
    assert rk.side_by_side(one=compared)["K"] == compared["K"]
    assert (slopes["R_i"], slopes["∂R_s/∂R_i"]) == ([Rational(3, 4)] * 2, [Rational(1, 4)] * 2)
    assert [float(x) for x in cuts["T_nc"] + summary["M(u)"] + shares["Share of M"]] == [
        0.5,
        1,
        0.5,
        0.5,
    ]


@pytest.mark.parametrize(
    ("style", "own", "message"),
    [
        ("book", {}, "Unknown notation"),
        (None, {}, "Unknown notation"),
        ("textbook", {"mttf": "M"}, "Unknown quantity"),
        *[("sources", {"mean_life": x}, "few letters") for x in ("", r"\mu", "a b", "T_", "²", 3)],
        ("textbook", {"down_time": "MTBF"}, "cannot stand for both"),
    ],
)
def test_a_bad_notation_is_refused_and_changes_nothing(style, own, message):
    rk.set_notation("textbook")
    with pytest.raises(rk.RelkitError, match=message):
        rk.set_notation(style, **own)
    assert "MTTF" in str(rk.exponential(1).explain_mean())


def statuses(system, text, p=0.9):
    return [line.status for line in rk.check_working(system, text, p).lines]


@pytest.mark.parametrize(("own", "x"), [({}, "A"), ({}, "K"), ({"availability": "G"}, "G")])
def test_a_working_is_read_in_the_notation_although_an_element_is_named_a(own, x):
    rk.set_notation("textbook", **own)
    working = f"""A = 0.9
        {x}_B = 0.9
        {x}(E up) = (1 - 0.1^2)^2 = 0.9801
        {x}(E down) = 1 - (1 - A*{x}_C)^2 = 0.9639
        {x} = 0.9*{x}(E up) + 0.1*{x}(E down) = 0.97848"""
    assert statuses(BRIDGE, working) == ["right"] * 5
    assert rk.check_working(BRIDGE, working, 0.9).finished
    for wrong in (f"{x}(E up) = 0.97", f"{x} = 0.95", f"{x}_B = 0.8"):
        assert statuses(BRIDGE, wrong) == ["wrong"]


def test_a_mean_life_and_a_failure_are_read_in_symbols_of_ones_own():
    rk.set_notation("textbook", mean_life="θ", unreliability="P_f", reliability="S")
    pair, life = rk.parse("B | C"), rk.exponential(1)
    assert statuses(pair, "S(t) = 2exp(-t) - exp(-2t)\nθ = 1.5", life) == ["right"] * 2
    assert statuses(pair, "θ = 2", life) == ["wrong"]
    assert statuses(pair, "P_f = 0.01\nP(B) = 0.9\nS = 1 - P_f = 0.99") == ["right"] * 3
    assert statuses(pair, "P_f = 0.99") == statuses(pair, "S = 0.01") == ["wrong"]


def test_advice_is_in_the_notation():
    assert "as in R_s = " in rk.check_working(BRIDGE, "0.9*0.8", 0.9).lines[0].message
    rk.set_notation("sources", reliability="K")
    assert "as in K = " in rk.check_working(BRIDGE, "0.9*0.8", 0.9).lines[0].message


def test_solve_takes_a_notation_for_one_run(tmp_path, capsys):
    path = tmp_path / "times.csv"
    path.write_text("name,from,to,up time,down time\nB,s,a,9,1\nC,a,t,9,1\nD,a,t,9,1\n")
    command = ["solve", str(path), "--method", "reduce-blocks"]
    assert main([*command, "--notation", "textbook"]) == 0
    assert "A = 0.891" in capsys.readouterr().out
    assert main(command) == 0
    assert "K = 0.891" in capsys.readouterr().out
    assert main([*command, "--notation", "mine"]) == 2


@pytest.mark.parametrize("language", ["en", "pl"])
def test_widgets_are_labelled_in_the_notation(language):
    rk.set_notation("textbook")
    with speaking(language):
        for view in (rk.widgets.wrong_decision(BRIDGE), rk.widgets.share_crews(BLOCKS)):
            shown = " ".join(getattr(x, "description", "") for x in view.controls.values())
            shown += str(view)
            assert "MTBF" in shown
            assert not re.search(BORROWED, shown)

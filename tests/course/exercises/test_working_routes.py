"""The checker on random systems: right workings, single slips, relkit's own pages, and garbage."""

import random
import re
from contextlib import suppress

import pytest
from written_workings import ROUTES, STYLES, Working, notation, random_blocks, random_case

import relkit as rk
from relkit.messages import speaking

SEEDS = [0, pytest.param(1, marks=pytest.mark.long)]
METHODS = {
    "decompose": rk.decompose,
    "paths": rk.inclusion_exclusion,
    "cuts": lambda system, p: rk.inclusion_exclusion(system, p, by="cuts"),
    "disjoint": rk.disjoint_products,
    "bounds": rk.bounds,
    "states": rk.state_table,
    "blocks": rk.reduce_blocks,
    "diagram": rk.decision_diagram,
}


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", SEEDS)
def test_a_right_working_is_right_throughout(seed, route):
    for style in STYLES:
        for language in ("en", "pl"):
            working = Working(seed, route, style, language)
            checked = rk.check_working(working.system, working.text(), working.p)
            assert {line.status for line in checked.lines} == {"right"}, checked
            assert checked.finished, checked


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", SEEDS)
def test_one_changed_sign_power_or_digit_is_the_first_slip(seed, route):
    for i, style in enumerate(STYLES):
        working = Working(seed, route, style, ("en", "pl")[(seed + i) % 2])
        for number, text in working.chance.choices(list(working.slips()), k=5 if seed else 2):
            checked = rk.check_working(working.system, text, working.p)
            assert checked.first_slip == number, checked


def pasted(derivation):
    """The lines with an equation, as they are printed."""
    text = str(derivation.in_full())
    return "\n".join(re.findall(r"(?m)^    .*(?:[=≈≤]|: S\d|: $).*(?:\n {7,}\S.*)*", text))


def pasted_markdown(derivation):
    """The displayed formulas, after the lines that name the cases."""
    cases = re.findall(r"(?m)^    .*: (?:S\d+)?$", str(derivation.in_full()))
    formulas = re.findall(r"(?m)^\$\$.*=.*\$\$$", derivation.in_full().to_markdown())
    return "\n".join(cases + [each for each in formulas if len(each) < 1000])


@pytest.mark.parametrize("method", METHODS)
@pytest.mark.parametrize("seed", SEEDS)
def test_relkits_own_equations_pass(seed, method):
    chance = random.Random(f"{seed}{method}")
    blocks = rk.parse(notation(random_blocks(chance, "ABCDEF", "&")))
    system = blocks if method == "blocks" else random_case(chance).system
    own = {name: chance.randint(55, 95) / 100 for name in system.elements}
    for p in (rk.R, 0.9, own, system.symbols()):
        paste = pasted_markdown if seed and method not in ("diagram", "blocks") else pasted
        with speaking(chance.choice(["en", "pl"])):
            checked = rk.check_working(system, paste(METHODS[method](system, p)), p)
        claims = [line for line in checked.lines if not line.text.endswith(": ")]
        assert {line.status for line in claims} == {"right"}, checked


@pytest.mark.parametrize("method", [rk.rare_event, rk.reduce_blocks, rk.decompose])
@pytest.mark.parametrize("seed", SEEDS)
def test_relkits_own_equations_on_a_fault_tree_pass(seed, method):
    working = Working(seed, "gates", "numbers", "en")
    q = {name: round(1 - p, 2) for name, p in working.p.items()}
    derivation = method(working.system, q if method is rk.rare_event else working.p)
    checked = rk.check_working(working.system, pasted(derivation), working.p)
    assert {line.status for line in checked.lines} - {"remark"} == {"right"}, checked


@pytest.mark.parametrize("seed", SEEDS)
def test_relkits_own_mean_life_passes(seed):
    chance = random.Random(seed)
    system = random_case(chance).system
    own = {name: rk.exponential(chance.randint(1, 9) / 100) for name in system.elements}
    for laws in (rk.exponential(0.01), own):
        checked = rk.check_working(system, pasted(rk.lifetime(system, laws).explain_mean()), laws)
        assert {line.status for line in checked.lines} == {"right"}, checked
        assert checked.finished


@pytest.mark.parametrize("route", ROUTES)
@pytest.mark.parametrize("seed", SEEDS)
def test_garbage_raises_nothing_but_a_clear_error(seed, route):
    working = Working(seed, route, "numbers", "en")
    scraps = [*"=≈<≤:;,.|&'()[]{}^/*-%∫²_\\\n 01", "", "1e999", "/0", "K(", " up", "t", "=\n", "dt"]
    for _ in range(4):
        text = list(working.text()[:300])
        for _ in range(25):
            text[working.chance.randrange(len(text))] = working.chance.choice(scraps)
        with suppress(rk.RelkitError):
            rk.check_working(working.system, "".join(text), working.p)._ipython_display_()

"""Workings as students type them. The verdict that each line should get follows its #."""

import pytest
import sympy

import relkit as rk

BRIDGE = rk.examples.bridge()
TREE = rk.fault_tree({"No water": "V or Pumps", "Pumps": "P1 and P2"})
OWN = dict(zip("ABCDE", [0.9, 0.8, 0.7, 0.6, 0.5], strict=True))
WORKINGS = {
    "decomposition": (BRIDGE, rk.R, """
        I decompose on E.                                   # remark
        K(E up) = (1 - (1-R)^2)^2 = 4R^2 - 4R^3 + R^4       # right
        K(E down) = 1 - (1-R^2)^2                           # right
        K = R*K(E up) + (1-R)*K(E down)                     # right
        = 2R^2 + 2R^3 - 5R^4 + 2R^5                         # right finished"""),
    "paths": (BRIDGE, rk.R, """
        paths: AC, BD, AED, BEC                             # right
        S1 = 2R^2 + 2R^3                                    # right
        P(AC and BD) = R^4                                  # right
        S2 = 5R^4 + R^5                                     # right
        R_s = S1 - S2 + 4R^5 - R^5                          # right finished"""),
    "in Polish": (BRIDGE, 0.9, """
        K(A sprawny) = 0,9891                               # right
        K(A niesprawny) = 0,9*(1 - 0,1*0,19) = 0,8829       # right
        K = 0,9*0,9891 + 0,1*0,8829 ≈ 0,9785                # right finished"""),
    "a sign, carried": (BRIDGE, rk.R, """
        K(E up) = (1 - (1-R)^2)^2 = 4R^2 - 4R^3 - R^4       # wrong term-sign
        K(E down) = 2R^2 - R^4                              # right
        K = R(4R^2 - 4R^3 - R^4) + (1-R)(2R^2 - R^4)        # follows
        = 2R^2 + 2R^3 - 5R^4                                # follows
        K = 2R^2 + 2R^3 - 5R^4                              # follows"""),
    "named slips": (BRIDGE, rk.R, """
        K(E up) = 1 - (1-R^2)^2                             # wrong cases-swapped
        K(A down) = R + RQ - RQ + Q*R(1 - Q^2) - QR^3 + 0   # wrong set-up
        K(E down) = (1 - Q^2)^2                             # wrong failed-as-wire
        P(AC and AED) = R^5                                 # wrong shared-twice
        P(AC or BD) = 2R^2                                  # wrong overlap-ignored"""),
    "no weights": (BRIDGE, 0.9, """
        K(E up) = 0.9801                                    # right
        K(E down) = 0.9639                                  # right
        K = K(E up) + K(E down)                             # wrong weight-missing"""),
    "named cases": (BRIDGE, 0.9, """
        S1: E up                                            # right
        S2: E=0                                             # right
        P(S1) = 0.9, P(S2) = 1 - 0.9 = 0.1                  # right
        K(S1) = 0.99^2 = 0.98                               # right
        K(S2) = 1 - 0.19^2 = 0.96                           # right
        K = K(S1)P(S1) + K(S2)P(S2) = 0.978                 # right finished"""),
    "headings": (BRIDGE, 0.9, """
        R = 0.9                                             # right
        Q = 1 - R = 0.1                                     # right
        Case 1: E works                                     # remark
        R = (1 - Q^2)^2 = 0.9801                            # right
        If E has failed: R2 = 1 - (1 - 0.81)^2 = 0.9639     # right
        So Rs = 0.9*0.9801 + 0.1*R2 = 97.85% (by total probability)   # right finished"""),
    "the formula first": (BRIDGE, rk.R, """
        K = R*R1 + Q*R2                                     # right
        R1 = (1 - Q^2)^2                                    # right
        R2 = 2R^2 - R^4                                     # right"""),
    "each its own": (BRIDGE, BRIDGE.symbols(), """
        R(A | B) = 1 - q_A*q_B                              # right
        R(A & C) = R_A R_B                                  # wrong set-up
        P(A up, E down) = p_A(1 - p_E)                      # right
        R(A up, E down) = R_C + q_C R_B R_D                 # right"""),
    "one's own numbers": (BRIDGE, OWN, """
        x = (1 - 0.1*0.2)(1 - 0.3*0.4) = 0.8624             # right
        y = 1 - (1 - 0.63)(1 - 0.48) = 0.8067               # wrong arithmetic
        K = 0.5*0.8624 + 0.5*0.8067                         # follows
        K = 0.5x + 0.5y = 0.83455                           # follows"""),
    "a wrong list": (BRIDGE, rk.R, """
        paths: AC, BD                                       # wrong path-missing
        cuts: AB, AD, BC, CD                                # follows
        K = 2R^2 - R^4                                      # follows"""),
    "cuts": (BRIDGE, 0.9, """
        przekroje minimalne: AB, CD, ADE, BCE               # right
        P(AB) = 0.1^2                                       # right
        Q = 2Q^2 + 2Q^3 - 5Q^4                              # wrong term-dropped
        R = 1 - Q = 0.9785                                  # right finished"""),
    "a fault tree": (TREE, {"V": 0.99, "P1": 0.9, "P2": 0.8}, """
        Pumps = 0.1*0.2 = 0.02                              # right
        P(P1 and P2) = q_P1*q_P2                            # right
        No water = V + Pumps - V*Pumps = 0.0298             # right finished"""),
    "in time": (rk.parse("A | B"), rk.exponential(0.01), """
        R(t) = 1 - (1 - e^(-λt))^2 = 2e^-0.01t - e^-0.02t   # right
        R(100) = 2e^-1 - e^-2 = 0.6004                      # right
        MTTF = ∫R(t)dt = 2/0.01 - 1/0.02 = 150 h            # right finished
        M = 2/λ + 1/(2λ)                                    # wrong term-sign"""),
    "in letters": (rk.parse("A | B"), rk.exponential(sympy.Symbol("lambda")), """
        MTTF = 2/lambda - 1/(2 lambda) = 3/(2λ)             # right finished"""),
    "data and asides": (rk.parse("3 of (A, B, C, D)"), 0.92, """
        binomial, n=4, k=3, p=0.92 q=0.08                   # right
        P(X=3) = C(4,3)(0.92)^3(0.08) = 0.2492              # right
        P(4 sprawne) = 0,92^4 = 0,7164 (4 d.p.)             # right
        check R=1: Rs = 4 - 3 = 1 ok                        # right
        Rs = 4R^3 - 3R^4 with R = 0.92                      # right finished"""),
    "words before a formula": (rk.parse("A | B & C"), {"A": 0.6, "B": 0.9, "C": 0.8}, """
        only C down   0.6*0.9*0.2 = 0.108                   # right
        3 sprawne: 1 stan (ABC), 0,6*0,9*0,8 = 0,432        # right
        1 0 1 | 0.6*0.1*0.8 = 0.048                         # right
        A=0 B=0 C=1: 0,4x0,1x0,8=0,032                      # right
        S = A + A'BC                                        # right finished
        A'BC -> 0.288                                       # right
        A=0 B=1 C=0: 0,4x0,9x0,2=0,027                      # wrong arithmetic"""),
    "several sums in a line": (BRIDGE, 0.9, """
        2) 0.9 squared = 0.81, 1 minus 0.81 = 0.19 -> 0.2   # right
        0,9·0,9 = 0,81 więc 1 - 0,81 = 0,19 = 19 procent    # right
        Rc = 0.9; R(1) = 0.81                               # right
        0.9*0.9 = 0.81; 1 - 0.81 = 0.29                     # wrong arithmetic"""),
    "at a time": (rk.parse("A & B"), rk.exponential(0.0005), """
        dla t = 100 h: R(100) = e^(-0,1) ≈ 0,905            # right
        MTTF = 1000 h = 41.7 days                           # right finished
        Rs = 0.9512 at t = 50                               # right
        t = 200                                             # right
        Rs = 0.8187                                         # right
        Rs = 0.7187                                         # wrong set-up"""),
    "gates in words": (TREE, {"V": 0.99, "P1": 0.9, "P2": 0.8}, """
        T = V ∨ (P1 ∧ P2)                                   # right
        bramka Pumps (I): 0,1*0,3 = 0,03                    # wrong set-up
        zdarzenie szczytowe: P = 1 - 0,99*0,97 = 0,0397     # follows"""),
    "traced to the pairs": (BRIDGE, 0.7, """
        drogi: AC, BD, AED, BEC                             # right
        pojedyncze: 2*0,49 + 2*0,343 = 1,666                # right
        pary: 6*0,7^4 = 1,4406                              # wrong set-up
        R = 1,666 - 1,4406 + 3*0,7^5 = 0,72961              # follows"""),
    "traced to a block": (rk.parse("A & (B | C | D)"), 0.7, """
        R_bcd = 1 - 0.3^2 = 0.91                            # wrong set-up
        R_total = 0.7*0.91                                  # follows
        ~ 0.637                                             # follows"""),
    "traced to a case": (BRIDGE, 0.9, """
        E up: 1 - (1 - 0.81)^2 = 0.9639                     # wrong cases-swapped
        Rs = 0.9*0.9639 + 0.1*P(works | E down)             # follows"""),
    "not traced to a true line": (BRIDGE, 0.9, """
        E up: 1 - 0.1^2 = 0.99                              # right
        E down: 1 - 0.19^2 = 0.9639                         # right
        Rs = 0.1*0.99^2 + 0.9*0.9639                        # wrong weights-swapped"""),
    "R is an element's": (rk.parse("A & (B | C)"), rk.R, """
        K = 2R^2 - R^3                                      # right finished
        R_s = R^2 + R(1 - R)                                # wrong cut-missing"""),
    "not understood": (BRIDGE, 0.9, """
        K = foo + 1                                         # not understood
        K(Z up) = 0.5                                       # not understood
        K = (0.9 * 0.9                                      # not understood
        __import__('os').system('x') = 1                    # not understood
        0.5 * 0.3                                           # not understood
        Now there are 2 cases.                              # remark
        K = 0.97848 > 0.95                                  # right finished"""),
}  # fmt: skip


@pytest.mark.parametrize("name", WORKINGS)
def test_each_line_gets_its_verdict(name):
    system, p, text = WORKINGS[name]
    lines, wanted = zip(*(line.split("# ") for line in text.strip().split("\n")), strict=True)
    checked = rk.check_working(system, "\n".join(map(str.strip, lines)), p)
    found = [f"{line.status} {line.mistake or ''}".strip() for line in checked.lines]
    assert found == [each.removesuffix(" finished") for each in wanted], checked
    assert checked.finished == ("finished" in text)


@pytest.mark.parametrize(
    ("text", "about"),
    [
        ("", "Choose a method"),
        ("K = K", "Choose a method"),
        ("K(A up) = R + Q*R(1 - Q^2)", "with A down."),
        ("K(A up) = R + Q*R(1 - Q^2)\nK(A=1) = R + Q*R(1 - Q^2)", "with A down."),
        ("K(A up) = K(A up)\nK(A down) = R(1 - Q(1 - R^2))", "with A up."),
        ("K(A up, E up) = 1 - Q^2\nK(A down) = R(1 - Q(1 - R^2))", "with A up, E down."),
        ("K(E up) = (1 - Q^2)^2\nK(E down) = 2R^2 - R^4", "Multiply each by its probability"),
        ("paths: AC, BD, AED, BEC", "each path's probability"),
        ("paths: AC, BD, AED, BEC\nS1 = 2R^2 + 2R^3", "the pairs"),
        ("P(A up, C up) = R^2\nP(B up, D up) = R^2", "can happen together"),
        ("K(E up) = R", "Mend line 1"),
    ],
)
def test_the_hint_goes_on_from_the_students_own_route(text, about):
    assert about in rk.check_working(BRIDGE, text).hint


def test_the_wrong_step_is_named_and_no_value_is_given_away():
    [line] = rk.check_working(BRIDGE, "\nK(E up) = (1 - 0.1^2)^2 = 0.99^2 = 0.9701", 0.9).lines
    assert (line.number, line.mistake) == (2, "arithmetic")
    assert '"=" number 3' in line.message and "0.98" not in line.message


def test_a_question_without_a_structure():
    task = rk.exercise("failure-data", 246810)  # four failures in 3281 hours
    right = task.check("fitted-rate", "", working="T = 3000 + 281 = 3281\nλ = r/T = 4/T = 0.001219")
    assert (right.working.first_slip, right.working.finished) == (None, True)
    assert task.check("fitted-rate", right.working.answer).correct
    slip = task.check("fitted-rate", "", working="T = 3000 + 281 = 3218\nλ = 4/3218")
    assert [line.status for line in slip.working.lines] == ["wrong", "follows"]
    other = "T = 3281\nλ = 3/T = 0.000914"
    assert task.check("fitted-rate", "", working=other).working.first_slip is None
    assert task.check("fitted-rate", "0.000914", working=other).working.first_slip == 2


@pytest.mark.parametrize("text", ["x = 1\n" * 201, "x = " + "1+" * 600, "x" * 20_001])
def test_too_much_is_refused(text):
    with pytest.raises(rk.TooLarge):
        rk.check_working(BRIDGE, text)


@pytest.mark.parametrize("text", ["K = " + "(" * 400 + "R" + ")" * 400, "K" + "(" * 300 + " = R"])
def test_deep_nesting_is_not_understood(text):
    assert rk.check_working(BRIDGE, text).lines[0].status == "not understood"


def test_many_claims_in_a_line_are_read_without_backtracking():
    assert rk.check_working(BRIDGE, "x=1 " * 60).lines[0].status == "right"


def test_a_tree_of_cases_is_read_by_its_indents():
    text = "A up:\n  E up: S1\n  E down: S2\nA down: S3\nP(S2) = RQ\nP(S3) = Q"
    assert [line.status for line in rk.check_working(BRIDGE, text).lines[1:]] == ["right"] * 5


def test_a_name_of_nothing_but_a_bar_does_not_hang_the_reader():
    assert rk.check_working(BRIDGE, "_ = 0.5\nx = 0.5 * 2 = 1").lines[1].status == "right"


@pytest.mark.parametrize(
    ("line", "status"),
    [
        ("K(1) = 0.9^4 + 3*0.9^3*0.1 = 0.8748", "right"),
        ("K(1) = 0.9^4 + 4*0.9^3*0.1", "wrong"),
        ("Q ≈ 0.1 + 0.1^2 + 0.1^2 = 0.12", "right"),
        ("K ≈ 1 - (1 - 0.9^2)*(1 - 0.9^3)", "right"),
        ("Q = 0.1 + 0.1^2 + 0.1^2", "wrong"),
        ("Q ≈ 0.1 + 0.1^2 + 0.1", "wrong"),
    ],
)
def test_an_estimate_is_right_as_an_estimate_and_finishes_nothing(line, status):
    checked = rk.check_working(rk.parse("A & (B | C & D)"), line, 0.9)
    assert (checked.lines[0].status, checked.finished) == (status, False)

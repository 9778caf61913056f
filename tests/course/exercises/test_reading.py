"""Generated answers are read as what they mean, or are refused with a reason."""

import math
from contextlib import suppress
from decimal import Decimal
from itertools import combinations

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relkit as rk
from relkit.course.exercises.reading.numbers import read_number

seeded = settings(derandomize=True, deadline=None, max_examples=300)
CUTS = rk.exercise("paths-and-cuts", 1)._variant.question("cuts").judge
SETS = [frozenset(each) for size in range(1, 6) for each in combinations("ABCDE", size)]
RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
POWERS = ["{m}e{e}", "{m}E{e}", "{m}*10^{e}", "{m} x 10^({e})", "{m}·10{raised}", "{m}*10**{e}"]
UNITS = {"": 1, " days": 1, " [dni]": 1, " h": 1 / 24, " lat": 365, " tygodni": 7}


@seeded
@given(
    st.integers(1, 10**7),
    st.integers(-30, 30),
    st.sampled_from(POWERS),
    st.sampled_from(".,"),
    st.sampled_from(["", "ok. ", "T = ", "≈ "]),
    st.sampled_from(list(UNITS)),
)
def test_a_number_in_any_spelling(digits, power, form, mark, opening, unit):
    mantissa = Decimal(digits).scaleb(1 - len(str(digits)))
    typed = form.format(
        m=str(mantissa).replace(".", mark), e=power, raised=str(power).translate(RAISED)
    )
    value = read_number(opening + typed + unit, "days")[0].value
    assert value == pytest.approx(float(mantissa.scaleb(power)) * UNITS[unit], rel=1e-12, abs=0)


def joined(parts):
    rules = {"+": float.__add__, "-": float.__sub__, "*": float.__mul__}
    return st.builds(
        lambda a, sign, b: (f"({a[0]} {sign} {b[0]})", rules[sign](a[1], b[1])),
        parts,
        st.sampled_from(list(rules)),
        parts,
    ) | parts.map(lambda a: (f"exp(-{a[0]}^2)", math.exp(-(a[1] ** 2))))


@seeded
@given(st.recursive(st.integers(1, 99).map(lambda n: (str(n / 8), n / 8)), joined, max_leaves=6))
def test_arithmetic_has_its_value(case):
    typed, value = case
    assert read_number(typed)[0].value == pytest.approx(value, rel=1e-9, abs=1e-9)


@seeded
@given(st.text("0123456789.,e-+*/^()% hdλ=<…", max_size=12))
def test_anything_else_is_a_number_or_a_reason(typed):
    with suppress(rk.RelkitError):
        assert not any(math.isnan(each.value) for each in read_number(typed, "days"))


@seeded
@given(
    st.dictionaries(st.sampled_from(SETS), st.booleans(), min_size=1),
    st.sampled_from([", ", "; "]),
    st.sampled_from([", ", " and ", " i "]),
)
def test_sets_in_any_spelling(braced, between, last):
    written = [
        "{" + ",".join(sorted(each)) + "}" if braces or len(each) == 1 else "".join(sorted(each))
        for each, braces in braced.items()
    ]
    typed = last.join(filter(None, [between.join(written[:-1]), written[-1]]))
    assert set(CUTS.read(typed).value) == set(braced)


@pytest.mark.parametrize(
    ("typed", "unit", "value"),
    [
        ("0,002 h⁻¹", "1/day", 0.048),
        ("0.002 d^-1", "1/day", 0.002),
        ("0,002 uszkodzeń na godzinę", "1/hour", 0.002),
        ("0.002 failures per day", "1/day", 0.002),
        ("0,002 uszk./h", "1/hour", 0.002),
        ("2,75 zł/dzień", "zł/day", 2.75),
        ("2,75 zł dziennie", "zł/day", 2.75),
        ("50 gr na godzinę", "zł/day", 12),
        ("e^-1", "1/day", 0.36787944),
    ],
)
def test_a_rate_with_its_unit(typed, unit, value):
    assert read_number(typed, unit)[0].value == pytest.approx(value)


@pytest.mark.parametrize(
    ("typed", "unit"), [("2 zł/h", "1/hour"), ("2/h", "zł/day"), ("2 h", "1/day")]
)
def test_a_rate_of_another_kind_is_refused(typed, unit):
    with pytest.raises(rk.RelkitError, match="cannot convert"):
        read_number(typed, unit)

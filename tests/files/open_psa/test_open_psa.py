"""Names in Open-PSA files, and what must not be passed over in silence."""

import re
from itertools import product
from math import prod

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import relkit as rk
from relkit.files.loading import from_bytes


def event(name, q=0.1, role=""):
    role = role and f' role="{role}"'
    return f'<define-basic-event name="{name}"{role}><float value="{q}"/></define-basic-event>'


def gate(name, kind, *inputs):
    references = "".join(f'<event name="{each}"/>' for each in inputs)
    return f'<define-gate name="{name}"><{kind}>{references}</{kind.split()[0]}></define-gate>'


def part(name, *content, role="private"):
    return f'<define-component name="{name}" role="{role}">{"".join(content)}</define-component>'


def tree(*content):
    return (
        f'<opsa-mef><define-fault-tree name="F">{"".join(content)}</define-fault-tree></opsa-mef>'
    )


def read(text, top=None):
    return from_bytes("t.xml", text.encode(), top=top)


A, B = (part(name, event("pump")) for name in "AB")


def test_private_namesakes_are_different_events():
    model = read(tree(gate("top", "and", "F.A.pump", "B.pump"), A, B))
    assert model.q == {"F.A.pump": 0.1, "F.B.pump": 0.1}
    assert model.unreliability() == pytest.approx(0.01)


def test_a_local_name_hides_a_public_one():
    inner = part("A", gate("g", "or", "pump", "valve"), event("pump", 0.2))
    text = tree(gate("top", "and", "A.g", "pump"), inner, event("pump", 0.5), event("valve"))
    assert read(text).q == {"F.A.pump": 0.2, "pump": 0.5, "valve": 0.1}
    assert read(text).unreliability() == pytest.approx(0.5 * (1 - 0.8 * 0.9))
    assert read(text, "F.A.g").unreliability() == pytest.approx(1 - 0.8 * 0.9)


@pytest.mark.parametrize(
    ("text", "note"),
    [
        (tree(gate("top", "or", "pump"), A), "'pump', which is out of scope"),
        (tree(gate("top", "or", "P1.1", "P2")), "never defined: P1.1, P2"),
        (tree(gate("top", 'or min="2"', "x"), event("x")), "'min' of <or>"),
        (tree(gate("top", 'atleast min="2"', "x", "F.x"), event("x")), "more than once.*x"),
        (tree(gate("top", "or", "h"), '<define-house-event name="h"/>'), "so are false: h"),
        (
            tree(gate("top", "or", "x"), '<define-basic-event name="x">0.1</define-basic-event>'),
            "the text '0.1'",
        ),
    ],
)
def test_notes(text, note):
    assert re.search(note, " ".join(read(text).notes))


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tree(gate("top", "and", "F.A.pump", "G.pump"), A), "'G.pump' is not defined"),
        (tree(gate("top", "or", "F.B.pump"), A, part("B")), "'F.B.pump' is not defined"),
        (tree(gate("top", "or", "F.valve")), "'F.valve' is not defined"),
        (tree(gate("top", "or", "pump"), A, B), "any of F.A.pump, F.B.pump"),
        (tree(gate("top", "or", "pump", "pmup"), event("pump")), "pmup.*Did you mean 'pump'"),
        (tree(*(part(x, event("pump", role="public")) for x in "AB")), "'pump' is defined twice"),
        (tree(part("A", event("x"), event("x", role="public"))), "defined twice"),
        (tree(part("A", role="secret")), "private or public"),
        (tree(gate("top", "or", "x")).replace('"x"/>', '"x"><not/></event>'), "<not> cannot lie"),
    ],
)
def test_refusals(text, message):
    with pytest.raises(rk.RelkitError, match=message):
        read(text)


@st.composite
def plants(draw):
    """Private parts with the same names in them, and a public z; and when the top event occurs."""
    q, votes, parts = {"z": 0.5}, [], []
    for name in "ABC"[: draw(st.integers(1, 3))]:
        own = sorted(draw(st.sets(st.sampled_from("xyz"), min_size=1, max_size=2)))
        q |= {f"F.{name}.{x}": draw(st.sampled_from([0.1, 0.2, 0.7])) for x in own}
        meant = draw(st.lists(st.sampled_from(sorted(q)), min_size=1, max_size=4, unique=True))
        spelt = [
            draw(st.sampled_from([x, x.removeprefix(f"F.{name}.")]))
            if x != "z"
            else ("F.z" if "z" in own else "z")
            for x in meant
        ]
        votes.append((least := draw(st.integers(1, len(meant))), meant))
        events = [event(x, q[f"F.{name}.{x}"]) for x in own]
        parts.append(part(name, gate("g", f'atleast min="{least}"', *spelt), *events))
    kind, join = draw(st.sampled_from([("and", all), ("or", any)]))
    top = gate("top", kind, *(f"{name}.g" for name in "ABC"[: len(parts)]))
    expected = 0
    for state in product([True, False], repeat=len(q)):
        failed = dict(zip(q, state, strict=True))
        if join(sum(failed[x] for x in inputs) >= least for least, inputs in votes):
            expected += prod(q[x] if failed[x] else 1 - q[x] for x in q)
    return tree(top, event("z", 0.5), *parts), expected


@settings(max_examples=75, derandomize=True, deadline=None)
@given(plants())
def test_names_in_any_components(case):
    text, expected = case
    assert read(text).unreliability() == pytest.approx(expected)


@settings(max_examples=75, derandomize=True, deadline=None)
@given(plants(), st.data())
def test_a_mistyped_reference_is_named_and_gives_no_number(case, data):
    text, _ = case
    found = data.draw(st.sampled_from(list(re.finditer('<event name="([^"]*)"', text))))
    at = data.draw(st.integers(0, len(found[1])))
    slip = f"{found[1][:at]}Q{found[1][at:]}"
    try:
        model = read(text[: found.start(1)] + slip + text[found.end(1) :], "top")
    except rk.RelkitError as error:
        assert slip in str(error)
    else:  # no defined event is left under the top gate, so it is a tree without data
        assert model.q is None
        assert f"never defined: {slip}" in " ".join(model.notes)

"""What format 2 adds to an exercise file: steps, variables, data in the text, and a notation."""

import re
from collections.abc import Collection, Mapping
from typing import Any

from relkit.course.exercises.authored import givens, keys, unit_data
from relkit.course.exercises.authored.formulas import names_of, tree_of
from relkit.course.exercises.authored.letters import letters_in
from relkit.course.exercises.authored.structures import Structure
from relkit.course.exercises.authored.wording import filled, names_shown
from relkit.course.exercises.authored.worked import Adjusted, OwnStep, WorkedQuestion, shown_of
from relkit.course.exercises.catalogue import CATALOGUE
from relkit.course.exercises.questions import Entry, Problem
from relkit.course.exercises.questions.own import FUNCTIONS, as_name, picked_for_each, unknown_name
from relkit.course.exercises.reading.parsing import Node
from relkit.course.exercises.reading.units import unit_named
from relkit.errors import RelkitError, check_choice
from relkit.messages import say
from relkit.working.symbols import Notation, read_notation

_PRECISION = ["digits", "kind"]
_KEYS = ["prompt", "answer", "steps", "mistakes", "hints", "unit", "variable", "range", *_PRECISION]
_COLUMNS = ["student", "file", "status", "score", "exercise"]
_NO_NUMBERS = ("pivot", "failures", "running")  # a text may show them
_MOST_STEPS, _MOST_DIGITS = 20, 9
# The keys that a catalogue question may take beside, or in place of, one that it needs.
_AKIN = {"rate": ["shape", "scale"], "true_mean": ["failures", "running"], "up_time": ["crews"]}


def notation_of(top: Mapping[str, Any]) -> Notation | None:
    if "notation" not in top:
        return None
    with keys.at("notation"):
        given = top["notation"]
        own = dict(given) if isinstance(given, dict) else {"style": given}
        return read_notation(keys.text(own.pop("style", "sources")), own)


def told(text: str, problem: Problem) -> str:
    return filled(text, shown_of(problem))


def question(name: str, given: Any, earlier: Mapping[str, Entry], data: Collection[str]) -> Entry:
    table = keys.table(given, _KEYS)
    digits, kind = _precision(table)
    if name in CATALOGUE and table.keys() <= {*_PRECISION}:
        return CATALOGUE[name]._replace(make=Adjusted(CATALOGUE[name], digits, kind))
    before = {as_name(other): entry for other, entry in earlier.items()}
    taken = [*data, *before, *FUNCTIONS]
    if not re.fullmatch(r"[^\W\d][\w-]*", name) or as_name(name) in [*taken, *_COLUMNS]:
        raise RelkitError(
            say("Name it by one word that is not the name of a datum or of a column.")
        )
    for key in ("prompt", "answer"):
        keys.required(table, key)
    words = keys.texts(table, ["prompt", "unit"])
    own = [_new_name(table, "variable", taken)] if "variable" in table else []
    variable = "".join(own)
    if "range" in table and not variable:
        keys.required(table, "variable")
    if variable and (kind or "unit" in words):
        raise RelkitError(say("A formula has no unit or kind. Name its unit in the prompt."))

    def formula(text: Any) -> Node:
        is_number = isinstance(text, int | float) and not isinstance(text, bool)
        return tree_of(repr(text) if is_number else keys.text(text), before, [*data, *own])

    steps = []
    for i, step in enumerate(_listed(table, "steps"), 1):
        with keys.at(say("steps, entry {number}", number=i)):
            if i > _MOST_STEPS:
                raise RelkitError(say("A question has at most {most} steps.", most=_MOST_STEPS))
            keys.required(keys.table(step, ["text", "name", "formula"]), "text")
            is_worked = "formula" in step or "name" in step
            tree = formula(keys.required(step, "formula")) if is_worked else None
            label = _new_name(step, "name", [*taken, *own]) if "name" in step else ""
            steps.append(OwnStep(keys.text(step["text"]), label, tree))
            own += [label] * bool(label)
    with keys.at("answer"):
        answer = formula(table["answer"])
    with keys.at("mistakes"):
        mistakes = {x: formula(each) for x, each in keys.table(table.get("mistakes", {})).items()}
    ends, hints = _listed(table, "range"), _listed(table, "hints")
    with keys.at("range"):
        if len(ends := list(map(formula, ends))) not in (0, 2):
            raise RelkitError(say("The range needs two ends, the lower first."))
    with keys.at("hints"):
        hints = list(map(keys.text, hints))
    unit = words.get("unit", "")
    unit = unit_named(unit) or unit
    made = WorkedQuestion(
        words["prompt"], answer, steps, mistakes, hints, before, unit, variable, ends, digits, kind
    )
    return Entry(name, made, usual=len(mistakes))


def _listed(table: Mapping[str, Any], key: str) -> list[Any]:
    with keys.at(key):
        return keys.several(table[key]) if key in table else []


def _precision(table: Mapping[str, Any]) -> tuple[int | None, str]:
    digits = table.get("digits")
    if digits is not None and (type(digits) is not int or not 1 <= digits <= _MOST_DIGITS):
        raise RelkitError(
            say(
                "digits must be a whole number from 1 to {most}, not {given!r}.",
                most=_MOST_DIGITS,
                given=digits,
            )
        )
    if kind := keys.texts(table, ["kind"]).get("kind", ""):
        check_choice("Unknown kind {value!r}.", kind, ["count", "probability", "number"])
    return digits, kind


def _new_name(table: Mapping[str, Any], key: str, taken: Collection[str]) -> str:
    with keys.at(key):
        if not re.fullmatch(r"[^\W\d_]\w{0,29}", name := keys.text(table[key])) or name in taken:
            raise RelkitError(
                say(
                    "{name!r} must be one word, and not the name of a datum, a function, or an "
                    "earlier step or question.",
                    name=name,
                )
            )
    return name


def read_data(
    given: Mapping[str, Any], asks: Mapping[str, Entry], text: str, structures: list[Structure]
) -> givens.Givens:
    """A key that no catalogue question needs is a mere number, unless it is the elements'."""
    worked = {name: x.make for name, x in asks.items() if isinstance(x.make, WorkedQuestion)}
    needed = {key for entry in asks.values() for key in entry.needs}
    of_units = needed & unit_data.READERS.keys()
    needed |= {other for key in needed for other in _AKIN.get(key, ())}
    if structures:
        needed |= {*givens.FOR_EACH, "pivot", *(x for x in given if isinstance(given[x], dict))}
    own = frozenset(given.keys() - needed)
    options: dict[str, givens.Options] = {}
    for key, value in given.items():
        with keys.at(f"data.{key}"):
            if key in of_units:
                options[key] = unit_data.read(key, value)
                continue
            if not structures and isinstance(value, dict):
                raise RelkitError(say("With no structure, there are no elements to give it for."))
            options[key] = givens.read_in_format_2(key, value, key in own)
    for one, other in [
        ("rate", "shape"),
        ("rate", "scale"),
        ("true_mean", "failures"),
        ("true_mean", "running"),
    ]:
        if {one, other} <= given.keys() - own:
            raise RelkitError(
                say("data: give {one!r} or {other!r}, and not both.", one=one, other=other)
            )
    elements = list(dict.fromkeys(name for each in structures for name in each.elements))
    in_files = {
        key: {name: [x] for name, x in by_name.items()}
        for each in structures
        for key, by_name in each.data.items()
    }
    names = _names({**in_files, **options}, own, elements)
    if any("pivot" in entry.needs for entry in asks.values()):
        names["pivot"] = "pivot"  # which is chosen if it is not given

    def shown(*texts: str) -> set[str]:
        return {name for each in texts for name in names_shown(each, names)}

    with keys.at("text"):
        _check_text(text, names, options)
    rows = {key for key in of_units if any(isinstance(x, list) for x in options.get(key, ()))}
    numbers = {x: key for x, key in names.items() if x in own or x not in (*_NO_NUMBERS, *rows)}
    used, stated = shown(text), shown(text, *(each.prompt for each in worked.values()))
    for name, each in worked.items():
        with keys.at(f"questions.{name}"):
            for words in each.texts:
                _check_text(words, names, options)
            _check_formulas(each, numbers)
        used |= each.names | shown(*each.texts)
    with keys.at("data"):
        keys.table(given, sorted({*givens.READERS, *needed, *(names.get(x, x) for x in used)}))
    taken = {*names, *elements, *map(as_name, asks)}
    taken |= {x for each in worked.values() for x in (each.variable, *(s.name for s in each.steps))}
    letters = letters_in([text, *(each.prompt for each in worked.values())], taken)
    return givens.Givens(options, own, frozenset(stated & given.keys()), letters)


def _names(
    options: Mapping[str, givens.Options], own: Collection[str], elements: Collection[str]
) -> dict[str, str]:
    """The key from which each name comes. A key is a name itself if it is sure to be one number."""
    names: dict[str, str] = {}
    for key, each in options.items():
        if key not in own and key in ("true_mean", "state_rates"):
            continue
        if isinstance(each, dict) or (key in givens.FOR_EACH and key not in own):
            names |= {f"{key}_{as_name(element)}": key for element in elements}
            values = [x for some in each.values() for x in some] if isinstance(each, dict) else each
            if len(set(values)) > 1:
                continue
        names[key] = key
    return names


def _check_text(text: str, names: Mapping[str, str], options: Collection[str]) -> None:
    for name in names_shown(text, dict.fromkeys([*names, *options])) - names.keys():
        if name in names.values():
            raise picked_for_each(name, names)
    for formula in filled(text, dict.fromkeys(names, 1.0)).refused():
        raise RelkitError(
            say("{formula} cannot be typeset. Check its braces and its commands.", formula=formula)
        )


def _check_formulas(own: WorkedQuestion, names: Mapping[str, str]) -> None:
    known = [*names, *own.earlier, *filter(None, [own.variable])]

    def check(*formulas: Node) -> None:
        for name in (name for each in formulas for name in names_of(each) if name not in known):
            raise (
                picked_for_each(name, names)
                if name in names.values()
                else unknown_name(name, known)
            )

    for _, name, formula in own.steps:
        check(*filter(None, [formula]))
        known += [name] * bool(name)
    check(own.answer, *own.mistakes.values())
    known = [name for name in known if name != own.variable]
    check(*own.ends)

"""Fault trees in the Open-PSA model exchange format.

A tree says when the system has failed, so its gates turn round: the AND of failures is a parallel
block, and their OR a series one.
"""

from collections import Counter, defaultdict
from collections.abc import Mapping
from graphlib import CycleError, TopologicalSorter
from xml.etree.ElementTree import Element

from relkit.errors import RelkitError, check_choice, some, suggestion
from relkit.files import aliases, values
from relkit.files.choices import Choices
from relkit.files.model import Model
from relkit.files.open_psa.connectives import NEGATING, coherent
from relkit.files.open_psa.expressions import Expressions
from relkit.files.open_psa.groups import Group
from relkit.files.open_psa.names import COMMENTS, EVENTS, Document, Names, Scope
from relkit.files.open_psa.probabilities import MissionModel, Probabilities
from relkit.files.values import Cell
from relkit.messages import phrase, say, say_count
from relkit.structure.fault_trees import named_gate
from relkit.structure.shapes import ALWAYS, NEVER, Shape
from relkit.structure.system import System

EXACT_NAME = "relkit-name"  # the attribute of an event whose name Open-PSA does not allow
_REFERENCES = ("gate", "basic-event", "house-event", "event")
_REMARKS = (*COMMENTS, "define-parameter")
_VALUES = ("constant", "bool", "float", "int")
_KNOWN = {
    "atleast": ("min",),
    "cardinality": ("min", "max"),
    "parameter": ("name", "unit"),
    "system-mission-time": ("unit",),
    **dict.fromkeys(_REFERENCES, ("name", "type")),
    **dict.fromkeys(_VALUES, ("value",)),
}


def read(root: Element, places: Mapping[Element, str], choices: Choices, notes: list[str]) -> Model:
    return _Reader(Document(root, places), notes).model(choices)


def _exact_name(definition: Element) -> str | None:
    for attribute in definition.findall("attributes/attribute"):
        if attribute.get("name") == EXACT_NAME:
            return aliases.unspelt(attribute.get("value", ""))
    return None


class _Reader:
    def __init__(self, document: Document, notes: list[str]) -> None:
        self.document, self.notes, self.remarks = document, notes, document.remarks
        self.names = Names(document, (*EVENTS, "basic-event"))
        self.defined, self.scopes = self.names.defined, self.names.scopes
        self.gates = {
            name: each for name, each in self.defined.items() if each.tag == "define-gate"
        }
        self.members: dict[Element, list[str]] = defaultdict(list)
        for name, each in self.defined.items():
            if each in document.groups:
                self.members[document.groups[each]].append(name)
        self.probabilities = Probabilities(Expressions(document))
        self.shapes: dict[str, Shape] = {}
        self.events: set[str] = set()
        self.common: set[str] = set()  # the events that groups add
        self.ignored: dict[str, set[str]] = defaultdict(set)  # attributes, by tag

    def note_the_rest(self, element: Element) -> None:
        """Note the attributes and the text that the format does not have, here and below."""
        known = ("name", "role") if element.tag in EVENTS else _KNOWN.get(element.tag, ())
        for key in element.attrib.keys() - known:
            self.ignored[element.tag].add(repr(key))
        for text in (element.text, *(child.tail for child in element)):
            if text and text.strip():
                self.remarks[phrase("Ignored the text {names}.")].add(repr(text.strip()[:40]))
        for child in element:
            if child.tag not in _REMARKS:
                if element.tag in (*_REFERENCES, *_VALUES):
                    self.document.fail(
                        child,
                        say(
                            "<{tag}> cannot lie inside <{outer}>.", tag=child.tag, outer=element.tag
                        ),
                    )
                self.note_the_rest(child)

    def target(self, reference: Element, scope: Scope) -> str:
        name, kind = reference.get("name", ""), reference.get("type", reference.tag)
        if kind not in _REFERENCES:
            self.document.fail(
                reference, say("there is no type of event called {kind!r}.", kind=kind)
            )
        if found := self.names.look_up(reference, scope):
            if kind not in ("event", self.defined[found].tag.removeprefix("define-")):
                self.document.fail(reference, say("{name!r} is not a {tag}.", name=name, tag=kind))
        elif not name or kind in ("gate", "house-event"):
            self.document.fail(
                reference,
                say(
                    "the {tag} {name!r} is not defined. {suggestion}",
                    tag=kind,
                    name=name,
                    suggestion=suggestion(name, self.defined),
                ),
            )
        return found or name

    def model(self, choices: Choices) -> Model:
        uses = {
            name: [self.target(x, self.scopes[name]) for x in gate.iter() if x.tag in _REFERENCES]
            for name, gate in self.gates.items()
        }
        try:
            order = [name for name in TopologicalSorter(uses).static_order() if name in uses]
        except CycleError as error:
            self.document.fail(
                self.gates[error.args[1][0]],
                say("the gates {names} form a cycle.", names=some(error.args[1][1:])),
            )
        tops = sorted(uses.keys() - {name for used in uses.values() for name in used})
        if len(uses) > 1:
            choices.offer("top", [*tops, *uses])
        if (top := choices.top) is None:
            if len(tops) != 1:
                choices.lacking = "top" if tops else ""
                several = say(
                    "It has several top gates: {names}. Choose one with top.", names=some(tops)
                )
                raise RelkitError(several if tops else say("It defines no gate."))
            top = choices.taken["top"] = tops[0]
        if isinstance(top, str) and top not in uses:
            top = self.names.paths.get(top, top)
        check_choice("Unknown top gate {value!r}.", top, uses)

        needed = {top}
        for name in reversed(order):
            if name in needed:
                needed.update(uses[name])
        for name in filter(needed.__contains__, order):
            if (formula := self.document.body(self.gates[name])) is None:
                self.document.fail(self.gates[name], say("the gate {name!r} is empty.", name=name))
            label = " ".join(self.gates[name].findtext("label", "").split())
            called = _exact_name(self.gates[name]) or name
            self.shapes[name] = self.shape(formula, self.scopes[name], called, label)
        if unused := sorted(self.defined.keys() - needed):
            self.notes.append(say("The top gate does not depend on {names}.", names=some(unused)))
        has_data = self.take_data()
        for name in sorted(needed & self.defined.keys()):
            self.note_the_rest(self.defined[name])
        if undefined := sorted(self.events - self.defined.keys()):
            self.notes.append(
                say("Took as basic events what is never defined: {names}.", names=some(undefined))
            )
        self.notes += [say(note, names=some(sorted(names))) for note, names in self.remarks.items()]
        self.notes += [
            say("Ignored the attributes {names} of <{tag}>.", names=some(sorted(keys)), tag=tag)
            for tag, keys in self.ignored.items()
        ]
        exact = {
            name: spelt
            for name in self.events & self.defined.keys()
            if (spelt := _exact_name(self.defined[name]))
        }
        system = System(self.shapes[top], self.events | self.common)
        if not has_data:
            return Model(*aliases.restored(system, {}, exact), self.notes)
        if not (data := self.probabilities.data()):
            self.notes.append(say("Its probabilities depend on the mission time."))
        restored = aliases.restored(system, data, exact)
        return MissionModel(*restored, self.notes, self.probabilities, exact)

    def take_data(self) -> bool:
        """Whether the events have probabilities. All of them must, or none."""
        found, cells, missing = self.probabilities, [], []
        for name in sorted(self.events):
            if (event := self.defined.get(name)) in self.document.groups:
                continue
            if event is None or (value := self.document.body(event)) is None:
                missing.append(name)
            elif value.tag in ("float", "int"):
                cells.append(Cell(name, value.get("value", ""), self.document.places[value]))
            else:
                found.formulas[name] = found.expressions.content(event, self.scopes[name])
        found.plain = values.numbers(cells, "unreliability")
        if 0 < len(missing) < len(self.events):
            if undefined := [name for name in missing if name not in self.defined]:
                raise RelkitError(
                    say(
                        "No unreliability is given for {names}, used but never defined. "
                        "{suggestion}",
                        names=some(undefined),
                        suggestion=suggestion(undefined[0], self.defined),
                    )
                )
            raise RelkitError(say("No unreliability is given for {names}.", names=some(missing)))
        return not missing

    def shape(self, formula: Element, scope: Scope, name: str = "", label: str = "") -> Shape:
        """The structure that works while the formula is false."""
        if formula.tag in _REFERENCES:
            event = self.event(formula, scope)
            return named_gate(name, 1, [event], label) if name else event
        if formula.tag in ("constant", "bool"):
            return self.constant(formula)
        if formula.tag not in ("and", "or", "atleast", *NEGATING):
            self.document.fail(formula, say("<{tag}> is not supported in a gate.", tag=formula.tag))
        parts = [self.shape(child, scope) for child in formula]
        if formula.tag in NEGATING:
            return coherent(self.document, formula, parts, name, label)
        if formula.tag == "atleast":
            inputs = Counter(self.target(x, scope) for x in formula if x.tag in _REFERENCES)
            for twice in (each for each, times in inputs.items() if times > 1):
                note = phrase("These inputs count more than once in an <atleast>: {names}.")
                self.remarks[note].add(twice)
            typed = formula.get("min", "")
            failures = int(typed) if typed.isdecimal() and len(typed) < 9 else 0
            if not 1 <= failures <= len(parts):
                self.document.fail(
                    formula,
                    say_count(
                        "<atleast> has {count} input and min={typed!r}.",
                        "<atleast> has {count} inputs and min={typed!r}.",
                        len(parts),
                        typed=typed,
                    ),
                )
        elif not parts:
            self.document.fail(formula, say("<{tag}> has 0 inputs.", tag=formula.tag))
        else:
            failures = len(parts) if formula.tag == "and" else 1
        return named_gate(name, failures, parts, label)

    def event(self, reference: Element, scope: Scope) -> Shape:
        if (name := self.target(reference, scope)) in self.shapes:
            return self.shapes[name]
        definition = self.defined.get(name)
        if definition is not None and definition.tag == "define-house-event":
            if (value := self.document.body(definition)) is None:
                note = phrase("These house events have no value, so are false: {names}.")
                self.remarks[note].add(name)
            return ALWAYS if value is None else self.constant(value)
        self.events.add(name)
        if definition is None or definition not in self.document.groups:
            return name
        group = self.group(self.document.groups[definition], self.scopes[name])
        causes = [event for event, members in group.events.items() if name in members]
        self.common.update(causes[1:])
        self.shapes[name] = named_gate("", 1, causes)
        return self.shapes[name]

    def group(self, element: Element, scope: Scope) -> Group:
        groups, members = self.probabilities.groups, self.members[element]
        if element not in groups:
            groups[element] = group = Group(element, members, scope, self.probabilities.expressions)
            if taken := [name for name in group.events.keys() - members if name in self.defined]:
                self.document.fail(element, say("{name!r} is defined twice.", name=taken[0]))
            note = phrase(
                "In the common-cause groups {names}, A is a member's own failure and [A B] a "
                "shared one."
            )
            self.remarks[note].add(group.name)
        return groups[element]

    def constant(self, value: Element) -> Shape:
        word = value.get("value", "").lower()
        if value.tag not in ("constant", "bool") or word not in ("true", "false", "1", "0"):
            self.document.fail(value, say('this must be <constant value="true"/> or "false".'))
        return NEVER if word in ("true", "1") else ALWAYS

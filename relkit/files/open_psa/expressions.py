"""The expressions of an Open-PSA model: checked once, and then calculated for any time."""

import re
from functools import cached_property
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from relkit.errors import some, suggestion
from relkit.files.decoding import check_depth
from relkit.files.open_psa.names import Document, Names, Scope
from relkit.files.open_psa.operations import CHOICES, DEVIATES, OPERATIONS
from relkit.messages import phrase, say, say_count

TIME = "system-mission-time"
_NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?|(?P<truth>true|false)")
_PAIRS = {"histogram": "bin", "switch": "case"}
Values = dict[Element, Any]


class Expressions:
    def __init__(self, document: Document) -> None:
        self.document = document
        self.arguments: dict[Element, list[Element]] = {}  # each comes after its arguments
        self.numbers: dict[Element, float] = {}
        self.timed: set[Element] = set()

    @cached_property
    def parameters(self) -> Names:
        return Names(self.document, ("define-parameter",))

    def content(self, holder: Element, scope: Scope, within: tuple[Element, ...] = ()) -> Element:
        """Take in the one expression that a definition, a distribution or a factor holds."""
        if (body := self.document.body(holder)) is None:
            self.document.fail(
                holder, say("{name!r} has no value.", name=holder.get("name", holder.tag))
            )
        return self._add(body, scope, within)

    def _add(self, element: Element, scope: Scope, within: tuple[Element, ...]) -> Element:
        if element in self.arguments:
            return element
        check_depth(len(within))
        if (unit := element.get("unit")) is not None:
            self._note_unit(unit, element)
        if element.tag not in OPERATIONS and len(element):
            self.document.fail(
                element, say("the expression <{tag}> is not supported.", tag=element.tag)
            )
        if element.tag == "parameter":
            return self._parameter(element, scope, within)
        arguments = []
        if element.tag in ("float", "int", "bool"):
            self.numbers[element] = self._number(element)
        elif element.tag != TIME:
            arguments = [self._add(x, scope, (*within, element)) for x in self._inputs(element)]
        if element.tag == TIME or self.timed.intersection(arguments):
            self.timed.add(element)
        self.arguments[element] = arguments
        return element

    def _parameter(self, reference: Element, scope: Scope, within: tuple[Element, ...]) -> Element:
        if (name := self.parameters.look_up(reference, scope)) is None:
            name = reference.get("name", "")
            hint = suggestion(name, self.parameters.defined)
            self.document.fail(
                reference,
                say(
                    "the parameter {name!r} is not defined. {suggestion}",
                    name=name,
                    suggestion=hint,
                ),
            )
        definition = self.parameters.defined[name]
        if definition in within:
            cycle = [x.get("name") for x in within[within.index(definition) :] if x.get("name")]
            self.document.fail(
                reference, say("the parameters {names} form a cycle.", names=some(cycle))
            )
        unit = definition.get("unit", "")
        if unit and reference.get("unit", unit) != unit:
            problem = say(
                "the parameter {name!r} is in {unit}, not {other}.",
                name=name,
                unit=unit,
                other=reference.get("unit"),
            )
            self.document.fail(reference, problem)
        self._note_unit(unit, definition)
        return self.content(definition, self.parameters.scopes[name], (*within, definition))

    def _note_unit(self, unit: str, element: Element) -> None:
        if unit.lower() not in ("", "bool", "int", "float", "hours", "hours-1", "demands"):
            note = phrase("Units are not converted, so these are taken as written: {names}.")
            self.document.remarks[note].add(f"{element.get('name', element.tag)} ({unit})")

    def _number(self, element: Element) -> float:
        text = element.get("value", "")
        if len(text) > 400 or not (found := _NUMBER.fullmatch(text.lower())):
            self.document.fail(
                element, say("{text!r} is not a number such as 0.001 or 1e-3.", text=text[:40])
            )
        return float(found["truth"] == "true" if found["truth"] else text)

    def _inputs(self, element: Element) -> list[Element]:
        tag, inputs = element.tag, list(element)
        if tag not in OPERATIONS:
            self.document.fail(element, say("the expression <{tag}> is not supported.", tag=tag))
        if tag in DEVIATES:
            note = phrase("Took random deviates as their means: {names}.")
            self.document.remarks[note].add(f"<{tag}>")
        counts = OPERATIONS[tag].counts
        if not (len(inputs) in counts if counts else inputs):
            problem = say_count(
                "<{tag}> has {count} argument, but is read with {counts}.",
                "<{tag}> has {count} arguments, but is read with {counts}.",
                len(inputs),
                tag=tag,
                counts=some(counts or ["1+"]),
            )
            self.document.fail(element, problem)
        if tag not in _PAIRS:
            return inputs
        pairs = inputs[1:] if tag == "histogram" else inputs[:-1]
        if wrong := [x for x in pairs if x.tag != _PAIRS[tag] or len(x) != 2]:
            self.document.fail(
                wrong[0], say("this must be a <{tag}> with two expressions.", tag=_PAIRS[tag])
            )
        flat = [x for pair in pairs for x in pair]
        return [inputs[0], *flat] if tag == "histogram" else [*flat, inputs[-1]]

    def values(self, time: Any = np.nan) -> Values:
        """Every expression's value. It is NaN where there is none, as a choice may pass it by."""
        values: Values = {}
        with np.errstate(all="ignore"):
            for element, arguments in self.arguments.items():
                given = [values[x] for x in arguments]
                if element.tag in OPERATIONS:
                    value = OPERATIONS[element.tag].calculate(*given)
                else:
                    value = self.numbers.get(element, time)
                defined = np.isfinite(value)
                for each in () if element.tag in CHOICES else given:
                    defined = defined & np.isfinite(each)
                values[element] = np.where(defined, value, np.nan)
        return values

    def probability(self, element: Element, values: Values, name: str) -> Any:
        """The value of an expression that must lie from 0 to 1."""
        value = values[element]
        if np.isnan(value).any():
            while causes := [x for x in self.arguments[element] if np.isnan(values[x]).any()]:
                element = causes[0]
            problem = say(
                "<{tag}> has no finite value here, and {name!r} depends on it.",
                tag=element.tag,
                name=name,
            )
            if element.tag in OPERATIONS and (takes := OPERATIONS[element.tag].takes):
                problem += " " + say("It takes {conditions}.", conditions=say(takes))
            self.document.fail(element, problem)
        if (wrong := value[(value < 0) | (value > 1)]).size:
            problem = say(
                "a probability of {name!r} must be from 0 to 1, not {value:.12g}.",
                name=name,
                value=wrong[0],
            )
            self.document.fail(element, problem)
        return value[()]

    def rate(self, element: Element, values: Values) -> float | None:
        """The failure rate, if this is an exponential law in the mission time."""
        if element.tag != "exponential":
            return None
        rate, time = self.arguments[element]
        is_law = time.tag == TIME and rate not in self.timed and values[rate] > 0
        return float(values[rate]) if is_law else None

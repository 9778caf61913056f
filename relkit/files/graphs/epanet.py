"""EPANET water networks: does any reservoir or tank reach a chosen junction?"""

import re
from collections import defaultdict
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from typing import NamedTuple

from relkit.errors import RelkitError, some, suggestion
from relkit.files.choices import Choices
from relkit.files.model import Model
from relkit.messages import say
from relkit.structure.networks import assemble
from relkit.structure.shapes import Link

_NODES, _LINKS = ("JUNCTIONS", "RESERVOIRS", "TANKS"), ("PIPES", "PUMPS", "VALVES")
_USED = (*_NODES, *_LINKS, "STATUS", "DEMANDS", "PATTERNS", "CONTROLS", "RULES")
# Pressure, water quality, cost and the map. [SOURCES] are of chemicals, not of water.
_NO_BEARING = (
    *("TITLE", "CURVES", "EMITTERS", "LEAKAGE", "ROUGHNESS", "ENERGY", "TIMES", "OPTIONS"),
    *("QUALITY", "SOURCES", "REACTIONS", "MIXING", "REPORT", "END"),
    *("COORDINATES", "VERTICES", "LABELS", "BACKDROP", "TAGS"),
)
_KINDS = {
    "PIPES": ("OPEN", "CLOSED", "CV"),
    "VALVES": ("PRV", "PSV", "PBV", "FCV", "TCV", "GPV", "PCV"),
    "STATUS": ("OPEN", "CLOSED", "ACTIVE"),
}


class _Line(NamedTuple):
    number: int
    section: str
    words: list[str]

    def error(self, problem: str) -> RelkitError:
        return RelkitError(say("Line {number}", number=self.number) + f": {problem}")

    def keyword(self, start: int, stop: int) -> str:
        """The first word among these fields that is not a number. EPANET reads only its start."""
        known = _KINDS[self.section]
        if not (word := next((w for w in self.words[start:stop] if w[0].isalpha()), "")):
            return ""
        if not (found := [each for each in known if word.upper().startswith(each)]):
            raise self.error(
                say(
                    "{word!r} under [{section}] must be one of {known}.",
                    word=word,
                    section=self.section,
                    known=some(known),
                )
            )
        return found[0]


def read(text: str, choices: Choices, notes: list[str]) -> Model:
    lines = list(_lines(text, notes))
    nodes, links = _by_id(lines, _NODES), _by_id(lines, _LINKS)
    _check_other_sections(lines, nodes, notes)
    for line in links.values():
        if len(line.words) < 3:
            raise line.error(say("a link needs an id and two nodes."))
        if missing := [node for node in line.words[1:3] if node not in nodes]:
            raise line.error(
                say(
                    "there is no node {node!r}. {suggestion}",
                    node=missing[0],
                    suggestion=suggestion(missing[0], nodes),
                )
            )
    if not links:
        raise RelkitError(say("It has no [PIPES], [PUMPS] or [VALVES]."))
    junctions = {name: line for name, line in nodes.items() if line.section == "JUNCTIONS"}
    source, sink = choices.source, choices.sink
    choices.offer_ends(list(nodes))
    if sink is None:
        raise RelkitError(
            say(
                "Name the junction to be supplied as the sink: one of {junctions}.",
                junctions=some(junctions),
            )
        )

    named = _directed(links, _statuses(lines, links, notes), notes)
    if controls := [line.number for line in lines if line.section in ("CONTROLS", "RULES")]:
        notes.append(
            say(
                "Did not apply the controls and rules, which start in line {number}.",
                number=controls[0],
            )
        )
    if source is None:
        source = [node for node in nodes if node not in junctions and node != str(sink)]
        if inflows := _inflows(lines, junctions):
            notes.append(
                say(
                    "A negative demand is an inflow at {junctions}. Such a junction supplies "
                    "water only if you name it as the source.",
                    junctions=some(inflows),
                )
            )
        if not source:
            raise RelkitError(
                " ".join([say("No reservoir or tank is there to be a source."), *notes])
            )
    return Model(assemble(named, nodes, source, sink), {}, notes)


def _lines(text: str, notes: list[str]) -> Iterator[_Line]:
    section, skipped = "", []
    for number, line in enumerate(text.split("\n"), 1):
        line = line.partition(";")[0].strip()
        title = re.match(r"\[([^\]]*)\]?|([A-Za-z]+)\](?!\S)", line) if section != "END" else None
        if title:
            section = "".join((title[1] or title[2] or "?").split()).upper()
            if section not in (*_USED, *_NO_BEARING) and get_close_matches(section, _USED, 1, 0.7):
                guess = suggestion(section, _USED)
                raise RelkitError(
                    say(
                        "Line {number}: EPANET has no section [{section}]. {suggestion}",
                        number=number,
                        section=section,
                        suggestion=guess,
                    )
                )
            if section in _USED and line[title.end() :]:
                notes.append(
                    say(
                        "Skipped the text after [{section}] in line {number}.",
                        section=section,
                        number=number,
                    )
                )
        elif line and section in ("", "END"):
            skipped.append(number)
        elif line.upper() in _USED and section != "TITLE" and section not in _NODES:
            raise RelkitError(
                say(
                    "Line {number}: a section's name needs brackets: [{line}].",
                    number=number,
                    line=line,
                )
            )
        elif line:
            words = re.findall(r'"[^"]+"|\S+', line)
            yield _Line(number, section, [word.strip('"') or word for word in words])
    if skipped:
        notes.append(
            say(
                "Skipped the lines {numbers}, before any section or after [END].",
                numbers=some(skipped),
            )
        )


def _by_id(lines: list[_Line], sections: Collection[str]) -> dict[str, _Line]:
    found: dict[str, _Line] = {}
    for line in lines:
        if line.section in sections and found.setdefault(line.words[0], line) is not line:
            raise line.error(say("the id {id!r} is used twice.", id=line.words[0]))
    return found


def _check_other_sections(lines: list[_Line], nodes: Collection[str], notes: list[str]) -> None:
    """Other programs add sections of their own. They may be skipped unless they hold links."""
    others = [line for line in lines if line.section not in (*_USED, *_NO_BEARING)]
    for line in others:
        if sum(word in nodes for word in line.words[1:3]) == 2:
            raise line.error(
                say(
                    "EPANET has no section [{section}], and this looks like a link. Put it under "
                    "[PIPES], [PUMPS] or [VALVES].",
                    section=line.section,
                )
            )
    if names := dict.fromkeys(f"[{line.section}]" for line in others):
        notes.append(
            say("Skipped the sections {names}, which EPANET does not have.", names=some(names))
        )


def _statuses(lines: list[_Line], links: dict[str, _Line], notes: list[str]) -> dict[str, str]:
    """What [STATUS] says last of each link: a keyword, or "" for a speed or a setting."""
    statuses = {}
    for line in (line for line in lines if line.section == "STATUS"):
        if len(line.words) < 2:
            raise line.error(say("a status needs a link's id and a value."))
        first, last = line.words[:2]
        if len(line.words) == 2 or last.upper() in _KINDS["STATUS"]:
            at = 1
            names = [first] if first in links else []
        elif first.isdecimal() and last.isdecimal():  # a range of ids
            numbered = filter(str.isdecimal, links)
            at = 2
            names = [name for name in numbered if float(first) <= float(name) <= float(last)]
        else:
            at = 2
            names = [name for name in links if first <= name <= last]
        if not names:
            notes.append(
                say(
                    "Skipped the status in line {number}: there is no link {link!r}.",
                    number=line.number,
                    link=first,
                )
            )
        status = line.keyword(at, at + 1)
        for name in names:
            stopped = links[name].section == "PUMPS" and _number(line.words[at]) == 0
            statuses[name] = "CLOSED" if stopped else status
    return statuses


def _directed(
    links: dict[str, _Line], statuses: dict[str, str], notes: list[str]
) -> list[tuple[str, Link]]:
    named, closed, held_open, flow_valves = [], [], [], []
    for name, line in links.items():
        if line.section == "PUMPS":
            stopped = re.search(r"(?i)\bspeed 0[.,]?0*( |$)", " ".join(line.words[3:]))
            kind = "CLOSED" if stopped else ""
        else:
            kind = line.keyword(3, 8 if line.section == "PIPES" else 5)
        status = statuses.get(name, kind)
        is_pressure_valve = kind in ("PRV", "PSV")
        one_way = (
            line.section == "PUMPS" or kind == "CV" or (is_pressure_valve and status != "OPEN")
        )
        if status == "CLOSED":
            closed.append(name)
        if is_pressure_valve and not one_way:
            held_open.append(name)
        if kind == "FCV":
            flow_valves.append(name)
        named.append((name, Link(line.words[1], line.words[2], one_way)))
    if closed:
        notes.append(
            say(
                "Counted as links, since they can be opened: the closed {links}.",
                links=some(closed),
            )
        )
    if directed := [name for name, link in named if link.one_way]:
        notes.append(say("Water passes one way only through {links}.", links=some(directed)))
    if held_open:
        notes.append(
            say(
                "Water passes both ways through {links}, which [STATUS] opens.",
                links=some(held_open),
            )
        )
    if flow_valves:
        notes.append(
            say("Water passes both ways through the flow valves {links}.", links=some(flow_valves))
        )
    return named


def _inflows(lines: list[_Line], junctions: dict[str, _Line]) -> list[str]:
    """The junctions with a demand that is ever negative. [DEMANDS] replaces a junction's own."""
    demands: dict[str, list[list[str]]] = defaultdict(list)
    factors: dict[str, list[float]] = defaultdict(list)
    for _, section, (name, *rest) in lines:
        if section == "DEMANDS":
            demands[name].append(rest)
        elif section == "PATTERNS":
            factors[name] += map(_number, rest)
    options = (line.words for line in lines if line.section == "OPTIONS")
    usual = next((words[-1] for words in options if words[0].upper() == "PATTERN"), "1")
    turning = {name for name in factors if min(factors[name], default=0) < 0}

    def flows_in(base: str = "0", pattern: str = usual, *_: str) -> bool:
        return _number(base) < 0 or (_number(base) > 0 and pattern in turning)

    return [
        name
        for name, line in junctions.items()
        if any(flows_in(*demand) for demand in demands.get(name, [line.words[2:]]))
    ]


def _number(word: str) -> float:
    try:
        return float(word.replace(",", "."))
    except ValueError:
        return float("nan")

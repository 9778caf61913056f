"""What a student is given: the diagram, and a sentence or a table's row for each datum."""

from collections.abc import Mapping
from typing import Any

from relkit.course.exercises.questions import Problem, has
from relkit.course.exercises.questions.elements import letters
from relkit.course.exercises.questions.failure_data import Records
from relkit.course.exercises.questions.multi_state import rates
from relkit.course.exercises.questions.plants import MONEY, deepest
from relkit.course.exercises.reading.units import per, unit_label
from relkit.messages import phrase, say, say_as
from relkit.repair.plant import Plant
from relkit.structure.shapes import Network
from relkit.structure.system import System, inside
from relkit.working.derivation import Shown, Step
from relkit.working.pictures import picture_of
from relkit.working.table import Table
from relkit.working.text import in_a_row, listing, number

_SENTENCES = {
    "rate": phrase("Where time matters, every element has the constant failure rate λ = {rate}."),
    "shape": phrase("Every element has the shape β = {shape}."),
    "scale": phrase("Every element has the scale η = {scale}."),
    "time": phrase("The given time is t = {time}."),
    "up_time": phrase("Every element has the mean up time {Tp} = {up_time}."),
    "down_time": phrase("Every element has the mean down time {Tn} = {down_time}."),
    "crews": phrase("The number of repair crews is {crews}."),
    "required": phrase("The required availability is {K_w} = {required}."),
    "pivot": phrase("Your marked element is {pivot}."),
    "beta": phrase("The beta factor is β = {beta}."),
    "spares_budget": phrase(
        "The budget for spares is {spares_budget}; the originals are paid for."
    ),
    "n": phrase("A large system has n = {n} elements."),
    "level": phrase("The permitted risk is δ = {level}."),
    "downtime_cost": phrase("Every element has the downtime cost l = {downtime_cost}."),
    "longest_life": phrase(
        "A wearing part has a life that is uniform from 0 to b = {longest_life}."
    ),
    "planned_cost": phrase("A planned replacement costs {planned_cost}."),
    "failure_cost": phrase("A failure costs {failure_cost}, with the new part."),
    "test_interval": phrase(
        "All elements are tested together at the interval τ = {test_interval}, and are then as "
        "good as new."
    ),
    "spares": phrase("Where there are several cold spares, their number is {spares}."),
    "switch": phrase("A switch that may fail works with the probability s = {switch}."),
    "idle_rate": phrase("A warm spare has the failure rate λ₀ = {idle_rate} while it waits."),
    "survivor_rate": phrase(
        "Units that share a load each have the rate λ, and one that is left alone has the rate "
        "λ₁ = {survivor_rate}."
    ),
    "capacities": phrase("The units fail independently, and have the capacities {capacities}."),
    "unit_availability": phrase("Their availability is {unit_availability}."),
    "available": phrase("The given capacity is C = {available}."),
    "demand": phrase("A steady demand is D = {demand}."),
    "demand_levels": phrase("A varying demand has the levels {demand_levels}."),
    "demand_shares": phrase("The probabilities of the levels are {demand_shares}."),
}
_ROWS = {
    "p": phrase("Reliability"),
    "rate": phrase("Failure rate λ"),
    "shape": phrase("Shape β"),
    "scale": phrase("Scale η"),
    "up_time": phrase("Mean up time {Tp}"),
    "down_time": phrase("Mean down time {Tn}"),
    "q": phrase("Probability of failure q"),
    "cost": phrase("Repair cost k"),
    "copy_cost": phrase("Cost of a copy"),
}
_BOTH_TIMES = phrase(
    "Every element has the mean up time {Tp} = {up_time} and the mean down time {Tn} = {down_time},"
    " and both times are exponential."
)
_TIMED = {"rate", "scale", "elements", "up_time", "records", "longest_life", "time"}
_WIDEST = 10  # elements side by side; more go one under another


def statement(problem: Problem) -> Step:
    """It leaves out the data that the lecturer's words show, but not what a question assumes."""
    system = problem.system
    meant = {key for key in problem.data if has(problem, key)}
    data = {key: x for key, x in problem.data.items() if key not in problem.stated}
    sentences = [] if system is None else _about(system)
    shown: list[Shown] = [] if system is None else [picture_of(system)]
    if "elements" in meant:
        sentences.append(
            say(
                "The states are 0, 1 and 2, the best. An element's time T(u) in state u or better "
                "is exponential, with the rate λ(u) below."
            )
        )
    if isinstance(records := data.get("records"), Records):
        in_table = meant & {"records", "failures", "running"}
        data = {key: x for key, x in data.items() if key not in in_table}
        shown += _records(records, problem.stated)
        if records.is_generated:
            sentences.append(
                say(
                    "Your data are generated. On the bench, every unit ran until it failed. In the "
                    "field, other units were watched, and some are still running."
                )
            )
    if {"shape", "scale"} <= meant:
        sentences.append(
            say("An element's life is Weibull, with {R}(t) = exp(−(t/η)^β).", **letters())
        )
    sentences += _values(data, meant)
    if "crews" in meant:
        sentences.append(
            say(
                "A crew repairs one element at a time. The failed elements that come first by name "
                "are served first, even if that interrupts a repair. The others keep running in an "
                "outage."
            )
        )
    if meant & _TIMED:
        sentences.append(
            say(
                "Times are in {time_unit}, and rates in {rate_unit}.",
                time_unit=unit_label(problem.unit),
                rate_unit=unit_label(per(problem.unit)),
            )
        )
    if meant & {"cost", "failure_cost"}:
        sentences.append(say("Costs are in {money}.", money=MONEY))
    return Step(" ".join(sentences), *shown, *_by_element(problem, data, meant))


def _values(data: Mapping[str, Any], meant: set[str]) -> list[str]:
    """A sentence for each datum that is one for the whole system."""
    values = {key: _written(x) for key, x in data.items() if not isinstance(x, Mapping)}
    known = {key: x for key, x in values.items() if key in meant and key in _SENTENCES}
    texts = {key: text for key, text in _SENTENCES.items() if key in known}
    if {"up_time", "down_time"} <= known.keys():
        texts["up_time"] = _BOTH_TIMES
        del texts["down_time"]
    elif {"up_time", "down_time"} <= meant:
        texts["times"] = phrase("Up times and down times are exponential.")
    if isinstance(data.get("unit_availability"), list):
        texts["unit_availability"] = phrase(
            "Their availabilities, in the same order, are {unit_availability}."
        )
    sentences = [say(text, **known, **letters()) for text in texts.values()]
    own = (key for key in values if key not in known)
    return sentences + [say("Use {key} = {value}.", key=key, value=values[key]) for key in own]


def _written(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return in_a_row(number(x, 12) for x in value) or say("none")
    return number(value, 12) if isinstance(value, float) else value


def _by_element(problem: Problem, data: Mapping[str, Any], meant: set[str]) -> list[Table]:
    given = {key: x for key, x in data.items() if isinstance(x, Mapping) and key != "elements"}
    titles = {key: say(text, **letters()) for key, text in _ROWS.items() if key in meant}
    rows = {title: given[key] for key, title in titles.items() if key in given}
    if "elements" in meant:
        rows |= {f"λ({u})": rates(problem, u) for u in (1, 2)}
    rows |= {key: row for key, row in given.items() if key not in titles}
    if not rows:
        return []
    named = dict.fromkeys(name for row in rows.values() for name in row)
    names = list(named) if problem.system is None else problem.system.elements
    cells = [[say("Element"), *names]]
    cells += [[title, *(row.get(name, "") for name in names)] for title, row in rows.items()]
    if len(names) > _WIDEST:
        cells = [list(column) for column in zip(*cells, strict=True)]
    return [Table(cells[0], cells[1:], digits=12)]


def _records(records: Records, stated: frozenset[str]) -> list[Table]:
    rows = []
    if records.is_generated:
        rows = [
            (say("Bench test: failed at"), records.bench),
            (say("Field log: failed at"), records.failures),
            (say("Field log: still running at"), records.running),
        ]
    else:
        if "failures" not in stated:
            rows.append((say("Units that failed"), records.failures))
        if records.running and "running" not in stated:
            rows.append((say("Units still running"), records.running))
    header = [say_as("failure data", "Record"), say_as("failure data", "Ages")]
    return [Table(header, [(title, _written(ages)) for title, ages in rows])] if rows else []


def _about(system: System | Plant) -> list[str]:
    """What the diagram does not say by itself."""
    if isinstance(system, Plant):
        last = deepest(system)
        return [
            say(
                "A failure hides all that its arrows lead to. The last element is {last}.",
                last=last,
            )
        ]
    if not isinstance(network := inside(system).shape, Network) or network.is_dual:
        return []
    if len(network.sinks) > 1 and len(network.sources) > 1:
        text = phrase(
            "The system works while each of {sinks} is joined to at least one of {sources}."
        )
    elif len(network.sinks) > 1:
        text = phrase("The system works while {sources} is joined to each of {sinks}.")
    elif len(network.sources) > 1:
        text = phrase("The system works while at least one of {sources} is joined to {sinks}.")
    else:
        text = phrase("The system works while {sources} is joined to {sinks}.")
    sources, sinks = listing(map(str, network.sources)), listing(map(str, network.sinks))
    return [say(text, sources=sources, sinks=sinks)]

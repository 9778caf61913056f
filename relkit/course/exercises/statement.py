"""What a student is given: the diagram, and a sentence or a table's row for each datum."""

from collections.abc import Mapping

from relkit.course.exercises.questions import Problem
from relkit.course.exercises.questions.failure_data import Records
from relkit.course.exercises.questions.multi_state import rates
from relkit.course.exercises.questions.plants import MONEY, deepest
from relkit.course.exercises.reading.units import per, unit_label
from relkit.messages import phrase, say, say_as
from relkit.repair.plant import Plant
from relkit.structure.shapes import Network
from relkit.structure.system import System, inside
from relkit.working.derivation import Step
from relkit.working.pictures import picture_of
from relkit.working.table import Table
from relkit.working.text import in_a_row, listing, number

_SENTENCES = {
    "rate": phrase("Where time matters, every element has the constant failure rate λ = {rate}."),
    "time": phrase("The given time is t = {time}."),
    "up_time": phrase(
        "Every element has the mean up time Tp = {up_time} and the mean down time Tn = "
        "{down_time}, and both times are exponential."
    ),
    "required": phrase("The required availability is K_w = {required}."),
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
}
_ROWS = {
    "p": phrase("Reliability"),
    "rate": phrase("Failure rate λ"),
    "q": phrase("Probability of failure q"),
    "cost": phrase("Repair cost k"),
    "copy_cost": phrase("Cost of a copy"),
}
_WIDEST = 10  # elements side by side; more go one under another


def statement(problem: Problem) -> Step:
    system, data = problem.system, problem.data
    rows = {
        say(title): data[key] for key, title in _ROWS.items() if isinstance(data.get(key), Mapping)
    }
    shown = {
        key: number(x, 12) if isinstance(x, float) else x
        for key, x in data.items()
        if not isinstance(x, Mapping | Records)
    }
    sentences = _about(system)
    if "elements" in data:
        rows |= {f"λ({u})": rates(problem, u) for u in (1, 2)}
        sentences.append(
            say(
                "The states are 0, 1 and 2, the best. An element's time T(u) in state u or better "
                "is exponential, with the rate λ(u) below."
            )
        )
    tables = []
    if isinstance(records := data.get("records"), Records):
        tables.append(_records(records))
        sentences.append(
            say(
                "Your data are generated. On the bench, every unit ran until it failed. In the "
                "field, other units were watched, and some are still running."
            )
        )
    sentences += [say(text, **shown) for key, text in _SENTENCES.items() if key in shown]
    own = (key for key in shown if key not in _SENTENCES and key != "down_time")
    sentences += [say("Use {key} = {value}.", key=key, value=shown[key]) for key in own]
    if data.keys() & {"rate", "elements", "up_time", "records", "longest_life", "time"}:
        sentences.append(
            say(
                "Times are in {time_unit}, and rates in {rate_unit}.",
                time_unit=unit_label(problem.unit),
                rate_unit=unit_label(per(problem.unit)),
            )
        )
    if data.keys() & {"cost", "failure_cost"}:
        sentences.append(say("Costs are in {money}.", money=MONEY))

    if not rows:
        return Step(" ".join(sentences), picture_of(system), *tables)
    cells = [[say("Element"), *system.elements]]
    cells += [[title, *(row[name] for name in system.elements)] for title, row in rows.items()]
    if len(system.elements) > _WIDEST:
        cells = [list(column) for column in zip(*cells, strict=True)]
    tables.append(Table(cells[0], cells[1:], digits=12))
    return Step(" ".join(sentences), picture_of(system), *tables)


def _records(records: Records) -> Table:
    titles = [
        say("Bench test: failed at"),
        say("Field log: failed at"),
        say("Field log: still running at"),
    ]
    ages = (in_a_row(number(age, 12) for age in each) or say("none") for each in records[:3])
    return Table(
        [say_as("failure data", "Record"), say_as("failure data", "Ages")],
        list(zip(titles, ages, strict=True)),
    )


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

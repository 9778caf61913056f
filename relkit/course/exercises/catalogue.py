"""Every question that an exercise can ask, by name."""

from collections.abc import Collection, Mapping
from dataclasses import replace
from importlib import import_module
from typing import Any

from relkit.course.exercises.questions import Entry, Problem, Question, has
from relkit.errors import RelkitError
from relkit.messages import say
from relkit.structure.notation import parse
from relkit.structure.system import System

# By the questions' functions.
_OF_LIVES = ("lifetime", "mean")
_WITH_RATES = (*_OF_LIVES, "leading_term", "mean_unavailability", "longest_interval")
_OF_ONE_ELEMENT = (  # which is what an exercise with no structure is about
    *_WITH_RATES,
    *("availability", "element_availability", "frequency"),
    *("empirical_reliability", "empirical_rate", "kaplan_meier", "fitted_rate", "fitted_system"),
    *("run_to_failure", "cost_rate", "best_age"),
)
_OF_UNITS = ("standby", "capacity")  # the modules whose questions bring their own units


class _In:
    """A function in `questions/`, whose module is imported when its question is first asked."""

    def __init__(self, place: str, *arguments: Any) -> None:
        self._module, self._function = place.split(".")
        self._arguments = arguments

    def __call__(self, problem: Problem) -> Question:
        place = self._module
        if problem.system is None and place not in _OF_UNITS:
            if self._function not in _OF_ONE_ELEMENT:
                raise RelkitError(say("It is about a structure, and the exercise has none."))
            problem = replace(problem, system=_one_element(problem))
        if self._function in _WITH_RATES and (has(problem, "shape") or has(problem, "scale")):
            _check_weibull(self._function, problem)
            place = "weibull"
        module = import_module(f"relkit.course.exercises.questions.{place}")
        return getattr(module, self._function)(*self._arguments, problem)


def _one_element(problem: Problem) -> System:
    if any(isinstance(x, Mapping) for key, x in problem.data.items() if has(problem, key)):
        raise RelkitError(say("Data by element need a structure."))
    return parse("X")


def _check_weibull(function: str, problem: Problem) -> None:
    if function not in _OF_LIVES:
        raise RelkitError(say("It needs constant failure rates, and cannot take shape and scale."))
    if has(problem, "rate"):
        raise RelkitError(
            say(
                "Give either rate, or shape and scale. Among Weibull elements, one with a constant "
                "rate has the shape 1 and the scale 1/rate."
            )
        )


_TIMES, _STATES, _MARKED = ("up_time", "down_time"), ("state_rates",), ("p", "pivot")
_SPARES = ("p", "copy_cost", "spares_budget")
_RECORDS = ("true_mean", "time")
_WEAR, _TESTS = ("longest_life", "planned_cost", "failure_cost"), ("rate", "test_interval")
_RUNNING, _UNITS = ("rate", "time"), ("capacities", "unit_availability")
_LEVELS = (*_UNITS, "demand_levels", "demand_shares")
_ENTRIES = [
    Entry("paths", _In("sets.paths")),
    Entry("cuts", _In("sets.cuts")),
    Entry("polynomial", _In("reliability.polynomial"), (), 4),
    Entry("reliability", _In("reliability.reliability"), ("p",), 4),
    Entry("lower", _In("sets.lower"), ("p",), 4),
    Entry("upper", _In("sets.upper"), ("p",), 3),
    Entry("lifetime", _In("reliability.lifetime"), ("rate", "time"), 7),
    Entry("mean", _In("reliability.mean"), ("rate",), 5),
    Entry("pivot", _In("availability.pivot")),
    Entry("up", _In("availability.case", "up"), (*_TIMES, "pivot"), 5),
    Entry("down", _In("availability.case", "down"), (*_TIMES, "pivot"), 5),
    Entry("availability", _In("availability.availability"), _TIMES, 6),
    Entry("cut-off", _In("cut_off.cut_off"), _TIMES, 6),
    Entry("epsilon", _In("cut_off.epsilon"), _TIMES, 5),
    Entry("verdict", _In("cut_off.verdict"), (*_TIMES, "required")),
    Entry("mmpn", _In("availability.mmpn"), _TIMES, 5),
    Entry("state-formula", _In("multi_state.state_formula"), _STATES, 2),
    Entry("state-probability", _In("multi_state.state_probability"), (*_STATES, "time"), 4),
    Entry("state-mean", _In("multi_state.state_mean"), _STATES, 3),
    Entry("time-in-state", _In("multi_state.time_in_state"), _STATES, 3),
    Entry("state-risk", _In("multi_state.state_risk"), (*_STATES, "time"), 3),
    Entry("tau", _In("multi_state.tau"), (*_STATES, "n", "level"), 6),
    Entry("limit", _In("multi_state.limit"), (*_STATES, "n"), 5),
    Entry("states", _In("plants.states"), ("q",), is_about_plant=True),
    Entry("last-alone", _In("plants.last_alone"), ("q",), 2, is_about_plant=True),
    Entry("call-out", _In("plants.call_out"), ("q",), 3, is_about_plant=True),
    Entry("repair-risk", _In("plants.repair_risk"), ("q", "cost"), 3, is_about_plant=True),
    Entry("worth", _In("plants.worth"), ("q", "cost", "downtime_cost"), 4, is_about_plant=True),
    Entry("entropy", _In("plants.entropy"), ("q",), 3, is_about_plant=True),
    Entry("importance", _In("importance.birnbaum"), _MARKED, 5),
    Entry("most-important", _In("importance.most_important"), ("p",)),
    Entry("structural", _In("importance.structural"), ("pivot",), 3),
    Entry("improvement", _In("importance.improvement"), _MARKED, 4),
    Entry("criticality", _In("importance.criticality"), _MARKED, 4),
    Entry("fussell-vesely", _In("importance.fussell_vesely"), _MARKED, 2),
    Entry("achievement-worth", _In("importance.achievement_worth"), _MARKED, 3),
    Entry("reduction-worth", _In("importance.reduction_worth"), _MARKED, 3),
    Entry("element-availability", _In("repairs.element_availability"), (*_TIMES, "time"), 5),
    Entry("frequency", _In("repairs.frequency"), _TIMES, 3),
    Entry("up-time", _In("repairs.up_time"), _TIMES, 3),
    Entry("down-time", _In("repairs.down_time"), _TIMES, 3),
    Entry("one-crew", _In("crews.one_crew"), _TIMES, 3),
    Entry("first-outage", _In("crews.first_outage"), _TIMES, 3),
    Entry("mocus", _In("fault_trees.mocus")),
    Entry("rare-event", _In("fault_trees.rare_event"), ("q",), 2),
    Entry("min-cut-bound", _In("fault_trees.min_cut_bound"), ("q",), 3),
    Entry("top-event", _In("fault_trees.top_event"), ("q",), 4),
    Entry("common-cause", _In("fault_trees.with_common_cause"), ("q", "beta", "pivot"), 4),
    Entry("doubled-system", _In("spares.doubled_system"), ("p",), 3),
    Entry("doubled-elements", _In("spares.doubled_elements"), ("p",), 3),
    Entry("first-spare", _In("spares.first_spare"), ("p", "copy_cost")),
    Entry("greedy-spares", _In("spares.within_budget", True), _SPARES, 2),
    Entry("best-spares", _In("spares.within_budget", False), _SPARES, 3),
    Entry("empirical-reliability", _In("failure_data.empirical_reliability"), _RECORDS, 2),
    Entry("empirical-rate", _In("failure_data.empirical_rate"), _RECORDS, 4),
    Entry("kaplan-meier", _In("failure_data.kaplan_meier"), _RECORDS, 4),
    Entry("fitted-rate", _In("failure_data.fitted_rate"), ("true_mean",), 3),
    Entry("fitted-system", _In("failure_data.fitted_system"), _RECORDS, 4),
    Entry("run-to-failure", _In("replacement.run_to_failure"), _WEAR, 3),
    Entry("cost-rate", _In("replacement.cost_rate"), (*_WEAR, "time"), 3),
    Entry("best-age", _In("replacement.best_age"), _WEAR, 3),
    Entry("leading-term", _In("replacement.leading_term"), _TESTS, 2),
    Entry("mean-unavailability", _In("replacement.mean_unavailability"), _TESTS, 4),
    Entry("longest-interval", _In("replacement.longest_interval"), (*_TESTS, "level"), 1),
    Entry("cold-spare-formula", _In("standby.cold_formula"), ("rate",), 3),
    Entry("cold-spare", _In("standby.cold"), _RUNNING, 4),
    Entry("cold-spare-mean", _In("standby.cold_mean"), ("rate",), 3),
    Entry("cold-spares", _In("standby.several_cold"), (*_RUNNING, "spares"), 3),
    Entry("imperfect-switch", _In("standby.switched"), (*_RUNNING, "switch"), 3),
    Entry("imperfect-switch-mean", _In("standby.switched_mean"), ("rate", "switch"), 3),
    Entry("warm-spare", _In("standby.warm"), (*_RUNNING, "idle_rate"), 3),
    Entry("warm-spare-mean", _In("standby.warm_mean"), ("rate", "idle_rate"), 3),
    Entry("load-sharing", _In("standby.shared"), (*_RUNNING, "survivor_rate"), 3),
    Entry("load-sharing-mean", _In("standby.shared_mean"), ("rate", "survivor_rate"), 4),
    Entry("capacity-row", _In("capacity.row"), (*_UNITS, "available"), 3),
    Entry("loss-of-load", _In("capacity.loss"), (*_UNITS, "demand"), 2),
    Entry("shortage", _In("capacity.shortage"), (*_UNITS, "demand"), 3),
    Entry("levels-loss-of-load", _In("capacity.loss_by_levels"), _LEVELS, 4),
    Entry("levels-shortage", _In("capacity.shortage_by_levels"), _LEVELS, 4),
]
CATALOGUE = {entry.name: entry for entry in _ENTRIES}


def missing(entry: Entry, keys: Collection[str]) -> list[str]:
    """The keys of [data] that the question needs, and that no others among `keys` stand for."""
    needs = list(entry.needs)
    if entry.name in _OF_LIVES and ("shape" in keys or "scale" in keys):
        needs = ["shape", "scale", *(key for key in needs if key != "rate")]
    if "failures" in keys or "running" in keys:
        needs = ["failures" if key == "true_mean" else key for key in needs]
    return [key for key in needs if key not in keys]

"""Three-state elements, and large systems of them."""

from math import exp, log, log10, prod

from . import Slips, works_out
from .by_hand import LINKS, NETWORK, R, area, exact, from_reliability

# Each element's λ(1) and λ(2) in hundredths, so that R(t, u) is a polynomial in exp(−t/100).
RATES = dict(zip(LINKS, [(2, 5), (1, 4), (3, 4), (5, 7), (4, 9), (1, 3), (2, 8)], strict=True))
GIVEN = {"state_rates": {name: [x / 100 for x in RATES[name]] for name in RATES}}
TIME, N, RISK = 11, 40, 0.15
SLOW, FAST = GIVEN["state_rates"]["A"]


def elements(u, base=R):
    return {name: base ** RATES[name][u - 1] for name in RATES}


def at_time(u, reliability=exact):
    return reliability(elements(u, exp(-TIME / 100)))


def mean(u, reliability=exact):
    return area(reliability(elements(u)), 0.01)


@works_out("state-formula", NETWORK, **GIVEN)
def formula(task):
    def in_t(answer):
        if isinstance(answer, Slips):
            return Slips(map(in_t, answer))
        return " ".join(f"{int(c):+}exp(-{k / 100}t)" for (k,), c in answer.terms())

    answers = from_reliability(lambda reliability: reliability(elements(1))) | {
        "other-state": exact(elements(2)),
        "complement": 1 - exact(elements(1)),
    }
    return {name: in_t(answer) for name, answer in answers.items()}


@works_out("state-probability", NETWORK, **GIVEN, time=TIME)
def probability(task):
    return from_reliability(lambda r: at_time(1, r) - at_time(2, r)) | {
        "state-or-better": at_time(1),
        "other-state": at_time(2),
        "complement": 1 - at_time(1),
        "multiplied": at_time(1) * (1 - at_time(2)),
    }


@works_out("state-mean", NETWORK, **GIVEN)
def state_mean(task):
    return from_reliability(lambda r: mean(1, r)) | {
        "other-state": mean(2),
        "all-in-series": mean(1, lambda p: prod(p.values())),
        "exactly-state": mean(1) - mean(2),
    }


@works_out("time-in-state", NETWORK, **GIVEN)
def time_in_state(task):
    return from_reliability(lambda r: mean(1, r) - mean(2, r)) | {
        "state-or-better": mean(1),
        "other-state": mean(2),
        "sign": mean(2) - mean(1),
    }


@works_out("state-risk", NETWORK, **GIVEN, time=TIME)
def risk(task):
    return from_reliability(lambda r: 1 - at_time(2, r)) | {
        "complement": at_time(2),
        "other-state": 1 - at_time(1),
        "exactly-state": at_time(1) - at_time(2),
    }


def when(falling, level):
    """The time at which a falling curve passes a level, by halving."""
    early, late = 0, 1e4
    for _ in range(80):
        middle = (early + late) / 2
        early, late = (middle, late) if falling(middle) > level else (early, middle)
    return early


@works_out("tau", NETWORK, **GIVEN, n=N, level=RISK)
def tau(task):
    return {
        "right": when(lambda t: exp(-FAST * t) ** N, 1 - RISK),
        "one-element": when(lambda t: exp(-FAST * t), 1 - RISK),
        "other-state": when(lambda t: exp(-SLOW * t) ** N, 1 - RISK),
        "complement": when(lambda t: exp(-FAST * t) ** N, RISK),
        "linearised": when(lambda t: 1 - N * FAST * t, 1 - RISK),
        "wrong-logarithm": -log10(1 - RISK) / N / FAST,
        "sign": log(1 - RISK) / N / FAST,
    }


@works_out("limit", NETWORK, **GIVEN, n=N)
def limit(task):
    shift = when(lambda t: N * exp(-SLOW * t), 1)
    return {
        "right": shift,
        "scale-for-shift": when(lambda t: N * exp(-SLOW * t), exp(-1)) - shift,
        "other-state": when(lambda t: N * exp(-FAST * t), 1),
        "wrong-logarithm": log10(N) / SLOW,
        "rate-forgotten": when(lambda t: N * exp(-t), 1),
        "rate-multiplied": SLOW * log(N),
    }

"""The measures of an element's importance."""

from . import coinciding, works_out
from .by_hand import (
    CUTS,
    LINKS,
    NETWORK,
    P,
    alike,
    chances,
    exact,
    from_list,
    from_reliability,
    network,
    opposite,
)

MARKED = {"p": P, "pivot": "D"}
UP, DOWN = P | {"D": 1}, P | {"D": 0}


def chance(holds):
    """The probability that the set of working elements passes a test."""
    return sum(network().chance(up, P) for up in network().states() if holds(up))


def is_critical(up, name="D"):
    return network().works(up | {name}) and not network().works(up - {name})


RISK, RISK_UP, RISK_DOWN = (1 - exact(p) for p in (P, UP, DOWN))
CRITICAL = chance(is_critical)
CRITICAL_AND_UP = chance(lambda up: is_critical(up) and "D" in up)
CRITICAL_AND_DOWN = chance(lambda up: is_critical(up) and "D" not in up)
CRITICAL_STATES = sum(is_critical(up) for up in network().states() if "D" not in up)


@works_out("importance", NETWORK, **MARKED)
def birnbaum(task):
    return from_reliability(lambda r: r(UP) - r(DOWN)) | {
        "up-only": exact(UP),
        "sign": exact(DOWN) - exact(UP),
        "improvement": exact(UP) - exact(P),
        "weighted": CRITICAL_AND_UP,
        "structural": CRITICAL_STATES / 2**6,
    }


@works_out("structural", NETWORK, pivot="D")
def structural(task):
    up, down = (alike(0.5) | {"D": state} for state in (1, 0))
    answers = from_reliability(lambda r: r(up) - r(down))
    return coinciding(answers, "path-added", "cut-added", "term-sign") | {
        "all-states": CRITICAL_STATES / 2**7,
        "up-only": exact(up),
        "count": CRITICAL_STATES,
    }


@works_out("improvement", NETWORK, **MARKED)
def improvement(task):
    return from_reliability(lambda r: r(UP) - r(P)) | {
        "birnbaum": CRITICAL,
        "complement": CRITICAL_AND_UP,
        "up-only": exact(UP),
        "criticality": CRITICAL_AND_DOWN / RISK,
    }


@works_out("criticality", NETWORK, **MARKED)
def criticality(task):
    return from_reliability(lambda r: (r(UP) - r(P)) / (1 - r(P))) | {
        "birnbaum": CRITICAL,
        "improvement": exact(UP) - exact(P),
        "complement": CRITICAL_AND_DOWN / exact(P),
        "q-forgotten": CRITICAL / RISK,
    }


@works_out("achievement-worth", NETWORK, **MARKED)
def achievement_worth(task):
    return from_reliability(lambda r: (1 - r(DOWN)) / (1 - r(P))) | {
        "other-case": RISK / RISK_UP,
        "inverted": RISK / RISK_DOWN,
        "undivided": RISK_DOWN,
    }


@works_out("reduction-worth", NETWORK, **MARKED)
def reduction_worth(task):
    return from_reliability(lambda r: (1 - r(P)) / (1 - r(UP))) | {
        "other-case": RISK_DOWN / RISK,
        "inverted": RISK_UP / RISK,
        "difference": RISK - RISK_UP,
    }


@works_out("fussell-vesely", NETWORK, **MARKED)
def fussell_vesely(task):
    def some_failed(cuts):
        return chance(lambda up: any(not cut & up for cut in cuts))

    def work(cuts):
        return some_failed([cut for cut in cuts if "D" in cut]) / some_failed(cuts)

    its_own = [cut for cut in CUTS if "D" in cut]
    return from_list("cut", work) | {
        "undivided": some_failed(its_own),
        "complement": 1 - work(CUTS),
        "criticality": CRITICAL_AND_DOWN / RISK,
        "cuts-added-up": sum(chances(its_own, opposite(P))) / RISK,
    }


@works_out("most-important", NETWORK, p=P)
def most_important(task):
    best = max(LINKS, key=lambda name: chance(lambda up: is_critical(up, name)))
    weakest = min(P, key=P.get)
    others = [name for name in LINKS if name not in (best, weakest)]
    return {"right": best, "weakest": weakest, "less-important": others}

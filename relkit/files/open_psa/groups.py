"""Common-cause groups of Open-PSA, as independent events that each fail some of the members."""

from collections.abc import Sequence
from itertools import combinations
from math import comb, prod
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np

from relkit.errors import limits, suggestion
from relkit.files.open_psa.expressions import Expressions, Values
from relkit.files.open_psa.names import COMMENTS, Scope
from relkit.messages import say

_FIRST_LEVEL = {"beta-factor": None, "mgl": 2, "alpha-factor": 1}


class Group:
    """`events` has the members that each event fails. A member's own event keeps its name."""

    def __init__(
        self, element: Element, members: Sequence[str], scope: Scope, expressions: Expressions
    ) -> None:
        self.element, self.expressions, self.size = element, expressions, len(members)
        self.name, self.model = element.get("name", ""), element.get("model", "").lower()
        document = expressions.document
        if self.model not in _FIRST_LEVEL:
            hint = suggestion(self.model, ["beta-factor", "MGL", "alpha-factor"])
            document.fail(
                element,
                say(
                    "the common-cause model {model!r} is not read. {suggestion}",
                    model=self.model,
                    suggestion=hint,
                ),
            )
        for child in element:
            if child.tag not in ("members", "distribution", "factors", "factor", *COMMENTS):
                document.fail(
                    child, say("<{tag}> cannot lie inside a common-cause group.", tag=child.tag)
                )
        totals = element.findall("distribution")
        if self.size < 2 or len(totals) != 1:
            problem = say(
                "the group {name!r} needs two or more members and one <distribution>.",
                name=self.name,
            )
            document.fail(element, problem)
        self.total = expressions.content(totals[0], scope)
        self.factors = {k: expressions.content(x, scope) for k, x in self._levels().items()}
        sizes = sorted({1, *self.factors})
        count = 0
        for k in sizes:
            count += comb(self.size, k)
            what = say(
                "The common-cause group {name!r} has too many sets of members", name=self.name
            )
            limits.check("cases", count, what, say("Use the beta-factor model, or fewer levels."))
        self.events = {
            each[0] if k == 1 else f"[{' '.join(each)}]": each
            for k in sizes
            for each in combinations(members, k)
        }

    def _levels(self) -> dict[int, Element]:
        """The factors, by the number of members that fail together."""
        first = _FIRST_LEVEL[self.model] or self.size
        factors = [*self.element.findall("factor"), *self.element.findall("factors/*")]
        levels, level = {}, first - 1
        for factor in factors:
            typed = factor.get("level", str(level + 1))
            level = int(typed) if typed.isdecimal() and len(typed) < 9 else 0
            levels[level if factor.tag == "factor" else 0] = factor
        wanted = list(range(first, first + len(factors)))
        if not factors or sorted(levels) != wanted or wanted[-1] > self.size:
            self.expressions.document.fail(
                self.element,
                say(
                    "the group {name!r} needs one <factor> for each level, from {first} up to at "
                    "most {size}.",
                    name=self.name,
                    first=first,
                    size=self.size,
                ),
            )
        return levels

    def probabilities(self, values: Values) -> dict[str, Any]:
        total = self.expressions.probability(self.total, values, self.name)
        factors = {
            k: self.expressions.probability(x, values, self.name) for k, x in self.factors.items()
        }
        shares = self._shares(factors)
        return {name: total * shares[len(members)] for name, members in self.events.items()}

    def _shares(self, factor: dict[int, Any]) -> dict[int, Any]:
        """The part of a member's probability that falls to one event of k members."""
        if self.model == "beta-factor":
            return {1: 1 - factor[self.size], self.size: factor[self.size]}
        if self.model == "mgl":
            shares = {
                k: prod(factor[i] for i in range(2, k + 1)) * (1 - factor.get(k + 1, 0))
                for k in (1, *factor)
            }
        else:  # alpha factors, for tests that are not staggered
            if np.any((mean_size := sum(k * alpha for k, alpha in factor.items())) == 0):
                self.expressions.document.fail(self.element, say("the alpha factors are all 0."))
            shares = {k: k * alpha / mean_size for k, alpha in factor.items()}
        return {k: share / comb(self.size - 1, k - 1) for k, share in shares.items()}

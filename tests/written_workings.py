"""Right workings by every route, written from a list of the states and apart from the checker."""

import math
import random
import re
from collections import Counter
from fractions import Fraction
from itertools import combinations, pairwise

from listing import Case, subsets

import relkit as rk

ROUTES = ("pivots", "paths", "cuts", "blocks", "disjoint", "states", "gates", "time")
STYLES = ("R", "symbols", "numbers")
WORDS = {
    "en": {"up": "up", "down": "down", "and": "and", "paths": "paths", "cuts": "cuts"},
    "pl": {
        "up": "sprawny",
        "down": "niesprawny",
        "and": "i",
        "paths": "ścieżki",
        "cuts": "przekroje",
    },
}


def random_case(chance, most=6):
    names = "ABCDEF"[: chance.randint(4, most)]
    while True:
        sets = [frozenset(chance.sample(names, chance.randint(2, 3))) for _ in range(4)]
        case = Case(rk.from_paths(sets), lambda up, sets=sets: any(x <= up for x in sets))
        if len(case.paths()) > 1 and len(case.cuts()) < 6:
            return case


def random_blocks(chance, names, joint):
    """A name, or a joint with its parts."""
    if len(names) == 1:
        return names
    ends = [0, *sorted(chance.sample(range(1, len(names)), min(2, len(names) // 2))), len(names)]
    other = "&" if joint == "|" else "|"
    return joint, [random_blocks(chance, names[a:b], other) for a, b in pairwise(ends)]


def notation(block):
    return block if isinstance(block, str) else f"({f' {block[0]} '.join(map(notation, block[1]))})"


def block_works(block, up):
    if isinstance(block, str):
        return block in up
    return (all if block[0] == "&" else any)(block_works(part, up) for part in block[1])


class Working:
    """`lines` has each line's sides. `worth` has every name's value, at one point."""

    def __init__(self, seed, route, style, language):
        self.chance, self.style = random.Random(f"{seed}{route}{style}{language}"), style
        self.language, self.words, self.lines = language, WORDS[language], []
        self.case = random_case(self.chance, 5 if route == "states" else 6)
        self.tree = random_blocks(self.chance, "ABCDEF", self.chance.choice("&|"))
        if route in ("blocks", "gates"):
            self.case = Case(rk.parse(notation(self.tree)), lambda up: block_works(self.tree, up))
        self.system, self.names = self.case.system, sorted(self.case.names)
        self.at = {
            x: 0.6 if style == "R" else self.chance.randint(55, 95) / 100 for x in self.names
        }
        self.p = {"R": rk.R, "symbols": self.system.symbols(), "numbers": self.at}[style]
        self.worth = {"R": 0.6, "exp": math.exp, "t": 20}
        for name, p in self.at.items():
            self.worth |= {f"p_{name}": p, f"q_{name}": 1 - p}
        getattr(self, f"by_{route}")()

    def text(self, lines=None):
        text = "\n".join(" = ".join(sides) for sides in lines or self.lines)
        return re.sub(r"(?<=\d)\.(?=\d)", ",", text) if self.language == "pl" else text

    def value(self, side):
        """By Python's own arithmetic: the text is this module's."""
        for name in (name for name in self.worth if "(" in name):
            side = side.replace(name, repr(self.worth[name]))
        return eval(re.sub(r"(?<![\d.])0+(?=\d)", "", side).replace("^", "**"), {}, self.worth)  # noqa: S307

    def claim(self, name, set_up, truth):
        """A line, which gives what a later line writes for it."""
        self.worth[name] = self.value(set_up)
        assert math.isclose(self.worth[name], truth, abs_tol=1e-3), (name, set_up)
        result = [f"{self.worth[name]:.5g}"] * (self.style == "numbers")
        self.lines.append([name, set_up, *result])
        return result[0] if result and self.chance.random() < 0.7 else name

    def product(self, up, down=()):
        if self.style == "R":
            factors = [f"{x}^{len(n)}" for x, n in (("R", up), ("(1 - R)", down)) if n]
        elif self.style == "symbols":
            factors = [f"p_{x}" for x in sorted(up)] + [f"q_{x}" for x in sorted(down)]
        else:
            factors = [f"{self.at[x]}" for x in sorted(up)] + [
                f"{1 - self.at[x]:.2f}" for x in sorted(down)
            ]
        return "*".join(factors) or "1"

    def states(self, up, down):
        both = sorted(up | down)
        return ", ".join(f"{x} {self.words['up' if x in up else 'down']}" for x in both)

    def given(self, up=frozenset(), down=frozenset(), works=None):
        p = self.at | dict.fromkeys(up, 1) | dict.fromkeys(down, 0)
        return Case(self.system, works or self.case.works).reliability(p)

    def leaves(self, works, up=frozenset(), down=frozenset()):
        """Disjoint cases in which it works, by random pivots."""
        if works(up) or not works(self.case.names - down):
            return [(up, down)] * works(up)
        pivot = {self.chance.choice(sorted(self.case.names - up - down))}
        return self.leaves(works, up | pivot, down) + self.leaves(works, up, down | pivot)

    def finish(self, name, set_up):
        """The last line needs nothing but the data."""
        truth = self.given() if name != "Q" else 1 - self.given()
        self.claim(name, set_up, truth)
        if self.style != "numbers":
            terms = [self.product(*x) for x in self.leaves(self.case.works)]
            self.lines.append(["R_s", " + ".join(terms)])
        elif name == "Q":
            self.claim("R_s", f"1 - {self.lines[-1][-1]}", self.given())

    def by_pivots(self, up=frozenset(), down=frozenset()):
        free, depth = sorted(self.case.names - up - down), len(up | down)
        name = f"K({self.states(up, down)})"
        if depth == 3 or (depth and self.chance.random() < 0.5):
            leaves = self.leaves(self.case.works, up, down)
            terms = [self.product(a - up, b - down) for a, b in leaves]
            return self.claim(name, " + ".join(terms) or "0", self.given(up, down))
        pivot = {self.chance.choice(free)}
        first, second = self.by_pivots(up | pivot, down), self.by_pivots(up, down | pivot)
        total = f"{self.product(pivot)}*{first} + {self.product((), pivot)}*{second}"
        return self.claim(name, total, self.given(up, down)) if depth else self.finish("K", total)

    def by_paths(self, kind="paths"):
        sets = sorted(map(sorted, getattr(self.case, kind)()))
        self.lines.append([f"{self.words[kind]}: {', '.join(map(''.join, sets))}"])
        total = ""
        for size in range(1, len(sets) + 1):
            terms = []
            for group in combinations(sets, size):
                union = set().union(*group)
                term = self.product(*([union] if kind == "paths" else [(), union]))
                if size < 3:
                    event = f" {self.words['and']} ".join(map("".join, group))
                    term = self.claim(f"P({event})", term, self.value(term))
                terms.append(term)
            added = " + ".join(terms)
            sign = " + " if size % 2 else " - "
            total += sign + self.claim(f"S{size}", added, self.value(added))
        self.finish("R_s" if kind == "paths" else "Q", total[3:])

    def by_cuts(self):
        self.by_paths("cuts")

    def by_disjoint(self):
        cases = self.leaves(self.case.works)
        self.add_up({self.states(*case): self.product(*case) for case in cases})

    def by_states(self):
        ups = filter(self.case.works, self.case.states())
        cases = {f"S{i}": (up, self.case.names - up) for i, up in enumerate(ups, 1)}
        self.lines += [[f"{name}: {self.states(*case)}"] for name, case in cases.items()]
        self.add_up({name: self.product(*case) for name, case in cases.items()})

    def add_up(self, terms):
        chances = [self.claim(f"P({name})", x, self.value(x)) for name, x in terms.items()]
        self.finish("K", " + ".join(chances))

    def by_blocks(self, block=None):
        if isinstance(block := block or self.tree, str):
            return self.product({block})
        formula = joined([self.by_blocks(part) for part in block[1]], block[0] == "&")
        if block is self.tree:
            return self.finish("R_s", formula)
        truth = self.given(works=lambda up: block_works(block, up))
        return self.claim(f"R{notation(block)}", formula, truth)

    def by_gates(self):
        gates = {}

        def gate(block):
            if isinstance(block, str):
                return block, self.product((), {block})
            inputs, values = zip(*map(gate, block[1]), strict=True)
            name = f"G{len(gates) + 1}"
            gates[name] = (" or " if block[0] == "&" else " and ").join(inputs)
            truth = 1 - self.given(works=lambda up: block_works(block, up))
            return name, self.claim(f"P({name})", joined(values, block[0] == "|"), truth)

        self.finish("Q", gate(self.tree)[1])
        self.system = rk.fault_tree(dict(reversed(gates.items())))

    def by_time(self):
        """The coefficient of each product of elements is an alternating sum over its subsets."""
        rates = {x: 10 if self.style == "R" else self.chance.randint(2, 30) for x in self.names}
        self.p = {x: rk.exponential(Fraction(rate, 1000)) for x, rate in rates.items()}
        counts = Counter()
        for up in self.case.states():
            signs = ((-1) ** len(up - x) for x in subsets(up) if self.case.works(x))
            counts[sum(map(rates.get, up)) / 1000] += sum(signs)

        def total(form):
            terms = " + ".join(form.format(n, rate) for rate, n in sorted(counts.items()) if n)
            return terms.replace("+ -", "- ")

        self.lines.append(["R(t)", total("{}*exp(-{}*t)")])
        self.lines.append(["MTTF", total("{}/{}"), f"{self.value(total('{}/{}')):.5g}"])

    def slips(self):
        """Each change of one sign, power or digit that moves a side by more than rounding could."""
        for row, sides in enumerate(self.lines):
            if re.fullmatch(r"S\d", sides[0]) and len(sides) == 2:
                continue  # a name of one's own may be given any value
            for place, side in list(enumerate(sides))[1:]:
                for found in re.finditer(r" [-+] |(?<![\w.])[\d.]+", side):
                    for other in changed(found[0], self.chance):
                        wrong = side[: found.start()] + other + side[found.end() :]
                        if abs(self.value(wrong) - self.value(side)) > 0.02 * max(
                            self.value(side), 0.05
                        ):
                            lines = [[*each] for each in self.lines]
                            lines[row][place] = wrong
                            yield row + 1, self.text(lines)


def joined(values, is_product):
    if is_product:
        return "*".join(values)
    return "1 - " + "*".join(f"(1 - {each})" for each in values)


def changed(token, chance):
    if token in (" + ", " - "):
        return [" - " if token == " + " else " + "]
    return [
        token[:i] + chance.choice("123456789".replace(digit, "")) + token[i + 1 :]
        for i, digit in enumerate(token)
        if digit != "."
    ]

"""From typed text to a tree, once for each way in which it can be read.

sum       = product { ("+" | "-") product }
product   = adjoining { ("*" | "/") adjoining }
adjoining = power { power }
power     = [ "+" | "-" ] atom [ "^" power ]
atom      = number [ "%" ] | name | function atom | function "(" sum { ";" sum } ")" | "(" sum ")"

Where writers differ, the parser asks which habit this one has. `trees` goes through the answers,
so a new ambiguity is one more question here, and every judge then tries both readings.
"""

import re
from collections.abc import Collection, Iterator
from typing import NamedTuple, NoReturn

from relkit.course.exercises.reading.functions import BRACKETED
from relkit.course.exercises.reading.spelling import respelled
from relkit.errors import RelkitError
from relkit.messages import say

FUNCTIONS = ("exp", "ln", "log", "log₂", "log₁₀", "sqrt")
_SIGNS = str.maketrans("−–—‐‑×⋅∙•∗[]{}:÷⁄", "-----*···*()()///")
_DIGITS = re.compile(r"[0-9]*[.,]?[0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([.,])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?(?![0-9])")
_RAISED_POINT = re.compile(r"[0-9]+·(?!10\s*\^)[0-9]+(?![.,][0-9]|[0-9])")
_EXPONENT = re.compile(r"[eE][+-]?[0-9]+(?![.,]?[0-9])")
_CALLS = {name: re.compile(rf"({x.spelt})\s*(?=\()", re.I) for name, x in BRACKETED.items()}
_DEEPEST, _MOST_READINGS = 40, 48


class Unreadable(RelkitError):
    """What stopped the reading. `word` is the unknown name, if that was the cause."""

    def __init__(self, message: str, word: str = "") -> None:
        super().__init__(message)
        self.word = word


class Node(NamedTuple):
    """`kind` is "number", "name", "e", "function", "%", "+", "*", "/" or "^". In a lecturer's
    formula it may be "call", of an earlier answer, or "value", for a number that was put in.

    `text` is the digits, the name or the function; for a sum, it has each part's sign.
    """

    kind: str
    text: str = ""
    parts: tuple["Node", ...] = ()

    def walk(self) -> Iterator["Node"]:
        yield self
        for part in self.parts:
            yield from part.walk()


def trees(text: str, names: Collection[str], callable_: Collection[str] = ()) -> Iterator[Node]:
    """Each reading once, the likeliest first. With none, it raises the likeliest one's fault."""
    text = respelled(text).translate(_SIGNS)
    spelled = {respelled(name).translate(_SIGNS): name for name in names if name}
    tried: list[frozenset[str]] = [frozenset()]
    found, faults = set[Node](), []
    for unusual in tried:  # which grows, so those with fewest unusual habits come first
        parser = _Parser(text, spelled, unusual, callable_)
        try:
            if (tree := parser.whole()) not in found:
                found.add(tree)
                yield tree
        except Unreadable as fault:
            faults.append(fault)
        for habit in parser.asked:
            if unusual | {habit} not in tried and len(tried) < _MOST_READINGS:
                tried.append(unusual | {habit})
    if not found:
        raise faults[0]


class _Parser:
    def __init__(
        self, text: str, names: dict[str, str], unusual: frozenset[str], callable_: Collection[str]
    ) -> None:
        self.callable = callable_
        self.text, self.at, self.names, self.unusual = text, 0, names, unusual
        self.asked: list[str] = []
        words = sorted({*names, *FUNCTIONS, "e"}, key=len, reverse=True)
        self.word = re.compile("|".join(map(re.escape, words)), re.I)

    def has(self, habit: str, usually: bool = False) -> bool:
        self.asked.append(habit)
        return usually != (habit in self.unusual)

    @property
    def next(self) -> str:
        return self.text[self.at :].lstrip()[:1]

    @property
    def start(self) -> int:
        """Where the next sign is, past any spaces."""
        return len(self.text) - len(self.text[self.at :].lstrip())

    def take(self, *wanted: str) -> str:
        if (sign := self.next) not in wanted:
            return ""
        self.at = self.start + 1
        return sign

    def fail(self) -> NoReturn:
        if not self.next:
            raise Unreadable(say("It ends too soon, or a bracket is not closed."))
        for word in re.finditer(r"[^\W\d]\w*", self.text):
            if word.start() <= self.start < word.end():
                raise Unreadable(say('"{word}" has no meaning here.', word=word[0]), word[0])
        raise Unreadable(say('"{sign}" is out of place.', sign=self.next))

    def whole(self) -> Node:
        tree = self.sum(0)
        return self.fail() if self.next else tree

    def sum(self, depth: int) -> Node:
        parts, signs = [self.product(depth)], "+"
        while sign := self.take("+", "-"):
            parts.append(self.product(depth))
            signs += sign
        return Node("+", signs, tuple(parts)) if len(parts) > 1 else parts[0]

    def product(self, depth: int) -> Node:
        tree = self.adjoining(depth)
        while sign := self.take("*", "·", "/", "x", "X"):
            depth += sign == "/"
            first, *others = self.factors(depth)
            if sign != "/":
                tree = _product([tree, first, *others])
            elif others and self.has("1/20 t is t/20"):
                tree = _product([Node("/", parts=(tree, first)), *others])
            else:
                tree = Node("/", parts=(tree, _product([first, *others])))
        return tree

    def adjoining(self, depth: int) -> Node:
        return _product(self.factors(depth))

    def factors(self, depth: int, in_exponent: bool = False) -> list[Node]:
        """Those that stand side by side, as in 2R(1 − R)."""
        found = [self.power(depth)]
        while self.goes_on(found[-1]):
            is_name = (word := self.next_word()) is not None and word.kind == "name"
            if in_exponent and not is_name and self.has("e^-t (1 + t) is a product"):
                break
            found.append(self.power(depth))
        return found

    def goes_on(self, last: Node) -> bool:
        """A number may follow a bracket or a name; another number only if it is plainly apart."""
        rest = self.text[self.start :]
        if not re.match("[0-9]", rest):
            return self.next == "(" or self.next_word() is not None
        before = self.text[self.at - 1]
        if before == ")" or (self.start > self.at and last.kind != "number"):
            return True
        is_decimal = "." in last.text and re.match(r"0[.,][0-9]", rest)
        return self.start > self.at and bool(is_decimal or re.match(r"10\s*\^", rest))

    def power(self, depth: int) -> Node:
        if depth > _DEEPEST:
            raise Unreadable(say("It is nested too deeply."))
        if sign := self.take("+", "-"):
            return Node("+", sign, (self.power(depth + 1),))
        base = self.atom(depth + 1)
        if not (self.take("^") or self.is_flattened(base)):
            return base
        is_loose = base.kind == "e" and self.next != "("
        return Node("^", parts=(base, (self.exponent if is_loose else self.power)(depth + 1)))

    def is_flattened(self, base: Node) -> bool:
        """Whether a superscript follows that was lost in pasting, as in 2R4 or e-0.1t."""
        rest = self.text[self.at :]
        if base.kind == "e" and rest.startswith("-"):
            return self.has("e-2 is a power", usually=bool(re.match("-[0-9.,]*t", rest)))
        if not re.match("[0-9]", rest):
            return False
        if self.text[self.at - 1] == ")":
            return self.has("(1 - R)2 is a square", usually=not re.match(r"[0-9]+[.,]", rest))
        return base.kind == "name" and base.text.lower() in ("r", "p", "q")

    def exponent(self, depth: int) -> Node:
        """Whoever types e^-0.05t means the t to be in the exponent."""
        tree = _product(self.factors(depth, in_exponent=True))
        while re.match(r"\s*[*·/]\s*(?!e\b|exp)[\w.]", self.text[self.at :]):
            if not self.has("e^-t/20 is all one exponent"):
                break
            sign, other = self.take("*", "·", "/"), _product(self.factors(depth, True))
            tree = Node("/", parts=(tree, other)) if sign == "/" else _product([tree, other])
            depth += 1
        return tree

    def atom(self, depth: int) -> Node:
        if depth > 2 * _DEEPEST:
            raise Unreadable(say("It is nested too deeply."))
        if self.take("("):
            inner = self.sum(depth)
            return inner if self.take(")") else self.fail()
        if call := self.next_call():
            name, self.at = call
            return Node("function", name, self.arguments(name, depth + 1))
        if word := self.next_word():
            self.at = self.word.match(self.text, self.start).end()  # type: ignore[union-attr]
            if word.text in self.callable and self.next == "(":
                return Node("call", word.text, (self.atom(depth + 1),))
            if word.kind != "function":
                return word
            if word.text == "log":
                word = word._replace(text="log₁₀" if self.has("log is to base 10") else "ln")
            return word._replace(parts=(self.atom(depth + 1),))
        number = self.number()
        return Node("%", parts=(number,)) if self.take("%") else number

    def next_call(self) -> tuple[str, int] | None:
        """A function such as min, and where its name ends. A name that is spelt so comes first."""
        for name, pattern in _CALLS.items() if "(" in self.text else ():
            if found := pattern.match(self.text, self.start):
                word = self.word.match(self.text, self.start)
                return None if word and word.end() >= found.end(1) else (name, found.end())
        return None

    def arguments(self, name: str, depth: int) -> tuple[Node, ...]:
        """A comma between digits is a decimal sign, unless that leaves too few arguments."""
        function, level, signs = BRACKETED[name], 0, []
        for at in range(self.start, len(self.text)):
            level += {"(": 1, ")": -1}.get(self.text[at], 0)
            if not level:
                break
            signs += [at] * (level == 1 and self.text[at] in ",;")
        plain = [at for at in signs if not re.fullmatch(r"\d,\d", self.text[at - 1 : at + 2])]
        for at in plain if function.suits(len(plain) + 1) else signs:
            self.text = f"{self.text[:at]};{self.text[at + 1 :]}"
        self.take("(")
        parts = [self.sum(depth)]
        while self.take(";"):
            parts.append(self.sum(depth))
        if not self.take(")"):
            self.fail()
        if not function.suits(len(parts)):
            raise Unreadable(say('"{word}" has the wrong number of arguments.', word=name))
        return tuple(parts)

    def next_word(self) -> Node | None:
        """A name as it is written; failing that, the only one that has those letters."""
        if call := self.next_call():
            return Node("function", call[0])
        if not (found := self.word.match(self.text, self.start)):
            return None
        word = found[0]
        if word in self.names and not (word == "e" and self.has("e is Euler's all the same")):
            return Node("name", self.names[word])
        alike = [name for spelling, name in self.names.items() if spelling.lower() == word.lower()]
        if len(alike) == 1 and word != "e":
            return Node("name", alike[0])
        if word.lower() in FUNCTIONS:
            return Node("function", word.lower())
        return Node("e") if word.lower() == "e" else None

    def number(self) -> Node:
        """Its text has a decimal point, and keeps every digit that was typed."""
        start = self.start
        grouped, raised = (x.match(self.text, start) for x in (_GROUPED, _RAISED_POINT))
        if grouped and self.has(f"1{grouped[1]}234 is over a thousand", len(grouped[0]) > 7):
            found, digits = grouped, grouped[0].replace(grouped[1], "")
        elif raised and (raised[0].startswith("0·") or self.has("2·5 is a decimal")):
            found, digits = raised, raised[0].replace("·", ".")
        elif plain := _DIGITS.match(self.text, start):
            found, digits = plain, plain[0]
        else:
            self.fail()
        self.at = found.end()
        if power := _EXPONENT.match(self.text, self.at):
            is_decay = self.text[power.end() :][:1] == "t" and self.has("5e-2t is 5e^-2t", True)
            is_name = power[0][0] in self.names and self.has("2E-3 is 2E minus 3")
            if not is_decay and not is_name:
                self.at, digits = power.end(), digits + power[0].lower()
        return Node("number", digits.replace(",", "."))


def _product(factors: list[Node]) -> Node:
    parts = [part for each in factors for part in (each.parts if each.kind == "*" else [each])]
    return Node("*", parts=tuple(parts)) if len(parts) > 1 else parts[0]

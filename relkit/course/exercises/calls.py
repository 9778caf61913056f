"""The calls in a notebook's code, and what their arguments come to. Nothing is run."""

import ast
import math
import operator
import re
import warnings
from collections.abc import Callable, Iterator
from contextlib import suppress
from typing import Any, NamedTuple

from relkit.course.files.notebooks import Cell

_UNPARSED = (SyntaxError, ValueError, RecursionError, MemoryError)
_UNKNOWN = (ValueError, TypeError, LookupError, ArithmeticError, RecursionError)
_PARAMETERS = {"exercise": ("name", "student"), "check": ("question", "answer")}
_OPERATORS: dict[type, Callable[..., Any]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.Pow: lambda base, power: float(base) ** power,
}
_FUNCTIONS: dict[str, Callable[..., Any]] = {
    "exp": math.exp,
    "log": math.log,
    "sqrt": math.sqrt,
    "round": lambda number, digits=None: round(float(number), digits),
    "float": float,
    "str": str,
    "sum": sum,
    "len": len,
}
_MOST_STEPS, _LONGEST_CELL, _LONGEST_VALUE = 50_000, 20_000, 5_000


class Call(NamedTuple):
    function: str  # "exercise", "check", "worksheet", or "student" where a form's is set
    first: str | None  # the exercise or the question, if the code tells it
    values: list[Any] | None  # the student or the answer, likewise
    is_plain: bool  # the values are typed in the call itself
    source: str  # of the values, unless they are plain


def statements(cell: Cell, longest: int = _LONGEST_CELL) -> list[ast.stmt]:
    """A text cell has some too, if it is code that a stray key has made Markdown."""
    return _parsed(cell, longest)[1]


def _parsed(cell: Cell, longest: int) -> tuple[str, list[ast.stmt]]:
    if len(cell.source) > longest:
        return "", []
    text = cell.source
    if cell.kind != "code":
        text = "" if "instructions" in cell.tags else re.sub(r"\A#+ |(?m:^```\w*$)", "", text)
    code = "\n".join(x for x in text.split("\n") if not x.lstrip().startswith(("%", "!")))
    for source in (text, code, code.strip()):
        with warnings.catch_warnings(), suppress(*_UNPARSED):
            warnings.simplefilter("ignore")
            return source, ast.parse(source).body
    return "", []


class Code:
    """Follows names through a notebook's cells, as far as plain values and arithmetic go."""

    def __init__(self) -> None:
        self.names: dict[str, Any] = {}
        self._steps, self._source = 0, ""
        self._forms: dict[str, str | None] = {}  # the exercise of each name that holds a form

    def calls(self, cell: Cell) -> list[Call]:
        """In the order in which they would be made."""
        self._source, body = _parsed(cell, _LONGEST_CELL)
        with suppress(RecursionError):
            return list(self._follow(body))
        return []

    def _follow(self, body: list[ast.stmt]) -> Iterator[Call]:
        for statement in body:
            if isinstance(statement, ast.For) and (items := self._known(statement.iter)):
                yield from self._loop(statement, items[0])
                continue
            value = None
            if isinstance(statement, ast.Assign):
                value = self._known(statement.value)
            else:
                self._forget(statement)
            found = [node for node in ast.walk(statement) if isinstance(node, ast.Call)]
            found.sort(key=lambda node: (node.lineno, node.col_offset))
            yield from filter(None, map(self._call, found))
            if isinstance(statement, ast.Assign):
                yield from self._follow_form(statement, value)
                self._forget(statement)
                for target in statement.targets if value else ():
                    self._bind(target, *value or ())

    def _follow_form(self, statement: ast.Assign, value: list[Any] | None) -> Iterator[Call]:
        match statement.targets[0], statement.value:
            case ast.Name(name), ast.Call() as call if _called(call) == "worksheet":
                self._forms[name] = self._opened(call).first
            case ast.Name(name), _:
                self._forms.pop(name, None)
            case ast.Attribute(ast.Name(name), "student"), typed if name in self._forms:
                yield Call("student", self._forms[name], value, isinstance(typed, ast.Constant), "")

    def _opened(self, call: ast.Call) -> Call:
        given = self._known(*call.args, *(keyword.value for keyword in call.keywords))
        return Call("worksheet", str(given[0]) if given else None, None, False, "")

    def _loop(self, loop: ast.For, items: Any) -> Iterator[Call]:
        for item in items if isinstance(items, list | dict) else ():
            self._steps += sum(1 for _ in ast.walk(loop))
            if self._steps > _MOST_STEPS:
                break
            self._forget(loop.target)
            self._bind(loop.target, item)
            yield from self._follow(loop.body)

    def _bind(self, target: ast.expr, value: Any) -> None:
        match target, value:
            case ast.Name(name), _:
                self.names[name] = value
            case ast.Tuple(parts), list() if len(parts) == len(value):
                for part, each in zip(parts, value, strict=True):
                    self._bind(part, each)

    def _forget(self, code: ast.AST) -> None:
        """Forget each name that this code may change."""
        for node in ast.walk(code):
            match node:
                case ast.Name(name, ast.Store()) | ast.Subscript(ast.Name(name), _, ast.Store()):
                    self.names.pop(name, None)
                case ast.Attribute(ast.Name(name), method) if method != "items":
                    self.names.pop(name, None)

    def _call(self, call: ast.Call) -> Call | None:
        if _called(call) == "worksheet":
            return self._opened(call)
        if not (keys := _PARAMETERS.get(_called(call))):
            return None
        given = dict(zip(keys, call.args, strict=False))
        given |= {str(keyword.arg): keyword.value for keyword in call.keywords}
        if not given.keys() >= set(keys):
            return Call(_called(call), None, None, False, "")
        first, rest = self._known(given[keys[0]]), [given[keys[1]], *call.args[2:]]
        match call.func:
            case ast.Attribute(ast.Name(name)) if name in self._forms:
                del rest[1:]  # what follows a form's answer is its working
        values, is_plain = self._known(*rest), False
        with suppress(*_UNKNOWN):
            values, is_plain = list(map(ast.literal_eval, rest)), True
        source = "" if is_plain else ",".join(map(self._typed, rest))
        return Call(_called(call), str(first[0]) if first else None, values, is_plain, source)

    def _typed(self, node: ast.expr) -> str:
        return ast.get_source_segment(self._source, node) or ""

    def _known(self, *nodes: ast.expr) -> list[Any] | None:
        with suppress(*_UNKNOWN):
            return list(map(self._value, nodes))
        return None

    def _value(self, node: ast.expr | None) -> Any:
        if isinstance(node, ast.Constant):
            return node.value
        if isinstance(node, ast.Name) and isinstance(self.names[node.id], str):
            return self.names[node.id]  # which may be a whole exercise file
        self._steps += 1
        if self._steps > _MOST_STEPS or len(str(value := self._worked(node))) > _LONGEST_VALUE:
            raise ValueError
        return value

    def _worked(self, node: ast.expr | None) -> Any:
        match node:
            case ast.Name(name):
                return self.names[name]
            case ast.List(parts) | ast.Tuple(parts) | ast.Set(parts):
                return self._values(parts)
            case ast.Dict(keys, values):
                return dict(zip(self._values(keys), self._values(values), strict=True))
            case ast.Subscript(whole, key):
                return self._value(whole)[self._value(key)]
            case ast.UnaryOp(ast.USub(), operand):
                return -self._value(operand)
            case ast.BinOp(left, sign, right):
                both = self._values([left, right])
                if isinstance(sign, ast.Add) or all(isinstance(x, int | float) for x in both):
                    return _OPERATORS[type(sign)](*both)
            case ast.Call(ast.Attribute(whole, "items"), []):
                return list(map(list, dict(self._value(whole)).items()))
            case ast.Call(_, arguments, []):
                return _FUNCTIONS[_called(node)](*self._values(arguments))
        raise ValueError

    def _values(self, nodes: list[Any]) -> list[Any]:
        values = list(map(self._value, nodes))
        if sum(len(each) for each in values if isinstance(each, str)) > _LONGEST_VALUE:
            raise ValueError
        return values


def _called(call: ast.Call) -> str:
    return getattr(call.func, "attr", getattr(call.func, "id", ""))

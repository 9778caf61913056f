"""From the typed lines to claims: chains of sides, each side with the line that it stands on."""

import math
import re
from collections.abc import Iterator
from typing import NamedTuple

from relkit.course.exercises.reading import LONGEST
from relkit.course.exercises.reading.spelling import ordinary, respelled, with_backslashes
from relkit.course.exercises.tutor.events import DOWN, UP
from relkit.errors import RelkitError, TooLarge, limits
from relkit.messages import say

_SPELLINGS = {
    r"\\(?:begin|end)\{align\w*\*?\}|\\\\\s*&|&\s*(?==|\\approx)": " ",
    r"^\s*~(?=\s?\d)": "≈",
    r"(?<=[\d)]) (?:times|razy) (?=[\d(])|(?<=%) (?:of|z) (?=\d)": " * ",
    r"(?<=[\d)]) plus (?=[\d(])": " + ",
    r"(?<=[\d)]) minus (?=[\d(])": " - ",
    r"(?<=[\w)]) (?:squared|do kwadratu)\b": "^2",
    r"(?<=[\w)]) (?:cubed|do sześcianu)\b": "^3",
    r"(?<=\d) (?:per ?cent|procent\w*)\b": "%",
    r"(=\s*[\d.,]+)\s*(?:->|=>|[→⇒])(?=\s*[\d.,]+\s*%?\s*$)": r"\1 ≈",
    r"(=\s?[\d.,]*\d) (?=[^\W\d]\w{0,3}=[\d.])": r"\1, ",  # p=0.9 q=0.1
    r"\s+(?:#|//|<--?|←).*|^\s*#+|[✓✔]": "",
    r"\\(?:boxed|text|mathrm|mathbf)\s*\{([^{}]*)\}": r"\1",
    r"\\approx|~=|=~|=\s*(?:ok\.|about|approx\.?|ca\.)|[≅≃]|(?<=[\w)]\s)~(?=\s?\d)": "≈",
    r"==|&=|:=": "=",
    r"<=|\\leq?\b": "≤",
    r">=|\\geq?\b": "≥",
    r"\\[sS]igma|\\sum": "Σ",
    r"\\int": "∫",
    r"\\mid": "|",
    r"_\{([^{}]*\W[^{}]*)\}": r"(\1)",  # K_{E up}
    r"\\\\\s*$|\\quad(?: \{\})?": " ",
}
_BINOMIAL = re.compile(
    r"(?:\bC\(|\\binom\{|\((?=\d+ [cn]))(\d\d?)(?:[,;] ?|\}\{| choose | nad | po )(\d\d?)[)}]"
)
_CONDITIONS = re.compile(r"[^:=]*(?:=\s*[\d.,]*\d[^:=*+/^()\d-]*)+(?<! ):\s")  # For t = 100 h:
_LOWERED = str.maketrans("₀₁₂₃₄₅₆₇₈₉ₛ", "0123456789s")
_NUMBERING = r"^\s*(?:[-*•]\s+(?=[^\W\d]\S*(?:\s\S+){0,3}\s*[=:])|\w{1,2}[.)]\s+(?=[^\W\d]))"
_NUMBERING += r"|^\s*(?:(?i:step|krok) )?\d{1,2}[.)]\s+(?=[\d(])"
_NAME = r"[^\W\d][\w']*(?:\s?\([^()]*\))?"
_THEN = "so|and|hence|with|where|for|at|więc|stąd|oraz|i|gdzie|dla|przy"
_NEXT_CLAIM = re.compile(
    rf"\s*(?:;|,\s|,(?=\D)|\.\s|=>|->|[→⇒]|\s(?:{_THEN})\s|\s\s(?<=[\d)]\s\s))"
    rf"\s*(?=(?:[^\W\d]+,? ){{0,3}}{_NAME}\s*[=≈])"
)
_NEXT_SUM = re.compile(  # 0.9*0.9 = 0.81, 1 - 0.81 = 0.19
    rf"(?<=[\d%])(?:\s*(?:;|,\s|=>|->|[→⇒])|,?\s(?:{_THEN}|then)\s)\s*(?=[\d(][^=]*[-−+*·×^/][^=]*=)"
)
_RELATION = re.compile(r"[=≈≤≥<>]")


class Side(NamedTuple):
    relation: str  # to the side before
    text: str
    lines: tuple[int, ...]  # several, if it was wrapped

    @property
    def is_ordering(self) -> bool:
        return self.relation in ("≤", "≥", "<", ">")


def lines_of(text: str) -> dict[int, str]:
    """Those that are not blank, by their place in the text."""
    if not isinstance(text, str):
        raise RelkitError(say("Text in quotes is needed here, not {value!r}.", value=text))
    shorter = say("Check it in parts.")
    limits.check("working_characters", len(text), say("The working is too long"), shorter)
    lines = {i: x for i, x in enumerate(with_backslashes(text).splitlines(), 1) if x.strip()}
    limits.check("working_lines", len(lines), say("The working has too many lines"), shorter)
    for number in (number for number, line in lines.items() if len(line) > LONGEST):
        raise TooLarge(
            say("Line {number} has over {most:,} characters.", number=number, most=LONGEST)
        )
    return lines


def claims_in(lines: dict[int, str]) -> list[list[Side]]:
    """A line of words alone is a chain of one side."""
    claims: list[list[Side]] = []
    for number, typed in _with_outer_cases(lines):
        line = tidied(typed)
        last = claims[-1] if claims and _is_open(claims[-1]) else None
        for i, part in enumerate(_parts(line)):
            relations, texts = _split(part, _RELATION)
            first, *others = (
                Side(relation, text.strip(), (number,))
                for relation, text in zip(["", *relations], texts, strict=True)
            )
            if last and i == 0 and not first.text and others:
                last[len(last) - (not last[-1].text) :] = others
            elif last and i == 0 and _is_wrapped(last[-1].text, first.text, typed):
                text, numbers = f"{last[-1].text} {first.text}".strip(), last[-1].lines
                numbers = (*numbers, number) if last[-1].text else (number,)
                last[-1:] = [Side(last[-1].relation, text, numbers), *others]
            else:
                claims.append([first, *others])
    return claims


def _with_outer_cases(lines: dict[int, str]) -> Iterator[tuple[int, str]]:
    """In a tree of cases, "D up: S1" set in under "B up:" is "B up, D up: S1"."""
    outer: list[tuple[int, str]] = []
    for number, line in lines.items():
        depth = len(line) - len(line.lstrip())
        outer = [each for each in outer if each[0] < depth]
        branch = re.fullmatch(rf"([^:=]{{1,60}} (?:{UP}|{DOWN})):\s*([^\W\d]\w*)?", line.strip())
        if branch and not branch[2]:
            outer.append((depth, branch[1]))
        elif branch:
            line = ", ".join([*(case for _, case in outer), line.strip()])
        yield number, line


def as_text(claim: list[Side]) -> str:
    return "".join(side.relation + side.text for side in claim)


def _parts(line: str) -> Iterator[str]:
    """Each of the claims that share a line."""
    for part in _split(line, _NEXT_CLAIM)[1] if "=" in line else [line]:
        opening, sign, rest = part.partition("=")
        first, *others = [rest] if _CONDITIONS.match(part) else _split(rest, _NEXT_SUM)[1]
        yield from (opening + sign + first, *others)


def tidied(line: str) -> str:
    line = ordinary(line)
    for spelling, usual in _SPELLINGS.items():
        line = re.sub(spelling, usual, line)
    line = _BINOMIAL.sub(lambda x: f"({math.comb(int(x[1]), int(x[2]))})", line)
    line = re.sub("(?<!log)[₀-₉ₛ]+", lambda low: "_" + low[0].translate(_LOWERED), line)
    return re.sub(_NUMBERING, "", respelled(line)).strip()


def _is_open(claim: list[Side]) -> bool:
    return len(claim) > 1 or bool(
        re.fullmatch(_NAME, claim[0].text) or re.search(r"\d", claim[0].text)
    )


def _is_wrapped(before: str, text: str, typed: str) -> bool:
    if not before or re.search(r"[-−+*·/(]$", before):
        return not re.fullmatch(r"[^\W\d_]{2,}(?: [^\W\d_]+)*[.:]?", text)
    is_set_in = typed.startswith("  ") and "=" not in typed and text[:1] in ("(", "[")
    return bool(re.match(r"[-−+*·/]\s*(?![^\W\d_]{3,} )[\w(\[]", text)) or is_set_in


def _split(text: str, sign: re.Pattern[str]) -> tuple[list[str], list[str]]:
    """The signs that stand outside all brackets, and the texts between them."""
    found = list(_outside_brackets(text, sign))
    starts, ends = [0, *(x.end() for x in found)], [*(x.start() for x in found), len(text)]
    return [x[0] for x in found], [text[a:b] for a, b in zip(starts, ends, strict=True)]


def _outside_brackets(text: str, sign: re.Pattern[str]) -> Iterator[re.Match[str]]:
    is_balanced = sum(map(text.count, "([{")) == sum(map(text.count, ")]}"))
    heading = _CONDITIONS.match(text)
    for found in sign.finditer(text, heading.end() if heading else 0):
        before, after = text[: found.start()], text[found.end() :]
        is_inside = sum(map(before.count, "([{")) > sum(map(before.count, ")]}"))
        # "E=1:" and "K|E=1 = …" give a state, and "->" is an arrow.
        is_state = re.match(r"\s*[01]\s*(?::|=|[,;]\s*\w+\s*=\s*[01]\s*[:=])", after) and (
            ":" in after or "|" in before
        )
        is_arrow = found[0] in "=>" and (before[-1:] in ("-", "=") or after[:1] == ">")
        if not ((is_inside and is_balanced) or (is_state and found[0] == "=") or is_arrow):
            yield found

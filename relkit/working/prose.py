"""A lecturer's own words, which keep their line breaks and may have $…$ mathematics."""

import re
import unicodedata
from collections.abc import Callable, Iterator

# As in Pandoc, a price is no formula: "$5 or $10" and "5 $ or 10 $" stay as they are.
PIECE = re.compile(
    r"\\\$|\$\$(?P<apart>(?:\\.|[^$\\]){1,1000}?)\$\$"
    r"|\$(?!\s)(?P<inline>(?:\\.|[^$\\\n]){1,1000}?)(?<!\s)\$(?!\d)"
)
_GREEK = (
    "alpha beta gamma delta epsilon varepsilon zeta eta theta vartheta iota kappa lambda mu nu xi "
    "pi rho varrho sigma tau upsilon phi varphi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma "
    "Phi Psi Omega"
)
_FUNCTIONS = "exp ln log lg min max sup inf lim sin cos tan det Pr"
_LOOKS = (
    "text textrm textit textbf mathrm mathit mathbf mathsf mathcal mathbb operatorname left right "
    "big Big bigl bigr Bigl Bigr displaystyle limits underline"
)


def _greek(name: str) -> str:
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    letter = name.upper().removeprefix("VAR").replace("MBD", "MD")
    return unicodedata.lookup(f"GREEK {case} LETTER {letter}")


# The only commands that reach LaTeX or MathJax, each with its plain text. None of them can define
# a command, read a file or make a link.
_COMMANDS = {
    **{name: _greek(name) for name in _GREEK.split()},
    **{name: name for name in _FUNCTIONS.split()},
    **dict.fromkeys(_LOOKS.split(), ""),
    **dict.fromkeys(["frac", "dfrac", "tfrac", "binom", "begin", "end", "!"], ""),
    **dict.fromkeys(["quad", "qquad", ",", ";", ":", " "], " "),
    **dict.fromkeys(["dots", "ldots", "cdots"], "…"),
    **{sign: sign for sign in "{}%$#&_"},
    **{"hat": "\u0302", "widehat": "\u0302", "bar": "\u0304", "overline": "\u0304"},
    **{"tilde": "\u0303", "dot": "\u0307", "vec": "\u20d7", "\\": "; ", "prime": "′"},
    **{"cdot": "·", "times": "×", "div": "÷", "pm": "±", "ast": "*", "circ": "°", "sqrt": "√"},
    **{"le": "≤", "leq": "≤", "ge": "≥", "geq": "≥", "ne": "≠", "neq": "≠", "ll": "≪", "gg": "≫"},
    **{"leqslant": "≤", "geqslant": "≥", "approx": "≈", "sim": "~", "equiv": "≡", "propto": "∝"},
    **{"sum": "Σ", "prod": "Π", "int": "∫", "partial": "∂", "infty": "∞", "ell": "ℓ"},
    **{"to": "→", "rightarrow": "→", "Rightarrow": "⇒", "Leftrightarrow": "⇔", "mid": "|"},
    **{"in": "∈", "notin": "∉", "cap": "∩", "cup": "∪", "subset": "⊂", "emptyset": "∅"},
    **{"wedge": "∧", "land": "∧", "vee": "∨", "lor": "∨", "neg": "¬", "setminus": "∖"},
    **{"lceil": "⌈", "rceil": "⌉", "lfloor": "⌊", "rfloor": "⌋", "vert": "|", "|": "‖"},
}
_COMMAND = re.compile(r"\\([A-Za-z]+|.)")
_ENVIRONMENT = re.compile(r"\\begin\{(cases|aligned|[pb]?matrix)\}(.*?)\\end\{\1\}")


class Prose(str):
    r"""Any other text stays text, dollars and all. Here a dollar that is only a dollar is \$.

    Joined with + it stays Prose. In an f-string or a message it becomes plain text.

    >>> format(Prose(r"Find $\lambda^{2}$.") + " It costs $5, or 4$.")
    'Find λ^2. It costs $5, or 4$.'
    """

    @classmethod
    def of(cls, text: str) -> "Prose":
        """Plain text keeps its dollars, and gains only its line breaks."""
        return text if isinstance(text, Prose) else cls(text.replace("$", r"\$"))

    def __add__(self, other: str) -> "Prose":
        return Prose("".join([self, Prose.of(other)]))

    def __radd__(self, other: str) -> "Prose":
        return Prose.of(other) + self

    def __format__(self, spec: str) -> str:
        def math(latex: str, is_apart: bool) -> str:
            return f"\n    {readable(latex)}\n" if is_apart else readable(latex)

        return format(self.written(str, math, "\n"), spec)

    def written(
        self, text: Callable[[str], str], math: Callable[[str, bool], str], line_break: str
    ) -> str:
        """`math` gets a formula that is safe to typeset, and whether it stands apart."""

        def lines(words: str) -> str:
            return line_break.join(map(text, re.split(r"\r?\n", words)))

        parts, words, reached = [], "", 0
        for found in PIECE.finditer(self):
            words += self[reached : found.start()]
            reached = found.end()
            latex = " ".join((found["apart"] or found["inline"] or "").split())
            if not latex or not _is_safe(latex):
                words += "$" if found[0] == r"\$" else found[0]
            elif found["apart"]:  # it has a line of its own
                parts += [lines(words.rstrip()), math(latex, True)]
                words, reached = "", len(self) - len(self[reached:].lstrip())
            else:
                parts += [lines(words), math(latex, False)]
                words = ""
        return "".join([*parts, lines(words + self[reached:])])

    def cut(self, at: str) -> Iterator["Prose"]:
        """The parts between the matches of a pattern. No formula is cut."""
        start = 0
        for found in re.finditer(f"{PIECE.pattern}|(?P<cut>{at})", self):
            if found["cut"]:
                yield Prose(self[start : found.start()])
                start = found.end()
        yield Prose(self[start:])

    def refused(self) -> list[str]:
        """The formulas that are shown as they were typed, since they cannot be typeset."""
        found = ((x[0], x["apart"] or x["inline"] or "") for x in PIECE.finditer(self))
        return [typed for typed, latex in found if not _is_safe(" ".join(latex.split()))]


def _is_safe(latex: str) -> bool:
    """Whether it has only known commands, and closes all that it opens."""
    latex = _ENVIRONMENT.sub(lambda x: "{" + re.sub(r"\\\\|&", " ", x[2]) + "}", latex)
    commands = _COMMAND.findall(latex)
    if set(commands) - (_COMMANDS.keys() - {"begin", "end", "\\"}):
        return False
    bare = _COMMAND.sub("x", latex)
    for _ in range(12):
        bare = re.sub(r"\{([^{}]*)\}", r"(\1)", bare)
    # To TeX, ^^5c is a backslash.
    is_odd = re.search(r"[{}&#`\\\0-\x1f]|[\^_] *([\^_]|$)", bare)
    return not is_odd and commands.count("left") == commands.count("right")


def readable(latex: str) -> str:
    r"""A formula as plain text.

    >>> readable(r"\frac{1}{2\lambda} e^{-\lambda t}")
    '1/(2λ) e^(-λ t)'
    """

    def held(part: str) -> str:
        return part if re.fullmatch(r"\\?[^\W\d]+|[\d.,]+", part) else f"({part})"

    def group(found: re.Match[str]) -> str:
        head, first, second = found["two"] or found["one"], found["a"], found["b"]
        if found["two"]:
            return f"C({first}, {second})" if "binom" in head else f"{held(first)}/{held(second)}"
        return head + held(found["c"]) if head else "\0" + found["c"]

    text = _ENVIRONMENT.sub(lambda x: "(" + x[2].replace("&", " ") + ")", latex)
    text = text.replace(r"\{", r"\lbrace").replace(r"\}", r"\rbrace").replace("brace", "brace\0")
    innermost = (
        r"(?P<two>\\[dt]?frac|\\binom) ?\{(?P<a>[^{}]*)\} ?\{(?P<b>[^{}]*)\}"
        r"|(?P<one>[\^_]|\\sqrt)?(?<!frac)(?<!binom)(?<!\})\{(?P<c>[^{}]*)\}"
    )
    for _ in range(12):
        text = re.sub(innermost, group, text)
    signs = _COMMANDS | {"lbrace": "{", "rbrace": "}"}
    text = _COMMAND.sub(lambda x: signs.get(x[1], x[0]), text).replace("\0", "")
    return re.sub("([\u0302-\u0307\u20d7]) ?(.)", r"\2\1", text)  # an accent follows its letter

"""Taking away the sentence, the remarks and the LaTeX that students put round an answer."""

import re

from relkit.course.exercises.reading.spelling import ordinary

_LATEX = {
    r"^\s*\$+(.*?)\$+\s*$": r"\1",
    r"\\(?:boxed|text|mathrm|mathbf)\s*\{((?:[^{}]|\{[^{}]*\})*)\}": r"\1",
    r"\\approx|\\simeq|[≈≅]": "=",
    r"\\[lg]eq?(?![a-z])|[≤≥⩽⩾]": "<",
    r"\\[,;! ]": " ",
    r"\{,\}": ",",
    r"\b(?:np|numpy|math|sp|sympy|rk)\.(?=\w)": "",
}
# These words are part of a value, or change it, and so must not be passed over.
_MEANT = r"(?:exp|ln|log|sqrt|lambda|e|not|nie(?! przekracza)|minus|half|twice|po[lł]ow\w+)\b"
_WORD = rf"(?!{_MEANT})[^\W\d_]{{2,}}"
_REMARK = rf"(?<=\S)\s+\((?=[^()]*\b{_WORD}[ )])(?![0-9.,]*\s*\w+\.?\))[^()]*\)\W*$"
_CONDITION = (
    r"(?<=[\d%)])((?:\s*[^\W\d_]+)??)[,;]?\s+(?:po|dla|przy|at|for|after)\s[^=]*(?:=[^=]*)?$"
)
_OPENING = (
    r"^(?:.*\b(?:is|equals|wynosi|jest|równ\w+(?: się)?)\b:?|[^\W\d][^:]*:|"
    rf"\s*(?:(?:{_WORD}[.,]?|[wzoRKPTWHM])\s+)+(?=[^-+*/^x\s]|-\S))"
)


def without_remarks(text: str) -> str:
    """Without LaTeX's trimmings, and without what follows: "(with G down)", "after 20 days"."""
    text = without_trimmings(text)
    return re.sub(_CONDITION, r"\1", re.sub(_REMARK, "", text, flags=re.I), flags=re.I)


def without_trimmings(text: str) -> str:
    text = ordinary(text)
    for written, plain in _LATEX.items():
        text = re.sub(written, plain, text)
    return text


def without_opening(text: str) -> str:
    """Without the words that lead up to it: "the risk is", "ryzyko", "K:"."""
    return re.sub(_OPENING, "", text.strip(), flags=re.I).strip()

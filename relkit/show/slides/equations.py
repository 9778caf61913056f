"""LaTeX as Office's own equations (OMML), by way of MathML; and as a line of text."""

import re
from collections.abc import Iterator
from functools import lru_cache
from html import escape, unescape
from xml.etree.ElementTree import Element, fromstring

from latex2mathml.converter import convert_to_element

NAMESPACE = "http://schemas.openxmlformats.org/officeDocument/2006/math"
_BIG, _INTEGRALS = set("∑∏∐⋃⋂⋁⋀∫∬∭∮"), set("∫∬∭∮")
_ENDS_A_TERM = set("=≈≤≥<>≠→+−,;")
_CLOSING = {"(": ")", "[": "]", "{": "}"}
_ACCENTS = {"^": "\u0302", "~": "\u0303", "˙": "\u0307", "¨": "\u0308", "→": "\u20d7"}
_SCRIPTS = {
    "msub": ("sSub", "sub"),
    "msup": ("sSup", "sup"),
    "msubsup": ("sSubSup", "sub", "sup"),
}
_LIMITS = {"munder": ("sub",), "mover": ("sup",), "munderover": ("sub", "sup")}
_ALIGNED = r"(?s)\s*(?:\\displaystyle)?\s*\\begin\{(align(?:ed|\*)?)\}(.*)\\end\{\1\}\s*"


@lru_cache(maxsize=1024)
def omml(latex: str) -> str:
    """An `m:oMath` element. LaTeX that cannot be read is kept as it was typed."""
    try:
        aligned = re.fullmatch(_ALIGNED, latex)
        source = rf"\begin{{matrix}}{aligned[2]}\end{{matrix}}" if aligned else latex
        tree = convert_to_element(re.sub(r"\\(begin|end)\{aligned\}", r"\\\1{matrix}", source))
        body = _aligned(next(tree.iter("mtable"))) if aligned else _row(list(tree))
    except Exception:  # the converter has no one error for TeX that it cannot read
        body = _run(latex, "<m:nor/>")
    return f'<m:oMath xmlns:m="{NAMESPACE}">{body}</m:oMath>'


def _tag(name: str, *content: str, **settings: str) -> str:
    chosen = "".join(f'<m:{key} m:val="{escape(value)}"/>' for key, value in settings.items())
    chosen = chosen and f"<m:{name}Pr>{chosen}</m:{name}Pr>"
    return f"<m:{name}>{chosen}{''.join(content)}</m:{name}>"


def _run(text: str, style: str = "") -> str:
    style = style and _tag("rPr", style)
    return text and f'<m:r>{style}<m:t xml:space="preserve">{escape(text)}</m:t></m:r>'


def _text(node: Element) -> str:
    return unescape("".join(node.itertext()))


def _sign(node: Element) -> str:
    """The sign that a node is, whatever scripts it carries."""
    node = node[0] if node.tag in _SCRIPTS or node.tag in _LIMITS else node
    return _text(node) if node.tag in ("mo", "mi") else ""


def _aligned(table: Element) -> str:
    # In an array of equations, & marks where the lines meet.
    lines = (_run("&").join(_row(list(cell)) for cell in row) for row in table)
    return _tag("eqArr", *(_tag("e", line) for line in lines))


def _row(nodes: list[Element]) -> str:
    """MathML leaves a sum's term and a bracket's content beside the sign. Office wants them in."""
    done, i = "", 0
    while i < len(nodes):
        node, sign = nodes[i], _sign(nodes[i])
        if sign in _BIG:
            end = _end(nodes, i + 1, _ENDS_A_TERM)
            done, i = done + _big(node, _row(nodes[i + 1 : end])), end
            continue
        end = _end(nodes, i + 1, set()) if sign in _CLOSING and not len(node) else len(nodes)
        if end < len(nodes):
            inside = _tag("e", _row(nodes[i + 1 : end]))
            closed = _tag("d", inside, begChr=sign, endChr=_sign(nodes[end]))
            done, i = done + _scripted(nodes[end], closed), end + 1
        else:
            done, i = done + _node(node), i + 1
    return done


def _end(nodes: list[Element], start: int, signs: set[str]) -> int:
    """Where one of the signs, a wide space or a closing bracket stands outside all brackets."""
    depth = 0
    for i in range(start, len(nodes)):
        sign = _sign(nodes[i])
        depth += (sign in _CLOSING) - (sign in _CLOSING.values())
        is_gap = signs and nodes[i].get("width") in ("1em", "2em")
        if depth < 0 or (depth == 0 and (sign in signs or is_gap)):
            return i
    return len(nodes)


def _big(node: Element, term: str) -> str:
    names = _LIMITS.get(node.tag) or _SCRIPTS.get(node.tag, ("",))[1:]
    limits = dict(zip(names, map(_node, node[1:]), strict=True))
    return _tag(
        "nary",
        *(_tag(name, limits.get(name, "")) for name in ("sub", "sup")),
        _tag("e", term),
        chr=_sign(node),
        limLoc="subSup" if _sign(node) in _INTEGRALS else "undOvr",
        subHide=str(int("sub" not in limits)),
        supHide=str(int("sup" not in limits)),
    )


def _scripted(node: Element, base: str) -> str:
    if node.tag not in _SCRIPTS:
        return base
    name, *places = _SCRIPTS[node.tag]
    return _tag(name, _tag("e", base), *map(_tag, places, map(_node, node[1:])))


def _marked(base: str, mark: Element, is_over: bool) -> str:
    sign, side = _text(mark), "top" if is_over else "bot"
    if sign in ("¯", "―", "‾", "_"):
        return _tag("bar", _tag("e", base), pos=side)
    if sign in ("⏟", "⏞"):
        return _tag("groupChr", _tag("e", base), chr=sign, pos=side)
    if is_over and sign in _ACCENTS:
        return _tag("acc", _tag("e", base), chr=_ACCENTS[sign])
    return _tag("limUpp" if is_over else "limLow", _tag("e", base), _tag("lim", _node(mark)))


def _node(node: Element) -> str:
    parts, text = list(node), _text(node)
    match node.tag:
        case "mtext":
            return _run(text, "<m:nor/>")
        case "mi" | "mo" | "mn":
            is_name = len(text) > 1 and text.isalpha()
            is_upright = is_name or node.get("mathvariant") == "normal"
            return _run(text + "\u2009" * is_name, '<m:sty m:val="p"/>' * is_upright)
        case "mspace":
            width = re.match(r"[\d.]+", node.get("width", ""))
            return _run("\u2003" * round(float(width[0])) or "\u2009") if width else ""
        case "msub" if text.startswith(("lim", "max", "min")) and parts[0].tag == "mo":
            return _marked(_node(parts[0]), parts[1], is_over=False)
        case "msub" | "msup" | "msubsup":
            return _scripted(node, _node(parts[0]))
        case "munder" | "mover" | "munderover":
            base = _node(parts[0])
            for place, mark in zip(_LIMITS[node.tag], parts[1:], strict=True):
                base = _marked(base, mark, place == "sup")
            return base
        case "mfrac":
            kind = "noBar" if node.get("linethickness") == "0" else "bar"
            return _tag("f", *map(_tag, ("num", "den"), map(_node, parts)), type=kind)
        case "msqrt":
            return _tag("rad", _tag("deg"), _tag("e", _row(parts)), degHide="1")
        case "mroot":
            return _tag("rad", _tag("deg", _node(parts[1])), _tag("e", _node(parts[0])))
        case "mtable":
            rows = [[_tag("e", _row(list(cell))) for cell in row] for row in parts]
            most = max(map(len, rows))
            return _tag("m", *(_tag("mr", *x, _tag("e") * (most - len(x))) for x in rows))
        case "menclose":
            return _tag("borderBox", _tag("e", _row(parts)))
        case "mphantom":
            return _tag("phant", _tag("e", _row(parts)), show="0")
        case "mrow" if text == ",":  # a decimal comma, which takes no space after it
            return _run(text, "<m:nor/>")
        case "mrow" if parts and parts[0].get("form") == "prefix":
            last = parts.pop() if parts[-1].get("form") == "postfix" else Element("mo")
            inside = _tag("e", _row(parts[1:]))
            return _tag("d", inside, begChr=_text(parts[0]), endChr=_text(last))
    return _row(parts)


def linear(latex: str) -> list[tuple[str, int, bool]]:
    """For programs without equations: each piece's text, its level, and whether it is italic."""
    return list(_pieces(fromstring(omml(latex)), 0))


def _pieces(node: Element, level: int) -> Iterator[tuple[str, int, bool]]:
    def sign(text: str) -> list[tuple[str, int, bool]]:
        return [(text, level, False)] * bool(text)

    def setting(name: str) -> str:
        return "".join(x.get(f"{{{NAMESPACE}}}val", "") for x in node.iterfind(f"*/{{*}}{name}"))

    def whole(part: Element) -> list[tuple[str, int, bool]]:
        pieces = list(_pieces(part, level))
        is_one = sum(each[1] == level for each in pieces) <= 1 or (
            len(part) == 1 and part[0].tag.endswith("}d")
        )
        return pieces if is_one else [*sign("("), *pieces, *sign(")")]

    name = node.tag.partition("}")[2]
    parts = [part for part in node if not part.tag.endswith("Pr")]
    if name == "r":
        text, is_plain = "".join(node.itertext()), len(parts) == len(node)
        is_spaced = is_plain and not level and text in set("=≈≤≥<>≠→+−±×∈∨∧∣")
        text = f"\xa0{text} " if is_spaced else text + " " * (is_plain and text == ",")
        yield text.replace("&", "") if is_plain else text, level, is_plain and text.isalpha()
    elif name == "f" and setting("type") == "noBar":
        top, bottom = (_pieces(part, level) for part in parts)
        yield from [*top, *sign(" ¦ "), *bottom]
    elif name == "f":
        yield from [*whole(parts[0]), *sign("/"), *whole(parts[1])]
    elif name == "rad":
        yield from [*_pieces(parts[0], 1), *sign("√"), *whole(parts[1])]
    elif name in ("bar", "acc"):
        mark = setting("chr") or "\u0305"
        yield from ((x + mark * (at == level), at, it) for x, at, it in _pieces(parts[0], level))
    elif level and parts and name in ("sub", "sup"):  # text has only one level of scripts
        node.tag = node.tag.replace("}" + name, "}e")
        yield from sign("^" if name == "sup" else "_") + whole(node)
    else:
        level = {"sub": -1, "lim": -1, "sup": 1}.get(name, level)
        yield from sign(setting("chr") if name == "nary" else setting("begChr"))
        for i, part in enumerate(parts):
            if i == 0 and part.tag.endswith("}r") and part[-1].text == "−":
                yield from sign("−")  # of a negative number, so with no space
                continue
            yield from sign({"m": "; ", "eqArr": " ", "mr": ", "}.get(name, "") * (i > 0))
            # Without brackets, a factor after a fraction would read as part of its denominator.
            after = "".join(parts[i + 1].itertext()) if i + 1 < len(parts) else ""
            is_factor = part.tag.endswith("}f") and after.strip()[:1].isalnum()
            yield from [*sign("(" * is_factor), *_pieces(part, level), *sign(")" * is_factor)]
        yield from sign(setting("endChr"))

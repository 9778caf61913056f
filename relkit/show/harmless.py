"""Somebody's HTML written afresh from what is allowed, so that nothing in it can run or fetch."""

import re
from collections.abc import Callable
from html import escape
from html.parser import HTMLParser

_ALLOWED = """a abbr b big blockquote br caption center cite code dd del div dl dt em font h1 h2 h3
h4 h5 h6 hr i ins kbd li mark ol p pre q s samp small span strike strong sub sup table tbody td
tfoot th thead tr tt u ul var""".split()
_AS_DIV = "article aside details figcaption figure footer header section summary".split()
_UNSEEN = "audio button canvas iframe noscript object script style svg template title video".split()
_IGNORED = "body col colgroup embed form head html input label link meta source".split()
_COLOUR = r"#?\w+|rgba?\([\d\s,.%]+\)"
_ATTRIBUTES = {
    "align": "left|right|center|justify",
    "color": _COLOUR,
    "colspan": r"\d{1,2}",
    "rowspan": r"\d{1,3}",
    "start": r"\d{1,9}",
    "title": ".*",
    "href": r"(?:https?://|mailto:).*|[\w#.][^:\\]*",
}
_STYLE = re.compile(
    rf"(?:color|background(?:-color)?)\s*:\s*(?:{_COLOUR})"
    r"|(?:text-align|text-decoration|font-weight|font-style)\s*:[\w -]+"
)
_ALERT = re.compile(r"\balert-(info|success|warning|danger)\b")  # Jupyter's coloured boxes

Attributes = dict[str, str]


def harmless(html: str, image: Callable[[Attributes], str]) -> str:
    """Every tag comes out closed. `image` writes what stands for an `<img>`."""
    writer = _Writer(image)
    writer.feed(html.replace("<![", "&lt;!["))  # which the parser may refuse
    writer.close()
    return "".join(writer.parts + [f"</{tag}>" for tag in reversed(writer.open)])


def _kept(attributes: Attributes) -> str:
    kept = {
        name: value
        for name, value in attributes.items()
        if name in _ATTRIBUTES and re.fullmatch(_ATTRIBUTES[name], value, re.I)
    }
    rules = map(str.strip, attributes.get("style", "").lower().split(";"))
    if style := ";".join(filter(_STYLE.fullmatch, rules)):
        kept["style"] = style
    if alert := _ALERT.search(attributes.get("class", "")):
        kept["class"] = f"alert {alert[1]}"
    return "".join(f' {name}="{escape(value)}"' for name, value in kept.items())


class _Writer(HTMLParser):
    def __init__(self, image: Callable[[Attributes], str]) -> None:
        super().__init__()
        self.image = image
        self.parts: list[str] = []
        self.open: list[str] = []
        self.unseen = ""  # the tag whose content is being left out

    def handle_starttag(self, tag: str, attrs: list[tuple[str, str | None]]) -> None:
        attributes = {name: value or "" for name, value in attrs}
        tag = "div" if tag in _AS_DIV else tag
        if self.unseen or tag in _UNSEEN:
            self.unseen = self.unseen or tag
        elif tag == "img":
            self.parts.append(self.image(attributes))
        elif tag == "input" and attributes.get("type") == "checkbox":
            self.parts.append("☑ " if "checked" in attributes else "☐ ")
        elif tag in _ALLOWED:
            self.parts.append(f"<{tag}{_kept(attributes)}>")
            self.open += [] if tag in ("br", "hr") else [tag]
        elif tag not in _IGNORED:  # no tag at all, as in "<name>"
            self.handle_data(self.get_starttag_text() or "")

    def handle_endtag(self, tag: str) -> None:
        tag = "div" if tag in _AS_DIV else tag
        if self.unseen:
            self.unseen = "" if tag == self.unseen else self.unseen
        elif tag == "br":
            self.parts.append("<br>")
        elif tag in self.open:
            while (last := self.open.pop()) != tag:
                self.parts.append(f"</{last}>")
            self.parts.append(f"</{tag}>")

    def handle_data(self, data: str) -> None:
        if not self.unseen:
            self.parts.append(escape(data))

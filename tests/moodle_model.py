"""A small model of what Moodle 4.5 does with text, after its source."""

import re
from functools import cache

EMOTICONS = [
    *":-) :) :-D ;-) :-/ V-. :-P :-p B-) ^-) 8-) :o) :-( :( 8-. :-I :-X 8-o P-| 8-[".split(),
    *"(grr) xx-P |-. }-] (h) (heart) (y) (n) (martin)".split(),
    "( )",
]


def icons(html):
    """The emoticon filter looks for each text, to the letter."""
    return [each for each in EMOTICONS if each in html]


def read_number(typed, interface):
    """The value that is marked, and whether Check takes it."""
    thousands = {"en": ",", "pl": "."}[interface]
    is_dropped = "." in typed or thousands == ","
    return float(typed.replace(",", "" if is_dropped else ".")), thousands not in typed


@cache
def _wildcards(pattern):
    return re.compile(".*".join(map(re.escape, pattern.split("*"))))


def matches(pattern, typed):
    """A short answer."""
    return bool(_wildcards(pattern).fullmatch(typed.strip()))


def group_in_zip(name):
    """It is made HTML, and then a file's name."""
    html = name.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;")
    return "".join(x for x in html.replace("_", " ") if x not in "&<>\"`|':\\/")


def fgetcsv(text):
    """PHP's reader: between quotes, a backslash takes the next character with it."""
    rows = [[]]
    for quoted, rest, end in re.findall(r'(?s)(?:"((?:\\.|""|[^"])*)")?([^,\r]*)(,|\r\n)', text):
        rows[-1].append(quoted.replace('""', '"') + rest)
        if end != ",":
            rows.append([])
    return rows[:-1]

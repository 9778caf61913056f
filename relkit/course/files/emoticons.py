"""Moodle's emoticon filter, which is on by default, makes icons of (n), (y), :-) and the like."""

import re

# One sign of each emoticon in Moodle's default list. Even the end of an entity can begin ;-).
_SIGN = re.compile(
    r"\((?=(?:[hny ]|grr|heart|martin)\))|(?<=:)[()]|(?<=:o)\)"
    r"|(?<=[:;VB^8P|}x])-(?=[()\[\]/.|DPpIXo])"
)


def without_emoticons(html: str) -> str:
    """It looks the same, but the filter does not match across a tag."""
    return _SIGN.sub(r"<span>\g<0></span>", html)


def formula_without_emoticons(html: str) -> str:
    """A tag would break a formula."""
    return _SIGN.sub(lambda sign: f"&#{ord(sign[0])};", html)

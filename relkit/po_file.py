"""Reading a catalogue straight from its .po file, so that a mended phrase needs no build."""

import re
from collections.abc import Iterator
from gettext import c2py

_FIELD = re.compile(r'(msgctxt|msgid_plural|msgid|msgstr)?(?:\[\d+\])?\s*"(.*)"')
_ESCAPED = {"n": "\n", "r": "\r", "t": "\t"}


class Catalogue:
    """The translations in a .po file's text. What it lacks, or marks as fuzzy, stays English."""

    def __init__(self, text: str = "") -> None:
        self._forms: dict[tuple[str, str], list[str]] = {}
        for entry in _entries(text):
            context, message = ("".join(entry.get(key, ())) for key in ("msgctxt", "msgid"))
            if "fuzzy" not in entry or not message:
                self._forms[context, message] = entry["msgstr"]
        header = "".join(self._forms.pop(("", ""), ()))
        rule = re.search(r"plural=([^;\n]+)", header)
        self._plural = c2py(rule[1]) if rule else lambda count: int(count != 1)

    def translated(self, message: str, context: str = "") -> str:
        return self._forms.get((context, message), [""])[0] or message

    def counted(self, one: str, many: str, count: int) -> str:
        forms, place = self._forms.get(("", one), []), self._plural(count)
        return (place < len(forms) and forms[place]) or (one if count == 1 else many)


def _entries(text: str) -> Iterator[dict[str, list[str]]]:
    """Each entry's strings by keyword. A plural has several under "msgstr"."""
    entry: dict[str, list[str]] = {}
    strings = [""]
    for line in map(str.strip, [*text.split("\n"), "#"]):
        if "msgstr" in entry and line.startswith(("#", "msgctxt", "msgid")):
            yield entry
            entry = {}
        if line.startswith("#~"):  # an obsolete entry, with any flag that came before it
            entry = {}
        elif line.startswith("#,") and "fuzzy" in line:
            entry["fuzzy"] = []
        elif field := _FIELD.fullmatch(line):
            keyword, quoted = field.groups()
            if keyword:
                strings = entry.setdefault(keyword, [])
                strings.append("")
            strings[-1] += re.sub(r"\\(.)", lambda sign: _ESCAPED.get(sign[1], sign[1]), quoted)

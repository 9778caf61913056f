"""Text as Moodle must be given it in a grading sheet, and names as it writes them in a ZIP."""

import html
import re
import unicodedata

from relkit.course.files.emoticons import without_emoticons


def as_html(line: str) -> str:
    text = html.escape(re.sub("[\0-\x1f\ud800-\udfff]", " ", line), quote=False)
    text = without_emoticons(text.replace("\\", "&#92;"))
    # Polish Excel starts a cell after each semicolon, and would take these for a formula.
    return re.sub(r'(?<=;)[\s"]*[=+@-][\s"=+@-]*', lambda run: _entities(run[0]), text)


def for_upload(cell: str) -> str:
    """To Moodle a backslash escapes the quote after it, and one such cell spoils the upload."""
    return re.sub(r'(?<!\\)\\+(?:"[\\\s"=+@-]*|\Z)', lambda run: _entities(run[0]), cell)


def _entities(text: str) -> str:
    return "".join(f"&#{ord(letter)};" for letter in text)


def escaped(group: str) -> str:
    """Moodle makes HTML of a group's name before it puts it in a path: R&D ends as Ramp;D."""
    text = re.sub(r"&(?!#?\w{1,8};)", "&amp;", re.sub(r"<[^\s<>][^<>]*>", "", group))
    return text.replace("<", "&lt;").replace(">", "&gt;")


def in_path(name: str) -> str:
    """Moodle drops some punctuation from a name that it puts in a path."""
    kept = re.sub(r"""[&<>"`|':\\/?*]""", "", unicodedata.normalize("NFC", name.casefold()))
    return " ".join(kept.replace("_", " ").split()).strip(". ")

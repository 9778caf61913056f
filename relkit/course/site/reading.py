"""The site's static side: a table of contents, and each lesson to read before Python loads."""

import re
from html import escape, unescape
from pathlib import Path
from urllib.parse import unquote

from relkit.course.site.reading_cells import Live, Reader, inline, link
from relkit.course.site.reading_contents import Contents, Notebook, going_with
from relkit.course.site.reading_formulas import fitted
from relkit.files.saving import save
from relkit.messages import say
from relkit.show.markdown import document

_HEAD = (
    '<meta name="viewport" content="width=device-width, initial-scale=1">'
    '<link rel="icon" href="data:,">'
)


def write_pages(contents: Path, folder: Path, live: Live) -> None:
    """Write index.html and a page for each lesson in `contents`, a student's folder.

    `live` takes a notebook's place in `contents`, and gives the address, relative to `folder`,
    that opens it in the lab.
    """
    course = Contents(contents)
    files = {"index.html": _front_page(course, live)}
    for lesson in course.lessons:
        reader = Reader(lesson, course, live)
        files[unquote(lesson.page)] = _lesson_page(reader)
        files |= reader.files
    for address, content in files.items():
        (folder / address).parent.mkdir(parents=True, exist_ok=True)
        save(folder / address, content, overwrite=True)


def _page(title: str, body: str) -> bytes:
    style = Path(__file__).with_suffix(".css").read_text("utf-8")
    return document(title, style, fitted(body), data=_HEAD, pictures="'self' data:").encode()


def _lesson_page(reader: Reader) -> bytes:
    lesson, lessons = reader.book, reader.contents.lessons
    home = link("index.html", escape(say("Contents")))
    wake = link(reader.live(lesson.place), escape(say("Open live")), "button")
    note = say("This page is for reading. Open it live to run the code and try things yourself.")
    at, turns = lessons.index(lesson), []
    for step, kind, word in (
        (-1, "previous", say("Previous lesson")),
        (1, "next", say("Next lesson")),
    ):
        if 0 <= at + step < len(lessons):
            other = lessons[at + step]
            turns.append(
                link(other.page, f"<small>{escape(word)}</small>{inline(other.title)}", kind)
            )
    return _page(
        unescape(re.sub("<[^>]*>", "", inline(lesson.title))),
        f'<header class="bar">{home}<span>{escape(note)}</span>{wake}</header>\n'
        f'<main class="lesson">{"".join(map(reader.cell, lesson.cells))}</main>\n'
        f'<footer><nav class="turns">{"".join(turns)}</nav><p>{home}</p></footer>',
    )


def _front_page(course: Contents, live: Live) -> bytes:
    title, first = say("A course in system reliability"), course.lessons[0]
    what = say(
        "Lessons to read here and to run in your browser, with worksheets and practice that "
        "check your answers. There is nothing to install."
    )
    kept = say(
        "Your work lives in this browser only. Download it to hand it in, or to keep it safe."
    )
    ways = [link(first.page, escape(say("Start reading")), "button")]
    if course.map:
        ways.append(link(live(course.map.place), escape(say("Your practice map")), "button plain"))
    routes = Reader(first, course, live).cell(course.routes())
    if named := re.search(r'<h2 id="([^"]*)">(.*?)</h2>', routes):
        ways.append(link(f"#{unescape(named[1])}", named[2], "button plain"))
    heading = escape(say("Lessons"))
    entries = "".join(_entry(lesson, course, live) for lesson in course.lessons)
    return _page(
        title,
        f'<main class="front"><h1>{escape(title)}</h1><p class="lead">{escape(what)}</p>'
        f'<p class="ways">{"".join(ways)}</p><p class="note">{escape(kept)}</p>'
        f"{_own_exercises(course, live)}"
        f'<h2>{heading}</h2><ol class="contents">{entries}</ol>{routes}</main>',
    )


def _entry(lesson: Notebook, course: Contents, live: Live) -> str:
    """A lesson opens with a list: its aim, and then what it needs, which ends with its time."""
    aim, needs, *_ = [*re.findall(r"(?m)^- (.*)", lesson.cells[0].source), "", ""]
    time = re.search(r"\*\*[^*]+:\*\* ([^*]+?)\.?$", needs)
    facts = [f"<span>{inline(time[0].replace('**', '').rstrip('.'))}</span>"] if time else []
    facts.append(link(live(lesson.place), escape(say("Open live"))))
    facts += _forms(
        going_with(lesson, course.worksheets), going_with(lesson, course.practice), live
    )
    return (
        f"<li><h3>{link(lesson.page, inline(lesson.title))}</h3>"
        f'<p>{inline(aim.replace("**", ""))}</p><p class="facts">{" ".join(facts)}</p></li>\n'
    )


def _own_exercises(course: Contents, live: Live) -> str:
    entries = ""
    for sheet in course.of_no_lesson(course.worksheets):
        practice = [book for book in course.practice if book.name == sheet.name]
        entries += f"<li><h3>{link(live(sheet.place), inline(sheet.title))}</h3>"
        entries += f'<p class="facts">{" ".join(_forms([sheet], practice, live))}</p></li>\n'
    heading = escape(say("Your lecturer's exercises"))
    return entries and f'<h2>{heading}</h2><ul class="contents">{entries}</ul>'


def _forms(worksheets: list[Notebook], practice: list[Notebook], live: Live) -> list[str]:
    kinds = (say("Worksheet"), worksheets), (say("Practice"), practice)
    return [link(live(book.place), escape(word)) for word, books in kinds for book in books[:1]]

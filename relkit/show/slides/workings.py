"""A working as slides, and the way to PowerPoint's writer, whose libraries may be absent."""

from collections.abc import Callable
from html import escape
from importlib.util import find_spec

from relkit.errors import RelkitError, TooLarge
from relkit.libraries import NotInstalled
from relkit.messages import say
from relkit.show.layouts import scene_of
from relkit.show.slide_pictures import slides_of
from relkit.show.slides.blocks import Group, Source, starting, waiting
from relkit.show.slides.placing import Slide, place
from relkit.working.derivation import Derivation, Shown, Step, markdown
from relkit.working.formula import Formula
from relkit.working.pictures import Picture, Tree
from relkit.working.table import Table
from relkit.working.text import in_markdown

_MOST_LINES = 2000


def powerpoint_writer() -> Callable[[str, list[Slide]], bytes]:
    if not (find_spec("pptx") and find_spec("resvg_py")):
        raise NotInstalled(
            say('To write PowerPoint files, run pip install ".[pptx]" in the folder of relkit.')
        )
    from relkit.show.slides.powerpoint import presentation

    return presentation


def slides_of_working(working: Derivation) -> list[Slide]:
    lines = sum(1 + sum(map(_lines, step.shown)) for step in working.steps)
    if lines > _MOST_LINES:
        raise RelkitError(
            say(
                "The working has {lines:,} lines, and slides take at most {most:,}. "
                "Save it as .html, .md or .tex.",
                lines=lines,
                most=_MOST_LINES,
            )
        )
    deck = [Slide(escape(working.title))]
    for number, step in enumerate(working.steps, 1):
        first, *rest = _groups(number, step)
        # A step does not stand under another step's picture.
        is_taken = any("figure" in block.kind for block in deck[-1].blocks)
        for group in [starting(first) if is_taken else waiting(first), *map(starting, rest)]:
            place(deck, group)
    return deck


def _lines(shown: Shown) -> int:
    if isinstance(shown, Table):
        return len(shown.rows)
    return len(shown.lines) if isinstance(shown, Formula) else 1


def _groups(number: int, step: Step) -> list[Group]:
    groups = [list(Source().blocks(f"**{number}.** {in_markdown(step.text)}"))]
    for shown in step.shown:
        first, *rest = (
            [block for part in slide for block in Source().blocks(part)] for slide in _parts(shown)
        )
        groups[-1] += first
        groups += rest
    return groups


def _parts(shown: Shown) -> list[list[str]]:
    if not isinstance(shown, Picture):
        return [[markdown(shown)]]
    try:
        return slides_of(shown if isinstance(shown, Tree) else scene_of(shown), in_brief=True)
    except TooLarge:
        return [[say("(Too big to draw.)")]]

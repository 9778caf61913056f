"""A method's working: steps that a notebook, a terminal, LaTeX and slides can all show."""

from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Self

from relkit.messages import say
from relkit.progress import waiting
from relkit.working import display
from relkit.working.formula import Formula
from relkit.working.pictures import Picture
from relkit.working.table import Table, abridged
from relkit.working.terms import Piece
from relkit.working.text import in_markdown
from relkit.working.values import Value

_STEPS_ON_SCREEN, _LINES_ON_SCREEN = 24, 10
Shown = Formula | Table | Picture


@dataclass(frozen=True, init=False)
class Step:
    """A sentence in plain text, and the formulas, tables and pictures that go with it."""

    text: str
    shown: tuple[Shown, ...]

    def __init__(self, text: str, *shown: Shown) -> None:
        object.__setattr__(self, "text", text)
        object.__setattr__(self, "shown", shown)

    def __str__(self) -> str:
        blocks = ("    " + str(each).replace("\n", "\n    ") for each in self.shown)
        return "\n".join([f"{self.text}", *blocks])


def markdown(shown: Formula | Table) -> str:
    return shown.to_markdown() if isinstance(shown, Table) else f"$${shown.latex}$$"


@dataclass(frozen=True, repr=False, eq=False)
class Derivation:
    """The steps of a hand method, and the `value` that comes out of them.

    It displays its working, abridged if it is long unless you ask for `in_full()`. It has a `title`
    and `steps`, each with a `text` and what is `shown`. `to_markdown` and `to_latex` give all of
    it, and `save` writes it to a file.

    >>> rk.inclusion_exclusion(rk.parse("A | B")).value
    -R**2 + 2*R
    """

    title: str
    steps: tuple[Step, ...]
    value: Value
    _in_full: bool = field(default=False, kw_only=True)

    def in_full(self) -> Self:
        """The same working, not abridged on screen however long it is."""
        return replace(self, _in_full=True)

    @waiting("Typesetting")
    def to_markdown(self) -> str:
        """The whole working, with its pictures embedded."""
        return display.as_markdown(self.title, on_screen(self.in_full()))

    def __str__(self) -> str:
        return "\n\n".join([self.title, *(f"{label} {step}" for label, step in on_screen(self))])

    __repr__ = __str__

    @waiting("Typesetting")
    def to_latex(self, form: str = "fragment") -> str:
        """The whole working as a "fragment", a "document", Beamer "frames" or a "beamer" deck."""
        return display.as_latex(self, form)

    @waiting("Typesetting")
    def save(self, path: str | Path, *, overwrite: bool = False) -> Path:
        """Write the whole working as slides (.pptx), or as a document (.html, .md or .tex).

        A file that is there already is replaced only with `overwrite`.
        """
        return display.as_file(self, path, overwrite)

    def _repr_markdown_(self) -> str:
        return display.as_markdown(self.title, on_screen(self))

    @waiting("Typesetting")
    def _ipython_display_(self) -> None:
        publish(self.title, Step(""))
        for label, step in on_screen(self):
            publish(label, step, step=True)


def on_screen(derivation: Derivation) -> list[tuple[str, Step]]:
    """The steps to display, each with its number."""
    steps = [(f"{i}.", step) for i, step in enumerate(derivation.steps, 1)]
    if derivation._in_full:  # noqa: SLF001
        return steps
    if (hidden := len(steps) - _STEPS_ON_SCREEN) > 1:
        gap = Step(
            say(
                "Abridged: {hidden:,} steps are left out here; .in_full() shows them.",
                hidden=hidden,
            )
        )
        steps[_STEPS_ON_SCREEN - 3 : -3] = [("…", gap)]
    return [(label, _abridged(step)) for label, step in steps]


def _abridged(step: Step) -> Step:
    text, shown = step.text, list(step.shown)
    for i, each in enumerate(shown):
        if isinstance(each, Table):
            shown[i] = abridged(each)
        elif isinstance(each, Formula) and len(each.lines) > _LINES_ON_SCREEN:
            gap = Piece(r"\quad \cdots", "   …")
            shown[i] = replace(each, lines=(*each.lines[:5], gap, *each.lines[-2:]))
            text = say(
                "{text} (Abridged: the formula has {count:,} lines.)",
                text=step.text,
                count=len(each.lines),
            )
    return Step(text, *shown)


def publish(label: str, step: Step, /, **metadata: Any) -> None:
    """Show a step in Jupyter, after a bold label.

    Its parts are separate outputs, since only a PNG of its own shows in every viewer.
    """
    from IPython.display import publish_display_data

    def write(source: str, text: str, **metadata: Any) -> None:
        publish_display_data(
            {"text/markdown": source.strip(), "text/plain": text.strip()}, metadata
        )

    bold = f"**{in_markdown(label)}**" * bool(label)
    write(f"{bold} {in_markdown(step.text)}", f"{label} {step.text}", **metadata)
    for each in step.shown:
        if isinstance(each, Picture):
            publish_display_data(*each.bundle(str(each)))
        else:
            write(markdown(each), str(each))

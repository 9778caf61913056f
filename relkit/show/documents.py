"""A derivation as a Markdown or a LaTeX document, pictures included."""

from base64 import b64encode
from collections.abc import Iterator
from dataclasses import replace
from math import ceil, inf

from relkit.errors import TooLarge, check_choice
from relkit.libraries import NotInstalled
from relkit.messages import ENGLISH, language, say
from relkit.show.continued import Room
from relkit.show.figures import png
from relkit.show.font import LEAST_PIXELS
from relkit.show.layouts import COLUMN, MARGIN, scene_of
from relkit.show.markup import svg
from relkit.show.scene import Label, Line, Scene
from relkit.working.derivation import Derivation, Shown, Step, markdown
from relkit.working.formula import Formula
from relkit.working.pictures import Picture
from relkit.working.table import Table
from relkit.working.text import in_latex, in_markdown

_CLASSES = {
    "document": r"\documentclass{article}\usepackage[margin=25mm]{geometry}",
    "beamer": r"\documentclass[aspectratio=169]{beamer}\setbeamertemplate{navigation symbols}{}",
}
_PACKAGES = r"\usepackage[T1]{fontenc}\usepackage{lmodern,amsmath,graphicx,tikz}"
# babel may lack the language, and then English rules would break its words.
_UNHYPHENATED = r"\frenchspacing\hyphenpenalty=10000\emergencystretch=4em"
# Shrinks what would run off the page, in any document that the text is pasted into.
_FIT = r"""\providecommand{\relkitfit}[1]{\sbox0{#1}%
\ifdim\wd0>\linewidth\sbox0{\resizebox{\linewidth}{!}{\usebox0}}\fi%
\ifdim\dimexpr\ht0+\dp0>.85\textheight\sbox0{\resizebox*{!}{.85\textheight}{\usebox0}}\fi%
\par\smallskip\noindent\makebox[\linewidth]{\usebox0}\par\smallskip}"""
_ROWS_A_PAGE, _ROWS_A_FRAME = 36, 14
# In points. A fragment may be pasted into a plain article, whose page is narrow.
_ROOMS = {"document": Room(450, 540), "fragment": Room(345, 460)}
_FRAME, _LINE, _LETTERS_A_LINE = Room(395, 200), 14, 75


def to_markdown(title: str, steps: list[tuple[str, Step]]) -> str:
    return "\n\n".join([f"**{in_markdown(title)}**", *(step_markdown(*s) for s in steps)]) + "\n"


def step_markdown(label: str, step: Step) -> str:
    return "\n\n".join([f"**{label}** {in_markdown(step.text)}", *map(_markdown, step.shown)])


def _markdown(shown: Shown) -> str:
    if not isinstance(shown, Picture):
        return markdown(shown)
    try:
        scene = scene_of(shown)
    except TooLarge:
        return say("(Too big to draw.)")
    # Markdown cannot scroll, and shrinks an image to its column.
    return "\n\n".join(map(_image, Room(COLUMN, inf, LEAST_PIXELS).parts(scene)))


def _image(scene: Scene) -> str:
    try:
        kind, image = "png", png(scene)[0]
    except NotInstalled:
        kind, image = "svg+xml", svg(scene, on_white=True).encode()
    name = say("Diagram")
    return f"![{name}](data:image/{kind};base64,{b64encode(image).decode()})"


def to_latex(derivation: Derivation, form: str) -> str:
    check_choice("Unknown form {value!r}.", form, ["fragment", "document", "frames", "beamer"])
    title, slides = in_latex(derivation.title), form in ("frames", "beamer")
    blocks = [_FIT] if slides else [_FIT, rf"\subsection*{{{title}}}"]
    for i, step in enumerate(derivation.steps, 1):
        text = rf"\noindent\textbf{{{i}.}} {in_latex(step.text)}"
        if not slides:
            blocks += [text, *(piece for piece, _ in _pieces(step, _ROWS_A_PAGE, _ROOMS[form]))]
            continue
        for page in _frames(step):
            body = "\n".join([text, *page])
            boxed = rf"\relkitfit{{\begin{{minipage}}{{\linewidth}}{body}\end{{minipage}}}}"
            blocks.append(f"\\begin{{frame}}{{{title}}}\n{boxed}\n\\end{{frame}}")
    if form in _CLASSES:
        packages = _PACKAGES + _UNHYPHENATED * (language() != ENGLISH)
        blocks = [_CLASSES[form], packages, r"\begin{document}", *blocks, r"\end{document}"]
    return "\n\n".join(blocks) + "\n"


def _pieces(step: Step, most: int, room: Room) -> Iterator[tuple[str, float]]:
    """What a step shows, in pieces of at most a page, each with a guess at its height."""
    for shown in step.shown:
        if isinstance(shown, Table):
            for i in range(0, len(shown.rows) or 1, most):
                table = replace(shown, rows=shown.rows[i : i + most])
                note = f"\n{in_latex(shown.note)}" * (i + most >= len(shown.rows))
                yield _fitted(table.to_latex()) + note.rstrip(), _LINE * (len(table.rows) + 2)
        elif isinstance(shown, Formula):
            for i in range(0, len(shown.lines), most):
                latex = replace(shown, lines=(lines := shown.lines[i : i + most])).latex
                yield _fitted(rf"$\displaystyle {latex}$"), 1.5 * _LINE * len(lines)
        else:
            try:
                scenes = room.parts(scene_of(shown))
            except TooLarge:
                yield _fitted(say("(Too big to draw.)")), _LINE
                continue
            for scene in scenes:
                unit = min(max(0.9, scene.least_scale(room.lettering)), room.most_scale(scene))
                yield _fitted(_tikz(scene, unit)), scene.extent(MARGIN)[3] * unit


def _fitted(latex: str) -> str:
    return rf"\relkitfit{{{latex}}}"


def _frames(step: Step) -> list[list[str]]:
    """Each repeats the step's text. An overfull frame would be shrunk, with its lettering."""
    height = max(_FRAME.height - _LINE * ceil(len(step.text) / _LETTERS_A_LINE), _FRAME.height / 2)
    frames, used = [list[str]()], 0.0
    for piece, tall in _pieces(step, _ROWS_A_FRAME, _FRAME._replace(height=height)):
        if used and used + tall > height:
            frames, used = [*frames, []], 0
        frames[-1].append(piece)
        used += tall
    return frames


def _colour(code: str) -> str:
    red, green, blue = bytes.fromhex(code[1:])
    return f"{{rgb,255:red,{red};green,{green};blue,{blue}}}"


def _tikz(scene: Scene, unit: float) -> str:
    lines = [rf"\begin{{tikzpicture}}[x={unit:.3f}pt, y=-{unit:.3f}pt, line join=round]"]
    for item in scene.items:
        if isinstance(item, Line):
            style = f"draw={_colour(item.colour)}, line width={item.width * unit:.2f}pt"
            style += ", dashed" * bool(item.dashes) + (
                f", fill={_colour(item.fill)}" if item.fill else ""
            )
            path = " -- ".join(f"({x:.1f},{y:.1f})" for x, y in item.points)
            lines.append(rf"\path[{style}] {path}{' -- cycle' * bool(item.fill)};")
        elif isinstance(item, Label):
            style = f"anchor={('west', 'center', 'east')[round(2 * item.anchor)]}, inner sep=0"
            style += f", text={_colour(item.colour)}, rotate={90 * item.turned}"
            font = rf"\sffamily\fontsize{{{item.size * unit:.1f}}}{{0}}\selectfont"
            at = f"({item.at[0]:.1f},{item.at[1]:.1f})"
            lines.append(rf"\node[{style}] at {at} {{{font} {in_latex(item.text)}}};")
    return "\n".join([*lines, r"\end{tikzpicture}"])

"""An exercise as Moodle XML: a category, with a cloze question for each variant."""

import re
from base64 import b64encode
from html import escape
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from relkit.course.exercises.dice import Dice
from relkit.course.exercises.variants import Exercise, Variant
from relkit.course.files.emoticons import formula_without_emoticons
from relkit.course.publishing.gaps import as_text, gaps
from relkit.course.publishing.setting import Setter, answer, givens
from relkit.errors import RelkitError
from relkit.files import saving
from relkit.messages import ENGLISH, say, speaking
from relkit.progress import progress
from relkit.show.figures import png
from relkit.show.layouts import least_width, scene_of, screen_width
from relkit.show.markup import svg
from relkit.show.scene import Scene
from relkit.working.formula import Formula
from relkit.working.pictures import Picture
from relkit.working.symbols import written_in
from relkit.working.table import Table
from relkit.working.terms import Term

MOST_VARIANTS = 1000


def quiz(
    exercise: Exercise, variants: int, secret: str, path: Path | None, overwrite: bool
) -> Path:
    if not 1 <= variants <= MOST_VARIANTS:
        raise RelkitError(
            say(
                "A quiz has from 1 to {most:,} variants, not {variants:,}.",
                most=MOST_VARIANTS,
                variants=variants,
            )
        )
    path = saving.checked(saving.target(path, Path("quiz.xml"), overwrite), overwrite, ".xml")

    root = Element("quiz")
    # Moodle strips tags from a name and cuts it at 255 characters; a lone / starts a subcategory.
    title = " ".join(exercise.title.replace("<", "‹").replace(">", "›").split())[:200]
    category = SubElement(root, "question", type="category")
    _field(category, "category", "$course$/" + re.sub("^/", " /", title).replace("/", "//"))
    for place in progress(range(1, variants + 1), "Variants"):
        variant = exercise.variant(f"quiz variant {place}", secret)
        question = SubElement(root, "question", type="cloze")
        padded = str(place).zfill(len(str(variants)))
        _field(question, "name", say("{title}, variant {number}", title=title, number=padded))
        with written_in(exercise.notation):
            _Question().write(question, "questiontext", variant)
            _Feedback().write(question, "generalfeedback", variant)
    indent(root)
    xml = '<?xml version="1.0" encoding="UTF-8"?>\n' + tostring(root, encoding="unicode") + "\n"
    return saving.save(path, _legal(xml), overwrite)


def _field(parent: Element, name: str, text: str, **attributes: str) -> Element:
    field = SubElement(parent, name, attributes)
    SubElement(field, "text").text = text
    return field


def _legal(xml: str) -> bytes:
    return re.sub("[\0-\x08\x0b-\x1f\ud800-\udfff\ufffe\uffff]", " ", xml).encode()


class _Part(Setter):
    """A part of a Moodle question: its HTML, and the pictures that are filed with it."""

    def __init__(self) -> None:
        self.files: dict[bytes, str] = {}

    def html(self, variant: Variant) -> str:
        raise NotImplementedError

    def write(self, question: Element, name: str, variant: Variant) -> None:
        field = _field(question, name, self.html(variant), format="html")
        for content, filed_as in self.files.items():
            file = SubElement(field, "file", name=filed_as, path="/", encoding="base64")
            file.text = b64encode(content).decode()

    def text(self, text: str) -> str:
        return as_text(text)

    def table(self, table: Table) -> str:
        opening = '<table class="table table-sm w-auto" cellpadding="4">'
        return super().table(table).replace("<table>", opening, 1)

    def image(self, scene: Scene, content: bytes, suffix: str, alt: str) -> str:
        name = self.files.setdefault(content, f"diagram-{len(self.files) + 1}.{suffix}")
        size = f'width="{screen_width(scene)}" style="min-width:{least_width(scene)}px"'
        return (
            f'<p style="overflow-x:auto"><img src="@@PLUGINFILE@@/{name}" class="img-fluid" '
            f'{size} alt="{escape(alt)}"></p>'
        )


class _Question(_Part):
    def html(self, variant: Variant) -> str:
        with speaking(ENGLISH):  # so that every language offers the same sets to tick
            dice = Dice(repr(variant.problem.system), variant.student)
        # Moodle reads a number by the student's language, whatever the quiz's is.
        advice = say(
            "Type each number without its unit, and with the decimal mark of the language of your "
            "Moodle menus: 0.95 if they are in English, and 0,95 if they are in Polish. The form "
            "95e-2 works in every language."
        )
        parts = [*map(self.step, givens(variant)), f"<p><em>{advice}</em></p>"]
        for place, question in enumerate(variant.questions.values(), 1):
            parts.append(f"<p><b>{place}. {as_text(question.asks)}</b></p>")
            parts.append(gaps(question.judge, dice))
        return "\n".join(filter(None, parts))

    def picture(self, picture: Picture) -> str:
        scene = scene_of(picture)
        return self.image(scene, png(scene)[0], "png", say("The diagram of the system"))


class _Feedback(_Part):
    def html(self, variant: Variant) -> str:
        workings = zip(variant.questions.values(), self.solutions(variant), strict=True)
        return "\n".join(
            f"<h5>{place}. {as_text(question.asks)}</h5>{working}<p><b>"
            + as_text(say("Answer: {answer}", answer=answer(question.judge)))
            + "</b></p>"
            for place, (question, working) in enumerate(workings, 1)
        )

    def term(self, term: Term | Formula) -> str:
        html = escape(term.latex, quote=False).replace("@", "&#64;")
        return rf"\({formula_without_emoticons(html)}\)"

    def formula(self, formula: Formula) -> str:
        return f"<p>{self.term(formula)}</p>"

    def picture(self, picture: Picture) -> str:
        """As SVG: a PNG of each would take most of the time."""
        drawn = _legal(svg(scene := scene_of(picture), on_white=True))
        return self.image(scene, drawn, "svg", say("A diagram of this step"))

"""What the worksheet's form shows: its words, a student's sheet, and what they have typed."""

from html import escape

from relkit.course.exercises.extras import extras
from relkit.course.files.work import LONGEST_TEXT, TEXTS, Work
from relkit.course.forms import boxes
from relkit.course.forms.boxes import SCREEN, Json
from relkit.course.forms.desk import Desk
from relkit.course.publishing.setting import givens, givens_title
from relkit.errors import some
from relkit.libraries import IN_BROWSER
from relkit.messages import say


def fields(work: Work) -> dict[str, str]:
    return {
        **{field: getattr(work, field) for field in TEXTS},
        **{f"answer:{name}": text for name, text in work.answers.items()},
        **{f"working:{name}": text for name, text in work.workings.items()},
    }


def saved(desk: Desk) -> str:
    if IN_BROWSER:
        return say("Saved in this browser only. Download keeps a copy.")
    return say("Saved in {file}", file=desk.path.name)


def still_empty(desk: Desk) -> str:
    names = enumerate(desk.variant.exercise.asks, 1)
    if blank := [number for number, name in names if name not in desk.work.given]:
        return say("These questions have no answer yet: {numbers}.", numbers=some(blank, 50))
    return "" if desk.work.conclusions.strip() else say("Your conclusions are still empty.")


def sheet(desk: Desk) -> Json:
    variant, around = desk.variant, extras(desk.variant)
    questions = []
    for number, (name, question) in enumerate(variant.questions.items(), 1):
        heading = f"<h3>{escape(around.headings[name])}</h3>" if name in around.headings else ""
        questions.append(
            boxes.prompt(name, question, number)
            | {
                "before": heading + "".join(map(SCREEN.step, around.before.get(name, ()))),
                "after": "".join(map(SCREEN.step, around.after.get(name, ()))),
                "has_workbook": name == around.workbook_before,
            }
        )
    return {
        "student": desk.work.student,
        "key": f"{desk.path.parent} {variant.exercise.name} {variant.student}",
        "givens": boxes.given_html(variant),
        "givens_title": givens_title(variant),
        "text": "".join(map(SCREEN.step, givens(variant)[:-1])),
        "has_diagram": variant.problem.system is not None,
        "questions": questions,
        "guidance": around.guidance,
        "longest_text": LONGEST_TEXT,
        "handing_in": say(
            "To hand in, press Download and send that one file. It is your report too."
        ),
    }


def words() -> dict[str, str]:
    texts = {
        "student": say("Student number"),
        "start": say("Start"),
        "welcome": say(
            "Type your student number and press Enter to get your own variant. Your work is saved "
            "as you go, and the same number brings it back."
        ),
        "authors": say("Authors"),
        "performed": say("Date performed"),
        "handed_in": say("Date handed in"),
        "questions": say("Questions"),
        "conclusions": say("Conclusions"),
        "workbook": say("Download the Excel workbook"),
        "download": say("Download"),
        "print": say("Print"),
        "open": say("Open a saved file"),
        "too_large": say("That file is too large to be a saved worksheet."),
        "solution_warning": say(
            "Your answer is not right yet. If you open the solution now, your report will say so."
        ),
        "saving": say("Saving…"),
        "not_saved": say("Not saved"),
        "silent": say(
            "Python is not answering, so nothing is being checked or saved. What you type is kept "
            "in this browser. If this lasts, start the lab again and reload the page."
        ),
        "gone": say(
            "Python has stopped, so nothing is being checked or saved. What you type is kept in "
            "this browser. Click the code above the form, press Shift+Enter, and type your number "
            "again."
        ),
        "overtaken": say("You also typed this earlier, but the saved file has changed since:"),
    }
    if IN_BROWSER:
        texts["welcome"] = say(
            "Type your student number and press Enter to get your own variant. Your work is saved "
            "as you go, in this browser only, and the same number brings it back. It is lost if "
            "the browser's data are cleared or a private window is closed, so press Download "
            "before you leave."
        )
        texts["silent"] = say(
            "Python is still working, so the latest changes are not yet checked or saved. What you "
            "type is kept in this browser. If this lasts for minutes, reload the page."
        )
    return texts

"""The relkit command."""

import argparse
import os
import sys
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from io import TextIOWrapper
from pathlib import Path
from typing import Any, NoReturn

from relkit import commands
from relkit.errors import RelkitError, RelkitWarning
from relkit.language import set_language
from relkit.messages import language, languages, phrase, say, speaking

# argparse's own messages, which Python ships in English alone.
_ARGPARSE = {
    phrase("usage: "),
    phrase("positional arguments"),
    phrase("options"),
    phrase("show this help message and exit"),
    phrase("argument %(argument_name)s: %(message)s"),
    phrase("the following arguments are required: %s"),
    phrase("unrecognized arguments: %s"),
    phrase("expected one argument"),
    phrase("ambiguous option: %(option)s could match %(matches)s"),
    phrase("invalid %(type)s value: %(value)r"),
    phrase("invalid choice: %(value)r (choose from %(choices)s)"),
}


@contextmanager
def _argparse_translated() -> Iterator[None]:
    own = vars(argparse)["_"]
    vars(argparse)["_"] = lambda text: say(text) if text in _ARGPARSE else text
    try:
        yield
    finally:
        vars(argparse)["_"] = own


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        raise RelkitError(say("{message}. See {prog} --help.", message=message, prog=self.prog))


def _parser() -> argparse.ArgumentParser:
    parser = _Parser(prog="relkit", description=say("System reliability, with the working."))
    parser.add_argument(
        "--version",
        action="version",
        version=f"relkit {version('relkit')}",
        help=say("show the version and exit"),
    )
    choices = parser.add_subparsers(required=True, metavar=say("COMMAND"))

    lab = choices.add_parser(
        "lab",
        help=say("copy the lessons to a folder and open them in JupyterLab"),
        epilog=say("Files already in the folder are kept. Options after -- go to Jupyter."),
    )
    lab.add_argument("folder", nargs="?", type=Path, default=Path("relkit-lab"))
    lab.add_argument("--copy-only", action="store_true", help=say("do not start JupyterLab"))
    lab.set_defaults(run=commands.lab)

    site = choices.add_parser("site", help=say("write the lab as a web site, to run in a browser"))
    site.add_argument("folder", type=Path)
    site.add_argument(
        "--exercise",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=say("an exercise file of yours to add; may be repeated"),
    )
    site.add_argument(
        "--pyodide", type=Path, metavar="ARCHIVE", help=say("Pyodide, in place of a download")
    )
    site.add_argument("--overwrite", action="store_true", help=say("replace an earlier site"))
    site.set_defaults(run=commands.site)

    solve = choices.add_parser("solve", help=say("print a system's paths, cuts and reliability"))
    solve.add_argument("file", help=say('a file, or the notation itself, such as "A & (B | C)"'))
    solve.add_argument("--source", action="append", help=say("a network's source; may be repeated"))
    solve.add_argument("--sink", help=say("a network's sink"))
    solve.add_argument(
        "--p", help=say("one reliability for all the elements, in place of the file's")
    )
    solve.add_argument("--time", type=float, help=say("the time, for a file of failure rates"))
    solve.add_argument(
        "--method", help=say("print one method's working, such as decompose or bounds")
    )
    solve.add_argument("--notation", metavar="sources|textbook", help=say("the working's letters"))
    solve.add_argument("--json", action="store_true", help=say("print one JSON object"))
    solve.add_argument("--sheet", help=say("which sheet of a workbook to read"))
    solve.add_argument("--top", help=say("which gate of a fault tree is the top"))
    solve.set_defaults(run=commands.solve)

    check = choices.add_parser("check", help=say("try an exercise's variants, and report on them"))
    check.add_argument("exercise", help=say("an exercise file, or a built-in exercise's name"))
    check.add_argument("--variants", type=int, default=200, help=say("how many to try (200)"))
    check.set_defaults(run=commands.check)

    worksheet = choices.add_parser("worksheet", help=say("write a notebook to hand out"))
    worksheet.add_argument("exercise", type=Path)
    _writes(worksheet, "EXERCISE.ipynb", commands.worksheet)

    grade = choices.add_parser("grade", help=say("mark the worksheets in a folder or a ZIP"))
    grade.add_argument("folder", type=Path)
    _writes(grade, "marks.csv", commands.grade)
    grade.add_argument(
        "--carry",
        type=float,
        default=0.0,
        help=say("credit for following on from one's own slip (0)"),
    )
    grade.add_argument(
        "--exercise", metavar="FILE", help=say("your exercise file, to mark against")
    )
    grade.add_argument(
        "--moodle",
        type=Path,
        metavar="SHEET",
        help=say("Moodle's grading sheet, to fill in a copy of"),
    )

    report = choices.add_parser("report", help=say("make a report of a saved worksheet"))
    report.add_argument("notebook", type=Path)
    _writes(report, "NOTEBOOK.html", commands.report)

    slides = choices.add_parser(
        "slides", help=say("make a deck of a saved lesson, as .html or .pptx")
    )
    slides.add_argument("notebook", type=Path)
    _writes(slides, "NOTEBOOK-slides.html", commands.slides)

    exam = choices.add_parser(
        "exam", help=say("write a paper for each student, and a separate key")
    )
    exam.add_argument("--students", type=Path, required=True, help=say("the class list"))
    exam.add_argument(
        "--column", help=say("the heading or the number of the column that picks the variants")
    )
    for command in (solve, exam):
        command.add_argument(
            "--encoding", help=say("the file's encoding, if not Unicode or Windows-1250")
        )
    quiz = choices.add_parser("quiz", help=say("write variants of an exercise as Moodle XML"))
    quiz.add_argument("--variants", type=int, default=50, help=say("how many to write (50)"))
    for command in (exam, quiz):
        command.add_argument(
            "exercise", help=say("an exercise file, or a built-in exercise's name")
        )
        command.add_argument("--secret", default="", help=say("a word that changes every variant"))
    _writes(exam, "exam.html", commands.exam)
    _writes(quiz, "quiz.xml", commands.quiz)
    for command in (parser, *choices.choices.values()):
        command.add_argument(
            "--language", metavar="|".join(languages()), help=say("the language to speak")
        )
    return parser


def _options(words: list[str]) -> argparse.Namespace:
    """The language is read first, since the help and the errors of the rest are written in it."""
    split = words.index("--") if "--" in words else len(words)
    first = _Parser(prog="relkit", add_help=False)
    first.add_argument("--language")
    chosen, rest = first.parse_known_args(words[:split])
    if chosen.language is not None:
        set_language(chosen.language)
    if rest[:1] != ["lab"]:  # only the lab passes options on
        rest += words[split:]
    with _argparse_translated():
        options = _parser().parse_args(rest or ["--help"])
    options.language, options.passed_on = chosen.language, words[split + 1 :]
    return options


def _writes(command: argparse.ArgumentParser, usual: str, run: Callable[..., None]) -> None:
    command.add_argument(
        "-o", "--output", type=Path, help=say("the file to write ({usual})", usual=usual)
    )
    command.add_argument("--overwrite", action="store_true", help=say("replace it if it exists"))
    command.set_defaults(run=run)


@contextmanager
def _plain_warnings() -> Iterator[None]:
    """Each of our own warnings is one line, without Python's file name and source."""
    usual = warnings.showwarning

    def show(message: Warning | str, category: type[Warning], *where: Any) -> None:
        if issubclass(category, RelkitWarning):
            line = " ".join(str(message).split())
            print(say("relkit: warning: {message}", message=line), file=sys.stderr)
        else:
            usual(message, category, *where)

    with warnings.catch_warnings(action="default", category=RelkitWarning):
        warnings.showwarning = show  # type: ignore[assignment]
        yield


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, TextIOWrapper):  # a Windows pipe has no ², − or ł of its own
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    with speaking(language()), _plain_warnings():  # a program that calls this keeps its own
        try:
            options = _options(list(sys.argv[1:] if arguments is None else arguments))
            options.run(options)
        except BrokenPipeError:  # the reader, such as `head`, has seen enough
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        except (RelkitError, OSError) as error:
            print(f"relkit: {str(error).splitlines()[0]}", file=sys.stderr)
            return 2
        except KeyboardInterrupt:
            print(say("relkit: stopped."), file=sys.stderr)
            return 130
    return 0

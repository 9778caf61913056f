"""What each command does. Each imports only what it needs, so that it starts quickly."""

import shlex
from argparse import Namespace

from relkit.errors import RelkitError
from relkit.files import saving
from relkit.messages import ENGLISH, language, say, say_count, speak


def lab(options: Namespace) -> None:
    from relkit.lab import copy_material, open_lab

    copied, kept = copy_material(options.folder)
    print(
        say_count(
            "{folder}: {count:,} file copied, {kept} of yours left alone.",
            "{folder}: {count:,} files copied, {kept} of yours left alone.",
            copied,
            folder=options.folder,
            kept=kept,
        )
    )
    if not options.copy_only:
        open_lab(options.folder, options.passed_on)


def site(options: Namespace) -> None:
    from relkit.course.site.building import write_site
    from relkit.jupyter.defaults import menus
    from relkit.lab import copy_material

    folder = options.folder.expanduser()
    print(say("Building a site takes about a minute."), flush=True)
    write_site(folder, copy_material, options.exercise, options.pyodide, options.overwrite)
    print(say("Wrote the site in {folder}. Put that folder on a web server.", folder=folder))
    look = f"python3 -m http.server --bind 127.0.0.1 --directory {shlex.quote(str(folder))}"
    print(say("To look at it first: {command}", command=look))
    if language() != ENGLISH and not menus():
        print(say("JupyterLab's own menus stay in English until its language pack is installed."))


def solve(options: Namespace) -> None:
    from relkit import solving
    from relkit.working.symbols import read_notation, written_in

    if options.json:
        speak(ENGLISH)  # a program reads it
    of_file = {key: vars(options)[key] for key in ("source", "sink", "sheet", "top", "encoding")}
    model = solving.model_of(options.file, options.p, **of_file)
    with written_in(read_notation(options.notation, {}) if options.notation else None):
        working = solving.working(model, options.method, options.time) if options.method else None
    if options.json:
        print(solving.as_json(model, options.time, working))
    elif working:
        print(*(say("Note: {note}", note=note) for note in model.notes), working, sep="\n")
    else:
        for line in solving.as_lines(model, options.time):
            print(line, flush=True)


def check(options: Namespace) -> None:
    from relkit.course.exercises.authored.checking import check
    from relkit.course.exercises.finding import find_file

    found = check(find_file(options.exercise), options.variants)
    if found.summary:
        print(*found.summary, "", found.questions, "", sep="\n")
    print(
        *(found.faults + found.remarks or [say("Every question suits every structure.")]), sep="\n"
    )
    if found.faults:
        raise RelkitError(
            say(
                "{exercise} cannot be set as it is. {fault}",
                exercise=options.exercise,
                fault=found.faults[0],
            )
        )


def worksheet(options: Namespace) -> None:
    from relkit.course.exercises.finding import find_exercise
    from relkit.course.publishing.worksheets import write_worksheet

    exercise = find_exercise(options.exercise)
    path = saving.target(options.output, options.exercise.with_suffix(".ipynb"), options.overwrite)
    print(say("Wrote {path}.", path=write_worksheet(exercise, path, options.overwrite)))


def grade(options: Namespace) -> None:
    from relkit.course.marking.command import mark_and_save

    lines = mark_and_save(
        options.folder,
        options.carry,
        options.exercise,
        options.moodle,
        options.output,
        options.overwrite,
    )
    print(*lines, sep="\n")


def report(options: Namespace) -> None:
    from relkit.course.publishing.reports import report

    _follow_notebook(options)
    print(report(options.notebook, options.output, overwrite=options.overwrite))


def slides(options: Namespace) -> None:
    from relkit.course.publishing.decks import slides

    _follow_notebook(options)
    print(slides(options.notebook, options.output, overwrite=options.overwrite))


def _follow_notebook(options: Namespace) -> None:
    """Unless the user names a language, a notebook is published in its own."""
    from relkit.course.files.notebooks import read_cells
    from relkit.course.publishing.pages import language_of

    if not options.language and (its_own := language_of(read_cells(options.notebook))):
        speak(its_own)


def exam(options: Namespace) -> None:
    from relkit.course.exercises.finding import find_exercise
    from relkit.course.files.class_list import class_in
    from relkit.course.publishing.exams import exam

    exercise = find_exercise(options.exercise)
    listed = class_in(options.students, options.column, options.encoding)
    students = listed.students
    print(*listed.account(), sep="\n", flush=True)
    papers, key = exam(exercise, students, options.secret, options.output, options.overwrite)
    print(
        say_count(
            "Wrote {papers}, with {count:,} paper, and the key {key}.",
            "Wrote {papers}, with {count:,} papers, and the key {key}.",
            len(students),
            papers=papers,
            key=key,
        )
    )
    if not options.secret:
        print(say("Without --secret, each paper has the same variant as that student's worksheet."))


def quiz(options: Namespace) -> None:
    from relkit.course.exercises.finding import find_exercise
    from relkit.course.publishing.quizzes import quiz

    exercise = find_exercise(options.exercise)
    path = quiz(exercise, options.variants, options.secret, options.output, options.overwrite)
    print(
        say_count(
            "Wrote {path}, with {count:,} variant. Import it as Moodle XML.",
            "Wrote {path}, with {count:,} variants. Import it as Moodle XML.",
            options.variants,
            path=path,
        )
    )
    if not options.secret:
        print(say("Without --secret, anyone who has the exercise can write the same quiz."))

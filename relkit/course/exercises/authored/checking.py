"""What an author wants to know of an exercise before a class gets it."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from math import isfinite
from typing import NamedTuple

from relkit.course.exercises.authored.drawing import Pool
from relkit.course.exercises.authored.exercise_file import ExerciseFile
from relkit.course.exercises.judges import Judge
from relkit.course.exercises.judges.numbers import MOST_GIVEN, MOST_KEPT, Number
from relkit.course.exercises.statement import statement
from relkit.course.exercises.variants import Variant
from relkit.errors import RelkitError, whole
from relkit.messages import say
from relkit.progress import progress
from relkit.structure.system import System
from relkit.working.table import Table

_LONG_WORKING = 80


class Findings(NamedTuple):
    """`faults` keep the exercise from being set, and `remarks` do not."""

    summary: list[str]
    questions: Table
    remarks: list[str]
    faults: list[str]


def check(file: ExerciseFile, count: int = 200) -> Findings:
    exercise, pools = file
    faults = [objection for pool in pools for objection in pool.objections(pool.lasting_flaws)]
    variants = []
    lengths = defaultdict(list)
    for student in progress(range(0 if faults else whole("variants", count, 1)), "Variants"):
        try:
            variant = exercise.variant(100_000 + student)
        except RelkitError as error:
            if str(error) not in faults:
                faults.append(str(error))
            continue
        variants.append(variant)
        for name, question in variant.questions.items():
            lengths[name].append(sum(len(str(x).splitlines()) for x in question.solve().steps))
    rows = []
    remarks = [line for pool in pools for line in _lasting(pool)]
    for name, lines in lengths.items():
        judges = [variant.question(name).judge for variant in variants]
        digits = [_asked(judge) for judge in judges if isinstance(judge, Number)]
        rows.append([name, len({judge.key for judge in judges}), _span(lines), _span(digits)])
        remarks += [*_remarks(name, judges, max(lines)), *_on_digits(name, judges)]
    table = Table(
        [say("question"), say("different answers"), say("lines of working"), say("digits asked")],
        rows,
    )
    return Findings(_summary(variants) if variants else [], table, remarks, faults)


def _summary(variants: list[Variant]) -> list[str]:
    problems = {(str(x.problem.system), str(statement(x.problem)), _data(x)) for x in variants}
    answers = Counter(tuple(q.judge.key for q in x.questions.values()) for x in variants)
    lines = [
        say("Variants tried: {count}.", count=len(variants)),
        say(
            "Different problems: {problems}. Different sets of answers: {answers}.",
            problems=len(problems),
            answers=len(answers),
        ),
        say("Most students with one set of answers: {count}.", count=max(answers.values())),
    ]
    if systems := [x.problem.system for x in variants if isinstance(x.problem.system, System)]:
        sets = _span(each.count_paths() + each.count_cuts() for each in systems)
        lines += [
            say(
                "Different polynomials: {count}.",
                count=len({each.reliability() for each in systems}),
            ),
            say(
                "Elements: {elements}. Minimal paths and cuts: {sets}.",
                elements=_span(len(x.elements) for x in systems),
                sets=sets,
            ),
        ]
    return lines


def _data(variant: Variant) -> str:
    """The data that the file's own words show, and so the statement does not."""
    return str([variant.problem.data.get(key) for key in sorted(variant.problem.stated)])


def _lasting(pool: Pool) -> Iterable[str]:
    for flaw in pool.lasting_flaws.values():
        if flaw.mistake:
            yield (
                say(
                    "The question {question!r} suits {label!r} poorly: the mistake {mistake!r} "
                    "always gives the right answer.",
                    question=flaw.question,
                    label=pool.structure.label,
                    mistake=flaw.mistake,
                )
            )


def _remarks(name: str, judges: list[Judge], lines: int) -> Iterable[str]:
    count = len(judges)
    unseen = Counter[str]()
    for judge in judges:
        unseen.update({each.name for each in judge.mistakes if judge.is_right(each.value)})
    for mistake, times in unseen.items():
        yield say(
            "In {times} of {count} variants of {name!r}, the mistake {mistake!r} goes unseen.",
            times=times,
            count=count,
            name=name,
            mistake=mistake,
        )
    if count > 1 and len({judge.key for judge in judges}) == 1:
        yield say("Every student has the same answer to {name!r}.", name=name)
    if lines > _LONG_WORKING:
        yield say(
            "The working of {name!r} runs to {lines} lines, which is long by hand.",
            name=name,
            lines=lines,
        )


def _asked(judge: Number) -> int:
    return judge.digits if judge.digits <= MOST_GIVEN else judge.digits_after_nines


def _on_digits(name: str, judges: list[Judge]) -> Iterable[str]:
    numbers = [judge for judge in judges if isinstance(judge, Number)]
    untold = Counter[str]()
    for judge in numbers:
        wrong = (x for x in judge.mistakes if isfinite(x.value) and not judge.is_right(x.value))
        untold.update(sorted({x.name for x in wrong if not judge.tells(x.value)}))
    for mistake, times in untold.items():
        yield say(
            "In {times} of {count} variants of {name!r}, the mistake {mistake!r} does not apply: "
            "the digits that can be asked for do not tell it from the right value.",
            times=times,
            count=len(judges),
            name=name,
            mistake=mistake,
        )
    if any((judge.asked_digits or 0) > judge.digits for judge in numbers):
        yield say(
            "{name!r} asks for fewer digits than the file does: {most} significant digits are "
            "the most.",
            name=name,
            most=MOST_GIVEN,
        )
    if times := sum(judge.cancels for judge in numbers):
        yield say(
            "In {times} of {count} variants of {name!r}, subtracting numbers close to 1 would "
            "take more than {most} digits. The prompt says to avoid it.",
            times=times,
            count=len(judges),
            name=name,
            most=MOST_KEPT,
        )


def _span(values: Iterable[int]) -> str:
    ends = sorted(values)
    return "–".join(map(str, dict.fromkeys(ends[:1] + ends[-1:])))

"""What a learner's tries add up to, and which skill comes next. None of this is stored."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from datetime import date, timedelta

from relkit.course.forms.practice_log import NOTED, RIGHT, SKIPPED, Log, Try

RUN = 3  # right in a row, for mastery
FULL_SIZE = RUN - 1  # so the last of a run is as large as a worksheet's
INTERVALS = (2, 5, 14, 30, 90, 180)  # days to each next review
_IN_HAND = 3  # skills that take turns
Skill = tuple[str, str]  # a topic, and the name of one of its questions


@dataclass
class Standing:
    """A mastered skill has a `due` date. `mistakes` has what was said of each that still stands."""

    run: int = 0
    size: int = 0
    passed: int = 0  # how many of the intervals have been granted
    due: date | None = None
    mistakes: dict[str, str] = field(default_factory=dict)
    last: str = ""  # the latest result

    def is_due(self, today: date) -> bool:
        return self.due is not None and self.due <= today

    def add(self, tried: Try) -> None:
        self.mistakes.pop(tried.mistake, None)
        if tried.mistake and tried.result != RIGHT:
            self.mistakes[tried.mistake] = tried.told
        if tried.result == NOTED:
            return
        self.last, day = tried.result, tried.time.date()
        if tried.result == RIGHT:
            self._succeed(day)
        elif tried.result == SKIPPED:
            self.run = 0
        else:
            self._fail(day)

    def _succeed(self, day: date) -> None:
        self.run, self.size = self.run + 1, min(self.size + 1, FULL_SIZE)
        if self.is_due(day) or (not self.due and self.run == RUN):
            self.due = day + timedelta(INTERVALS[min(self.passed, len(INTERVALS) - 1)])
            self.passed += 1

    def _fail(self, day: date) -> None:
        self.run = self.passed = 0
        if self.due and not self.is_due(day):  # extra practice only brings the review forward
            self.due = day
        else:
            self.due, self.size = None, max(self.size - 1, 0)


def standing(tries: Iterable[Try]) -> Standing:
    found = Standing()
    for each in tries:
        found.add(each)
    return found


def next_skill(log: Log, skills: Sequence[Skill], today: date) -> Skill:
    """What is due, or else the first few that are not mastered, or else all: each in its turn."""
    stands = {skill: standing(log.of(*skill)) for skill in skills}
    wanted = [skill for skill in skills if stands[skill].last != SKIPPED]
    due = [skill for skill in wanted if stands[skill].is_due(today)]
    in_hand = [skill for skill in wanted if not stands[skill].due][:_IN_HAND]
    put_off = [x for x in skills if not stands[x].due or stands[x].is_due(today)]
    turns = {(each.topic, each.skill): i for i, each in enumerate(log.tries)}
    return min(due or in_hand or put_off or skills, key=lambda skill: turns.get(skill, -1))

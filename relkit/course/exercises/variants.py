"""An exercise, and the variant of it that one student gets."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace

from relkit.course.exercises.dice import Dice, identity
from relkit.course.exercises.questions import Entry, Problem, Question
from relkit.errors import RelkitError, check_choice
from relkit.messages import language, say, say_as
from relkit.working.symbols import Notation, notation, written_in


@dataclass(frozen=True)
class Exercise:
    """A choice of structures, data and questions.

    `name` is what a worksheet's records call it. `copy` is the exercise file with the files that
    it names written into it, and is empty for a built-in exercise. `title` and `text` are in the
    user's language where the exercise comes with relkit, and otherwise as they were written.
    """

    name: str
    written_title: str
    asks: Mapping[str, Entry]
    draw: Callable[[Dice], Problem]
    seed: str = ""
    written_text: str = ""  # what the lecturer tells every student
    copy: str = ""
    digest: str = ""  # of all in the file that can change a variant or a mark
    notation: Notation | None = None  # without one, the user's own
    tell: Callable[[Problem], str] | None = None  # the text with a student's data in it

    @property
    def title(self) -> str:
        title = self.written_title
        return say_as("exercise file", title) if self.copy else say(title)

    @property
    def text(self) -> str:
        return say_as("exercise file", self.written_text)

    def variant(self, student: object, secret: str = "") -> "Variant":
        if not isinstance(secret, str):
            raise RelkitError(say("The secret must be text, not {secret!r}.", secret=secret))
        who = identity(student)
        dice = Dice(f"{self.seed}\n{secret}" if secret else self.seed, who)
        return Variant(self, who, self.draw(dice))


@dataclass(frozen=True)
class Variant:
    exercise: Exercise
    student: str
    problem: Problem
    # By language and notation, since questions hold words, and so do a problem's near misses.
    _made: dict[object, tuple[Problem, dict[str, Question]]] = field(
        default_factory=dict, repr=False
    )

    @property
    def text(self) -> str:
        """What the lecturer tells this student."""
        tell = self.exercise.tell
        return tell(self.problem) if tell else self.exercise.text

    def question(self, name: str) -> Question:
        check_choice("Unknown question {value!r}.", name, self.exercise.asks)
        chosen = self.exercise.notation or notation()
        problem, made = self._made.setdefault((language(), chosen), (replace(self.problem), {}))
        if name not in made:
            with written_in(chosen):
                question = self.exercise.asks[name].make(problem)
            made[name] = question._replace(solve=written_in(chosen)(question.solve))
        return made[name]

    @property
    def questions(self) -> dict[str, Question]:
        return {name: self.question(name) for name in self.exercise.asks}

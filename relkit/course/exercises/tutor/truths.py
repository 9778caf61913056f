"""What the name on the left may claim to be, at this place in the working."""

import re

from relkit.course.exercises.tutor.claims import Side
from relkit.course.exercises.tutor.letters import usual
from relkit.course.exercises.tutor.quantities import Quantity
from relkit.course.exercises.tutor.sides import Known, Page, own_name


def truths_of(page: Page, label: str, first: Side, is_in_case: bool = False) -> list[Known | None]:
    """All that the label may claim to be, the likeliest first. None is a name of one's own."""
    subject, vocabulary = page.vocabulary.subject, page.vocabulary
    meanings = vocabulary.meanings(label)
    if label in subject.steps:
        return [Known.of(meanings[0])]
    is_whole = any(x.kind == "system" and not x.case.pivots for x in meanings)
    is_like_it = is_in_case and not meanings and re.match("[RKQ]|A_", usual(label))
    if page.heading.pivots and (is_whole or is_like_it):
        under = vocabulary.system(page.heading, is_failure=usual(label)[0] in "QFU")
        is_first = is_in_case or under.key not in page.stated
        meanings = [under, *meanings] if is_first else [*meanings, under]
    if is_whole and page.time and subject.survival:
        meanings += vocabulary.meanings(f"{'Q' if meanings[0].is_failure else 'R'}({page.time})")
    data = vocabulary.data.get(label, [])
    found: list[Known | None] = [*map(Known.of, [*meanings, *data])]
    if label in subject.p and subject.sought == "reliability":  # A is then likelier the element
        found = [*map(Known.of, [*data, *meanings])]
    if found and subject.answer is not None:
        found.append(Known.of(Quantity("answer", subject.only_first(subject.answer))))
    if is_whole and first.relation == "≈":
        found += map(Known.of, vocabulary.estimates(meanings[0].is_failure))

    is_number = bool(re.fullmatch(r"[\d.,]+", first.text))
    is_claim = any(x.kind == "answer" for x in meanings) and not subject.is_strict
    is_claim |= subject.is_strict and not (label in subject.data and not is_number)
    if is_number and (label == "k" or (label == "t" and subject.in_time)):
        is_claim &= label == "k" and not first.text.isdigit()  # k of n, or a moment
    if page.unfinished and page.unfinished == own_name(label) and is_number and not found:
        return [page.own[own_name(label)]]  # it goes on from the line above
    return found if found and is_claim else [*found, None]

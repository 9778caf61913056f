"""What `relkit solve` prints."""

import json
import os
from collections.abc import Callable, Iterator
from typing import Any

import sympy

from relkit.errors import RelkitError, TooLarge, check_choice, some
from relkit.files import values
from relkit.files.loading import SUFFIXES, load
from relkit.files.model import Model
from relkit.files.with_data import worked
from relkit.messages import local_digits, phrase, say
from relkit.methods.catalogue import METHODS, TIMED
from relkit.progress import waiting
from relkit.structure.notation import parse
from relkit.structure.shapes import Network
from relkit.structure.system import inside
from relkit.structure.writing import quoted
from relkit.working.derivation import Derivation
from relkit.working.text import braces, by_name, number
from relkit.working.typeset import R, plain, rising

_LISTED = 60
_TITLES = {
    "reliability": phrase("Reliability"),
    "unreliability": phrase("Unreliability"),
    "mean_life": phrase("Mean life"),
    "path_count": phrase("Minimal paths"),
    "cut_count": phrase("Minimal cuts"),
    "polynomial": phrase("Polynomial"),
}


def model_of(given: str, p: str | None, **options: Any) -> Model:
    """The file of that name, or else the notation itself; with `p` in place of its own data."""
    if (
        os.path.exists(given)
        or given.lower().endswith(SUFFIXES)
        or (set(given) & set("/\\") and '"' not in given)
    ):
        model = load(given, **options)
    elif any(value is not None for value in options.values()):
        raise RelkitError(
            say("{given}: No such file, and the notation takes no options of a file.", given=given)
        )
    else:
        model = Model(parse(given), {})
    if p is None:
        return model
    (value,) = values.numbers([values.Cell(say("every element"), p, "--p")], "reliability").values()
    return Model(
        model.system, {"reliability": dict.fromkeys(model.system.elements, value)}, model.notes
    )


def working(model: Model, method: str, at: float | None) -> Derivation:
    method = method.replace("_", "-")
    check_choice("Unknown method {value!r}.", method, [*METHODS, *TIMED])
    with waiting("Working"):
        return worked(model, method, at).in_full()


def facts(model: Model, at: float | None) -> Iterator[tuple[str, Any]]:
    """Each result as it is ready. One that is too large to find comes as its TooLarge."""
    system = model.system
    with waiting("Reliability"):
        inside(system).diagram  # noqa: B018 (built here, since nothing can be said without it)
        known = model.p is not None or at is not None
        times = [] if at is None else [at]
        numbers = {
            "reliability": float(model.reliability(*times)) if known else None,
            "unreliability": float(model.unreliability(*times)) if known else None,
            "mean_life": float(model.lifetime().mean()) if model.failure_rate else None,
        }
    yield from numbers.items()

    def attempt(work: Callable[[], Any]) -> Any:
        try:
            return work()
        except TooLarge as refusal:
            return refusal

    for kind, count_them, list_them in (
        ("path", system.count_paths, system.minimal_paths),
        ("cut", system.count_cuts, system.minimal_cuts),
    ):
        count = attempt(count_them)
        few = isinstance(count, int) and count <= _LISTED
        yield f"{kind}_count", count
        yield f"{kind}s", list_them() if few else None
    yield "polynomial", attempt(system.reliability)


def as_json(model: Model, at: float | None, derivation: Derivation | None) -> str:
    found = dict(facts(model, at))
    refusals = [f"{key}: {x}" for key, x in found.items() if isinstance(x, TooLarge)]
    found = {key: None if isinstance(x, TooLarge) else x for key, x in found.items()}
    for kind in ("paths", "cuts"):
        found[kind] = found[kind] and [sorted(each, key=by_name) for each in found[kind]]
    found["coefficients"] = None
    if (polynomial := found["polynomial"]) is not None:
        found["coefficients"] = [int(c) for c in sympy.Poly(polynomial, R).all_coeffs()[::-1]]
        found["polynomial"] = " + ".join(map(str, rising(polynomial))).replace("+ -", "- ")
    found |= {"elements": model.system.elements, "notes": [*model.notes, *refusals]}
    return json.dumps(found | ({"working": str(derivation)} if derivation else {}))


def as_lines(model: Model, at: float | None) -> Iterator[str]:
    yield say("Structure: {system}", system=model.system)
    if isinstance(shape := inside(model.system).shape, Network):
        links = [
            f"{quoted(part)} {link.tail}{'→' if link.one_way else '–'}{link.head}"
            for part, link in zip(shape.parts, shape.links, strict=False)
            if isinstance(part, str)
        ]
        if links:
            yield say("Links: {links}", links=some(links, _LISTED))
    yield from (say("Note: {note}", note=note) for note in model.notes)
    for key, value in facts(model, at):
        if key in ("paths", "cuts"):
            if value:
                yield "  " + ", ".join(map(braces, value))
        elif isinstance(value, TooLarge):
            yield say("{title}: not found. {why}", title=say(_TITLES[key]), why=value)
        elif value is not None:
            yield f"{say(_TITLES[key])}: {_written(value)}"
    if model.depends_on_time and at is None:
        yield say("Give --time for the reliability at a time.")


def _written(value: Any) -> str:
    if isinstance(value, int):
        return local_digits(f"{value:,}")
    return number(value, 12) if isinstance(value, float) else plain(value)

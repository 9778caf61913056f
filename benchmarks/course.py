"""Time what a class waits for, beside an earlier commit, and check that the marks agree.

Each measurement is the CPU time of a fresh process with one thread. For Linux and macOS.
"""

import argparse
import json
import os
import subprocess
import sys
import tarfile
import tempfile
import time
from collections.abc import Callable
from contextlib import redirect_stdout
from io import BytesIO, StringIO
from pathlib import Path
from typing import Any

ROOT = Path(__file__).parents[1]
EXERCISE, STUDENTS = "paths-and-cuts", [str(100_000 + i) for i in range(300)]
Result = dict[str, Any]


def first_verdict(folder: Path) -> Result:
    import numpy  # noqa: F401
    import sympy  # noqa: F401

    libraries = time.process_time()
    import relkit

    verdict = relkit.exercise(EXERCISE, STUDENTS[0]).check("paths", "AB, CD").status
    ratio = time.process_time() / libraries
    ours = [each for name, each in sys.modules.items() if name.partition(".")[0] == "relkit"]
    lines = sum(len(Path(each.__file__).read_bytes().splitlines()) for each in ours)
    return {"cost": ratio, "answer": verdict, "shown": f"{ratio:.2f}, with {lines:,} lines loaded"}


def timed(work: Callable[[], Any]) -> Result:
    start = time.process_time()
    with redirect_stdout(StringIO()):
        answer = work()
    seconds = time.process_time() - start
    return {"cost": seconds, "answer": answer, "shown": f"{seconds:.3g} s"}


def marking(hand_ins: Path) -> Result:
    from relkit import grade

    return timed(lambda: grade(hand_ins).rows)


def command(*words: object) -> Result:
    from relkit.cli import main

    return timed(lambda: main([*map(str, words), "--overwrite"]))


JOBS: dict[str, Callable[[Path], Result]] = {
    "The first verdict, over importing sympy and numpy": first_verdict,
    "Marking 300 hand-ins, all right": lambda folder: marking(folder / "right"),
    "Marking 300 hand-ins, a quarter of the answers wrong": lambda x: marking(x / "mixed"),
    "300 exam papers with their key": lambda folder: command(
        "exam", EXERCISE, "--students", folder / "class.txt", "-o", folder / "exam.html"
    ),
    "300 quiz variants": lambda folder: command(
        "quiz", EXERCISE, "--variants", len(STUDENTS), "-o", folder / "quiz.xml"
    ),
}


def write_class(folder: Path, worksheet: str) -> None:
    """A wrong answer is the neighbour's, which is right for another variant."""
    from relkit import answer_key

    (folder / "class.txt").write_text("\n".join(STUDENTS))
    key = answer_key(EXERCISE, STUDENTS)
    for kind in ("right", "mixed"):
        (folder / kind).mkdir()
        for i, student in enumerate(STUDENTS):
            text = worksheet.replace("your number", student)
            for j, question in enumerate(key.header[1:], 1):
                is_copied = kind == "mixed" and (i + j) % 4 == 0
                gap = rf"\"{question}\", \""
                text = text.replace(gap, gap + key.rows[i - is_copied][j])
            (folder / kind / f"{student}.ipynb").write_text(text, "utf-8")


def best_run(title: str, tree: Path, folder: Path) -> Result:
    settings = {"PYTHONPATH": str(tree), "OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}
    child = [sys.executable, __file__, "--child", title, str(folder)]
    runs: list[Result] = []
    while len(runs) < 5 and sum(run["cost"] for run in runs) < 10:
        runs.append(json.loads(subprocess.check_output(child, env=os.environ | settings)))
    return min(runs, key=lambda run: run["cost"])


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--beside", default="f5047e3", help="the commit to compare with")
    parser.add_argument("--only", default="", help="run the jobs with this text in their titles")
    parser.add_argument("--child", nargs=2, help=argparse.SUPPRESS)
    if (options := parser.parse_args()).child:
        title, folder = options.child
        print(json.dumps(JOBS[title](Path(folder))))
        return 0

    sound = True
    with tempfile.TemporaryDirectory() as name:
        folder, earlier = Path(name), Path(name, "earlier")
        packed = subprocess.check_output(["git", "archive", options.beside], cwd=ROOT)
        with tarfile.open(fileobj=BytesIO(packed)) as archive:
            archive.extractall(earlier, filter="data")
        write_class(folder, (earlier / f"exercises/{EXERCISE}.ipynb").read_text("utf-8"))
        print(f"| Job | relkit | {options.beside} | Its cost ÷ relkit's |\n|---|---|---|---|")
        for title in (title for title in JOBS if options.only in title):
            ours, theirs = (best_run(title, tree, folder) for tree in (ROOT, earlier))
            sound &= (same := ours["answer"] == theirs["answer"])
            ratio = f"{theirs['cost'] / ours['cost']:.2g}" if same else "ANSWERS DIFFER"
            print(f"| {title} | {ours['shown']} | {theirs['shown']} | {ratio} |", flush=True)
    return 0 if sound else 1


if __name__ == "__main__":
    sys.exit(main())

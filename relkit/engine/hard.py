"""Combining diagrams that prove too hard for plain Python, with the compiled library oxidd."""

import math
import operator
import os
import sys
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from functools import wraps
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import ParamSpec

import numpy as np

from relkit.engine.builder import (
    BOTTOM,
    Builder,
    Function,
    OverBudget,
    PlainBuilder,
    T,
    check_growth,
    in_levels,
)
from relkit.engine.diagram import FAILED, SIMULATE, WORKS, Diagram
from relkit.engine.temporary import cut_short, using_temporary_folder
from relkit.errors import RelkitError, TooLarge, limits
from relkit.libraries import NotInstalled, library, not_installed
from relkit.messages import say
from relkit.progress import pulse

_MOST_NODES = 2**28  # oxidd reserves 16 bytes for each at once, and aborts if it cannot
_REMEMBERED_PAIRS = 2**21  # with fewer, a join of millions of nodes repeats much of its work
_MOST_STEPS = 1_500_000  # without oxidd; more would strain the memory of a browser's tab
_STACK_SETTING = "OXIDD_STACK_SIZE"
_settings = threading.Lock()  # stack sizes belong to the whole process, so they are put back
_P = ParamSpec("_P")


def releasing(work: Callable[_P, T]) -> Callable[_P, T]:
    """A refusal drops its traceback, so that whoever keeps it does not keep oxidd's managers."""

    @wraps(work)
    def released(*arguments: _P.args, **named: _P.kwargs) -> T:
        try:
            return work(*arguments, **named)
        except RelkitError as error:
            error.__context__ = None
            raise error.with_traceback(None) from None

    return released


@releasing
def with_builder(variables: int, work: Callable[[Builder], T]) -> T:
    """Do the work in plain Python, or if that proves hard, again with oxidd."""
    try:
        return work(PlainBuilder())
    except OverBudget:
        builder = hard_builder(variables)
    return builder.run(lambda: work(builder))


def hard_builder(variables: int) -> "HardBuilder | PatientBuilder":
    try:
        return HardBuilder(variables)
    except NotInstalled:
        return PatientBuilder(variables)


class PatientBuilder(PlainBuilder):
    """Where oxidd is absent, plain Python goes on, to `budget` nodes and as deep as need be."""

    def __init__(self, variables: int) -> None:
        super().__init__()
        self.budget, self._variables = math.inf, variables

    def run(self, work: Callable[[], T]) -> T:
        """The recursion takes a call for each variable, and such calls use no stack of C's."""
        usual = sys.getrecursionlimit()
        sys.setrecursionlimit(usual + self._variables)
        try:
            return work()
        finally:
            sys.setrecursionlimit(usual)

    def _check(self, steps: int, depth: int) -> None:
        if steps % 1024:
            return
        pulse()
        check_growth(self.size)
        if steps > _MOST_STEPS:
            raise TooLarge(f"{not_installed('oxidd')} {say(SIMULATE)}")
        if self.size > self.budget:
            raise OverBudget


class HardBuilder(Builder):
    """A function is one of oxidd's. With more than `budget` nodes it raises OverBudget."""

    def __init__(self, variables: int) -> None:
        bdd = library("oxidd.bdd")
        self.budget = math.inf
        # oxidd forgets, and work that was over budget comes again by the joins that it had made.
        self._made: dict[tuple[object, ...], Function] = {}
        self._stack_bytes = (16 + variables // 1024) * 2**20
        # With room to spare, we refuse before oxidd starts collecting garbage, which may never end.
        capacity = int(min(1.1 * limits.combined_nodes + 2**17, _MOST_NODES))
        with _settings:
            # Unless told otherwise, each manager takes 1 GB of addresses for a worker's stack.
            before = os.environ.get(_STACK_SETTING)
            os.environ[_STACK_SETTING] = str(self._stack_bytes)
            try:
                self._manager = bdd.BDDManager(capacity, _REMEMBERED_PAIRS, threads=1)
            finally:
                del os.environ[_STACK_SETTING]
                if before is not None:
                    os.environ[_STACK_SETTING] = before
        check_growth(variables)
        self._manager.add_vars(variables)
        self.failed, self.works = self._manager.false(), self._manager.true()

    def run(self, work: Callable[[], T]) -> T:
        """Work on a thread of its own, since oxidd recurses by variable and hears no interrupt."""
        pool = ThreadPoolExecutor(1)
        try:
            with _settings:
                usual = threading.stack_size(self._stack_bytes)
                try:
                    outcome = pool.submit(work)
                finally:
                    threading.stack_size(usual)
            while not outcome.done():
                wait([outcome], timeout=0.1)  # on Windows, an endless wait cannot be interrupted
        except KeyboardInterrupt:
            self.budget = -1  # the thread ends after the join that it is in
            raise
        finally:
            pool.shutdown(wait=False)
        try:
            return outcome.result()
        finally:
            # An error holds this frame, which would hold the error. In such a cycle the manager
            # and its threads would wait for the collector, which cannot see how large they are.
            del outcome

    def element(self, variable: int) -> Function:
        return self._manager.var(variable)

    def top(self, function: Function) -> int:
        variable = function.node_var()
        return BOTTOM if variable is None else variable

    def both(self, first: Function, second: Function) -> Function:
        return self._checked(operator.and_, first, second)

    def either(self, first: Function, second: Function) -> Function:
        return self._checked(operator.or_, first, second)

    def choice(self, part: Function, low: Function, high: Function) -> Function:
        return self._checked(type(part).ite, part, high, low)

    @property
    def size(self) -> int:
        return self._manager.approx_num_inner_nodes()

    def _checked(self, operation: Callable[..., Function], *operands: Function) -> Function:
        if (key := (operation, *operands)) in self._made:
            return self._made[key]
        if self.size > self.budget:
            raise OverBudget
        try:
            result = operation(*operands)
        except MemoryError:
            check_growth(math.inf)
            raise
        check_growth(self.size)
        self._made[key] = result
        return result

    def diagram(self, function: Function) -> Diagram:
        """Copy the nodes out through a DDDMP file, which is far quicker than asking for each."""
        if function in (self.failed, self.works):
            return Diagram.stack([], WORKS if function == self.works else FAILED)
        with using_temporary_folder(), TemporaryDirectory() as folder:
            path = Path(folder, "diagram")
            self.run(lambda: self._manager.export_dddmp(path, [function], ascii=True))
            _check_whole(path)
            with path.open() as lines:
                header = {}
                while (line := next(lines).split())[0] != ".nodes":
                    header[line[0]] = line[1:]
                answers = [WORKS if next(lines).split()[1] == "T" else FAILED for _ in range(2)]
                rows = np.loadtxt(lines, np.int32, comments=".", usecols=(1, 2, 3), ndmin=2)
        # The file counts nodes from 1, and variables among those that it uses.
        used, high, low = rows.T
        node = np.concatenate([[-1], answers, np.arange(2, 2 + len(rows))])
        return in_levels(
            np.concatenate([[BOTTOM, BOTTOM], np.array(header[".ids"], int)[used]]),
            np.concatenate([[FAILED, WORKS], node[low]]),
            np.concatenate([[FAILED, WORKS], node[high]]),
            node[int(header[".rootids"][0])],
        )


def _check_whole(path: Path) -> None:
    """oxidd does not report a failure to write the last part of its file."""
    with path.open("rb") as file:
        file.seek(max(0, path.stat().st_size - 8))
        if not file.read().rstrip().endswith(b".end"):
            raise cut_short()

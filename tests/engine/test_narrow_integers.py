"""In a browser numpy's default integer has 32 bits. Here numpy is made to behave so."""

import sys
from fractions import Fraction

import numpy as np
import pytest
import sympy

import relkit as rk


class NarrowNumpy:
    intp = np.int32

    def __getattr__(self, name):
        if name not in ("arange", "array", "cumsum", "flatnonzero", "argsort"):
            return getattr(np, name)

        def narrowed(*arguments, **named):
            made = getattr(np, name)(*arguments, **named)
            chosen = "dtype" in named or (name == "array" and len(arguments) > 1)
            return made if chosen or made.dtype != np.int64 else made.astype(np.int32)

        return narrowed


@pytest.fixture(autouse=True)
def narrow(monkeypatch):
    rk.parse("A | B").reliability(0.5)  # loads the engine
    for name, module in list(sys.modules.items()):
        if name.startswith(("relkit.engine.", "relkit.methods.")) and hasattr(module, "np"):
            monkeypatch.setattr(module, "np", NarrowNumpy())
    monkeypatch.setattr("relkit.engine.builder.BOTTOM", 2**31 - 1)


def test_the_bridge():
    bridge, r = rk.examples.bridge(), sympy.Symbol("r")
    assert bridge.reliability(r).expand() == 2 * r**2 + 2 * r**3 - 5 * r**4 + 2 * r**5
    assert len(bridge.minimal_cuts()) == 4
    assert rk.from_paths(bridge.minimal_paths()).reliability(Fraction(1, 2)) == Fraction(1, 2)

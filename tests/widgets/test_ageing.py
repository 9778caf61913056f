import relkit as rk


def test_wearing_out():
    view = rk.widgets.wear_out(rk.examples.bridge())
    view.controls["shape"].value = 2
    assert view.frame.lines == ["The elements are wearing out."]


def test_the_risk_level():
    view = rk.widgets.risk_level(rk.parse("A & B"))
    view.controls["critical"].value = 2
    assert view.frame.lines[0].endswith("τ = 0.6585.")  # −ln 0.9 / (2 · 0.08)


def test_approaching_the_limit():
    view = rk.widgets.approach_limit(lambda n: rk.large.parallel(n, rk.exponential(1)))
    view.controls["n"].value = 1000
    assert view.frame.lines == ["a = 1, b = 6.908, largest error 0.00027."]

import relkit as rk


def test_a_hot_spare_is_a_parallel_pair():
    view = rk.widgets.keep_spares()
    assert view.frame.lines == ["The mean life is 2000 hours in standby, and 1500 in parallel."]
    view.controls["idle"].value = 1
    assert view.frame.lines == ["The mean life is 1500 hours in standby, and 1500 in parallel."]

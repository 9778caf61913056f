"""Our own widths, ticks, colours and PNG, against matplotlib's."""

from io import BytesIO

import numpy as np
import pytest
from matplotlib import pyplot
from matplotlib.colors import to_hex, to_rgb
from matplotlib.font_manager import findfont
from matplotlib.ft2font import FT2Font
from matplotlib.ticker import MaxNLocator
from PIL import Image

import relkit as rk
from relkit.messages import speaking
from relkit.show.charts import pale
from relkit.show.figures import png
from relkit.show.font import FONT, text_width
from relkit.show.layouts import scene_of
from relkit.show.markup import svg
from relkit.show.scene import PALETTE, Label
from relkit.show.ticks import ticks
from relkit.working.pictures import Chart, Curve, Drawing, FaultTree


def test_every_character_is_as_wide_as_in_the_font():
    font = FT2Font(findfont(FONT))
    font.set_size(100, 72)
    for code in font.get_charmap():
        advance = font.load_char(code).linearHoriAdvance / 65536
        assert text_width(chr(code), 100) == pytest.approx(advance, abs=0.01), hex(code)
    assert text_width("水泵", 10) == 20  # the font lacks them


@pytest.mark.parametrize(("most", "whole"), [(5, False), (6, False), (6, True)])
def test_ticks_are_matplotlibs(most, whole):
    locator = MaxNLocator(most, steps=[1, 2, 5, 10], integer=whole)
    random = np.random.default_rng(0)
    ranges = [(0, 1), (0, 0), (0.9, 1), (0.99999, 1), (-3, 0.3), (2.1, 2.9), (1, 0), (0, np.inf)]
    ranges += [sorted(random.normal(size=2) * 10.0 ** random.integers(-12, 12)) for _ in range(300)]
    ranges += [(0, top * 10.0**power) for top in range(1, 31) for power in range(-4, 5)]
    for low, high in ranges:
        expected = locator.tick_values(low, high)
        close = pytest.approx(expected, rel=0, abs=1e-9 * np.ptp(expected))
        assert ticks(low, high, most, whole) == close, (low, high)


def test_a_level_curve_still_has_an_axis():
    first, *_, last = ticks(820, 820, 5)
    assert first < 820 < last


@pytest.mark.parametrize("colour", PALETTE)
def test_pale_colours_are_matplotlibs(colour):
    assert pale(colour) == to_hex(0.7 + 0.3 * np.array(to_rgb(colour)))


@pytest.mark.parametrize(
    "picture",
    [
        Drawing(rk.examples.bridge()),
        Drawing(rk.examples.bridge(), down={"A"}, highlight={"B", "C"}),
        FaultTree(rk.examples.bridge()),
        scene_of(Chart("$t$", "Żółć", [Curve("R", np.arange(4), np.arange(4) ** 2)])),
    ],
)
def test_the_png_looks_like_the_saved_figure(picture):
    figure = picture.plot().figure
    figure.savefig(saved := BytesIO(), format="png", dpi=192)
    pyplot.close(figure)
    ours, theirs = (
        np.asarray(Image.open(file).convert("RGB"), int)
        for file in (BytesIO(png(picture)[0]), saved)
    )
    assert ours.shape == theirs.shape
    assert (abs(ours - theirs) > 64).mean() < 0.002


def test_a_diagram_drawn_again_follows_marks_language_and_limits(monkeypatch):
    vote = rk.k_of_n(2, "A", "B", "C")
    plain = svg(Drawing(vote))
    scene_of(Drawing(vote)).add(Label((0, 0), "scribble"))
    assert svg(Drawing(vote)) == plain
    assert "×" in svg(Drawing(vote, down={"A"})) and "×" not in plain
    with speaking("pl"):
        assert "2 z 3" in svg(Drawing(vote))
    monkeypatch.setattr(rk.limits, "boxes", 2)
    with pytest.raises(rk.TooLarge):
        svg(Drawing(vote))

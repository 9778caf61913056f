"""A scene as a PNG, straight from matplotlib's renderer: a figure with axes is far slower."""

import struct
import warnings
import zlib

import numpy as np
from matplotlib.backends.backend_agg import RendererAgg
from matplotlib.colors import to_rgba
from matplotlib.font_manager import FontProperties
from matplotlib.path import Path
from matplotlib.transforms import Affine2D

from relkit.show.font import FONT
from relkit.show.layouts import MARGIN, screen_width
from relkit.show.scene import WHITE, Label, Line, Scene, rectangle

_DPI, _MOST_PIXELS, _LONGEST_SIDE = 192, 24e6, 32000


def png_of(scene: Scene) -> tuple[bytes, int]:
    """The image, and its width on the screen."""
    left, top, width, height = scene.extent(MARGIN)
    dpi = min(
        _DPI, 72 * (_MOST_PIXELS / width / height) ** 0.5, 72 * _LONGEST_SIDE / max(width, height)
    )
    across, down = (max(1, int(side / 72 * dpi)) for side in (width, height))
    renderer = RendererAgg(across, down, dpi)
    to_pixels = Affine2D().translate(-left, -top - height).scale(dpi / 72, -dpi / 72)

    paper = rectangle((left - 9, top - 9), (left + width + 9, top + height + 9))
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")
        for item in [Line(paper, WHITE, fill=WHITE), *scene.items]:
            if isinstance(item, Line) and item.points:
                _line(renderer, item, to_pixels)
            elif isinstance(item, Label) and item.text:
                _label(renderer, item, to_pixels)
    channels = 1 if _is_grey(scene) else 3
    pixels = np.asarray(renderer.buffer_rgba())[..., :channels]
    return _encoded(pixels, dpi), screen_width(scene)


def _line(renderer: RendererAgg, line: Line, to_pixels: Affine2D) -> None:
    pen = renderer.new_gc()
    pen.set_foreground(line.colour)
    pen.set_linewidth(line.width)
    pen.set_joinstyle("round")
    pen.set_capstyle("butt" if line.dashes else "projecting")
    if line.dashes:
        pen.set_dashes(0, line.dashes)
    if line.fill:
        outline = Path([*line.points, line.points[0]], closed=True)
        renderer.draw_path(pen, outline, to_pixels, to_rgba(line.fill))
    else:
        renderer.draw_path(pen, Path(line.points), to_pixels)


def _label(renderer: RendererAgg, label: Label, to_pixels: Affine2D) -> None:
    pen = renderer.new_gc()
    pen.set_foreground(label.colour)
    text, font = label.text.replace("\n", " "), FontProperties(family=[FONT], size=label.size)
    half = renderer.get_text_width_height_descent(text, font, ismath=False)[0] / 2
    x, y = to_pixels.transform(label.foot)
    x, y = (x, y - half) if label.turned else (x - half, y)
    renderer.draw_text(pen, x, renderer.height - y, text, font, 90 * label.turned)


def _is_grey(scene: Scene) -> bool:
    lines = [item for item in scene.items if isinstance(item, Line)]
    colours = {item.colour for item in scene.items if isinstance(item, Line | Label)}
    colours |= {line.fill for line in lines if line.fill}
    return all(len(set(to_rgba(colour)[:3])) == 1 for colour in colours)


def _encoded(pixels: np.ndarray, dpi: float) -> bytes:
    """Pillow would try several filters on each row, which is slow and gains a diagram nothing."""
    down, across, channels = pixels.shape
    rows = np.zeros((down, 1 + across * channels), np.uint8)  # each opens with 0, for no filter
    for channel in range(channels):
        rows[:, 1 + channel :: channels] = pixels[..., channel]
    kind = 0 if channels == 1 else 2  # grey, or red, green and blue
    per_metre = round(dpi / 0.0254)
    chunks = [
        b"IHDR" + struct.pack(">IIBBBBB", across, down, 8, kind, 0, 0, 0),
        b"pHYs" + struct.pack(">IIB", per_metre, per_metre, 1),
        b"IDAT" + zlib.compress(rows.data),
        b"IEND",
    ]
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        for chunk in chunks
    )

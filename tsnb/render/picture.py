"""A figure as a small, sharp PNG."""

from __future__ import annotations

import io
import warnings
from dataclasses import dataclass
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from matplotlib.figure import Figure

CSS_DPI = 100
DENSITY = 2


@dataclass(frozen=True)
class Picture:
    """PNG bytes, and the size in CSS pixels at which to show them."""

    png: bytes
    width: int
    height: int


def to_picture(figure: Figure) -> Picture:
    """The figure at twice the screen's density. A palette makes it a quarter of the size, which notebooks feel."""
    from matplotlib.backends.backend_agg import FigureCanvasAgg
    from PIL import Image

    dpi = figure.dpi
    figure.set_dpi(CSS_DPI * DENSITY)
    canvas = FigureCanvasAgg(figure)
    try:
        with warnings.catch_warnings():
            # A name in a script that the font lacks is drawn as boxes; the report's text has it in full.
            warnings.filterwarnings("ignore", "Glyph .* missing from|Matplotlib currently does not support")
            canvas.draw()  # type: ignore[no-untyped-call]
    finally:
        figure.set_dpi(dpi)
    pixels = canvas.buffer_rgba()  # type: ignore[no-untyped-call]
    image = Image.frombuffer("RGBA", (pixels.shape[1], pixels.shape[0]), pixels, "raw", "RGBA", 0, 1).convert("RGB")
    image = image.quantize(96, Image.Quantize.FASTOCTREE, dither=Image.Dither.NONE)
    # The octree averages near-whites into the background, which would leave it faintly grey.
    palette = image.getpalette() or []
    colours = [palette[i : i + 3] for i in range(0, len(palette), 3)]
    image.putpalette([part for colour in colours for part in ([255] * 3 if min(colour) > 250 else colour)])
    buffer = io.BytesIO()
    image.save(buffer, "PNG")
    return Picture(buffer.getvalue(), image.width // DENSITY, image.height // DENSITY)

"""The picture of a panel."""

from __future__ import annotations

from typing import TYPE_CHECKING

import ipywidgets as w

from tsnb.panels.controls import Kit
from tsnb.render.picture import Picture, to_picture

if TYPE_CHECKING:
    from matplotlib.figure import Figure


class Screen:
    """An image of fixed shape whose bytes are swapped, so that nothing moves. It shrinks to fit a narrow page."""

    def __init__(self, kit: Kit, width: int, height: int) -> None:
        self.widget = kit.own(w.Image(format="png", width=width, height=height), "tsnb-picture")

    def show(self, figure: Figure) -> Picture:
        """Draw `figure`, and return its picture."""
        picture = to_picture(figure)
        self.swap(picture.png)
        return picture

    def swap(self, png: bytes) -> None:
        """Show a picture that is drawn already."""
        self.widget.value = png

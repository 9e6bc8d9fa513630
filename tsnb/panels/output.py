"""A panel as a notebook's output: a live view, and a still that outlasts the kernel.

One bundle holds both for most front ends. JupyterLab, though, always prefers the widget view of a trusted output, and
prints "model not found" once the kernel has gone. So it gets the two as separate outputs, and CSS shows one of them.
"""

from __future__ import annotations

import asyncio
import base64
import builtins
from collections.abc import Callable
from typing import Any

from tsnb.panels.style import STILL
from tsnb.render.blocks import Chart, Report
from tsnb.render.display import Bundle
from tsnb.render.html import to_html
from tsnb.render.picture import Picture
from tsnb.render.text import to_text

VIEW = "application/vnd.jupyter.widget-view+json"
_REST = 0.6


def view_of(widget: Any) -> dict[str, Any]:
    """The part of a bundle that names a live widget."""
    return {VIEW: {"version_major": 2, "version_minor": 0, "model_id": widget.model_id}}


def still_of(report: Report, paint: Callable[[Chart], Picture]) -> Bundle:
    """The report as text, HTML and its first picture."""
    pictures: list[Picture] = []

    def keep(chart: Chart) -> Picture:
        pictures.append(paint(chart))
        return pictures[-1]

    html = f'<style>{STILL}</style>\n<div class="tsnb-still">\n{to_html(report, keep)}\n</div>'
    data = {"text/plain": to_text(report), "text/html": html}
    if not pictures:
        return data, {}
    data["image/png"] = base64.b64encode(pictures[0].png).decode()
    return data, {"image/png": {"width": pictures[0].width, "height": pictures[0].height}}


def in_jupyterlab() -> bool:
    """Whether JupyterLab or Notebook 7 is running the cell: only they list deleted cells in a request."""
    shell = vars(builtins).get("get_ipython", lambda: None)()
    request = getattr(shell, "parent_header", None) or {}
    return "deletedCells" in (request.get("metadata") or {})


class Stills:
    """The stills that JupyterLab holds of one panel, brought up to date once the controls come to rest."""

    def __init__(self) -> None:
        self._handles: list[Any] = []
        self._turn = 0

    def show(self, widget: Any, still: Bundle) -> None:
        """Add the view and its still to the cell's output."""
        display = vars(builtins)["display"]
        display(view_of(widget), raw=True)
        self._handles.append(display(still[0], metadata=still[1], raw=True, display_id=True))

    def renew_soon(self, make: Callable[[], Bundle]) -> None:
        """Replace the stills, unless this is called again within a moment."""
        self._turn += 1
        if not self._handles:
            return
        try:
            asyncio.get_running_loop().call_later(_REST, self._renew, self._turn, make)
        except RuntimeError:
            self._renew(self._turn, make)

    def forget(self) -> None:
        """Leave the stills as they are from now on."""
        self._turn += 1
        self._handles.clear()

    def _renew(self, turn: int, make: Callable[[], Bundle]) -> None:
        if turn == self._turn:
            data, metadata = make()
            for handle in self._handles:
                handle.update(data, metadata=metadata, raw=True)

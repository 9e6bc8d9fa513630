"""Labelled controls and boxes that look alike on ipywidgets 7.7 and 8, and a record of them for closing."""

from __future__ import annotations

import math
from collections.abc import Sequence
from typing import Any

import ipywidgets as w

from tsnb.render.escape import for_html


class Kit:
    """Makes a panel's widgets. ipywidgets keeps a widget alive until it is closed, so the kit remembers them all."""

    def __init__(self, label_width: int = 78) -> None:
        self._made: list[Any] = []
        self._label = {"description_width": f"{label_width}px"}

    def own(self, widget: Any, *classes: str) -> Any:
        """`widget` with those CSS classes, to be closed with the rest."""
        self._made.append(widget)
        for name in classes:
            widget.add_class(name)
        return widget

    def slider(
        self, label: str, value: float, low: float, high: float, step: float = 0.01, *, live: bool = False
    ) -> Any:
        """A slider, of whole numbers if `step` is an int. Unless `live`, it reports only when released."""
        kind = w.IntSlider if isinstance(step, int) else w.FloatSlider
        return self._labelled(kind, label, value=value, continuous_update=live, **_track(value, low, high, step))

    def number(self, label: str, value: int, low: int, high: int) -> Any:
        """A box for a whole number, which the arrow keys step."""
        return self._labelled(w.BoundedIntText, label, value=value, min=min(low, value), max=max(high, value))

    def menu(self, label: str, options: Sequence[Any], value: Any) -> Any:
        """A drop-down list. An option is a value, or a pair of its label and its value."""
        return self._labelled(w.Dropdown, label, options=list(options), value=value)

    def text(self, label: str, value: str = "", placeholder: str = "") -> Any:
        """A line of text, reported on Enter or on leaving it."""
        return self._labelled(w.Text, label, value=value, placeholder=placeholder, continuous_update=False)

    def check(self, label: str, value: bool = False) -> Any:
        """A tick box."""
        return self.own(w.Checkbox(value=value, description=label, indent=False), "tsnb-control")

    def button(self, label: str, tip: str = "", *, primary: bool = False) -> Any:
        """A button; the `primary` one stands out."""
        button = w.Button(description=label, tooltip=tip or label, button_style="primary" if primary else "")
        return self.own(button, "tsnb-button")

    def toggle(self, label: str, tip: str = "") -> Any:
        """A button that stays down."""
        return self.own(w.ToggleButton(description=label, tooltip=tip or label), "tsnb-button")

    def html(self, markup: str = "", *classes: str) -> Any:
        """Markup, in which the caller has escaped the user's text."""
        return self.own(w.HTML(markup), "tsnb-html", *classes)

    def heading(self, text: str) -> Any:
        """A small heading over a group of controls."""
        return self.html(for_html(text), "tsnb-heading")

    def row(self, children: Sequence[Any], *classes: str) -> Any:
        """Widgets side by side."""
        return self.own(w.HBox(list(children)), "tsnb-row", *classes)

    def column(self, children: Sequence[Any], *classes: str) -> Any:
        """Widgets one above another."""
        return self.own(w.VBox(list(children)), "tsnb-column", *classes)

    def close(self) -> None:
        """Close every widget, the boxes first, with its layout and its style."""
        while self._made:
            widget = self._made.pop()
            parts = [getattr(widget, name) for name in ("layout", "style") if widget.has_trait(name)]
            for each in (widget, *parts):
                each.close()

    def _labelled(self, kind: Any, label: str, **traits: Any) -> Any:
        # Without a tooltip, ipywidgets 8 gives a label the tooltip "null". Version 7 has no such trait.
        tip = {"tooltip": label} if hasattr(kind, "tooltip") else {}
        return self.own(kind(description=label, style=self._label, **tip, **traits), "tsnb-control")


def set_visible(widget: Any, visible: bool) -> None:
    """Show or hide a widget, which takes no room when hidden."""
    widget.layout.display = None if visible else "none"


def reset_slider(slider: Any, value: float, low: float, high: float, step: float = 0.01) -> None:
    """Give a slider a value and a range, which is widened to hold the value."""
    track = _track(value, low, high, step)
    with slider.hold_sync():
        slider.min, slider.max = min(slider.min, track["min"]), max(slider.max, track["max"])
        slider.value = value
        for name, setting in track.items():
            setattr(slider, name, setting)


def slider_value(slider: Any, current: float) -> float:
    """What a slider says, or `current` if it says only that, rounded.

    A browser moves a value that lies between two steps onto one, and reports it as the user's. It also gives
    0.30000000000000004, where a unit root must be exact.
    """
    return current if abs(slider.value - current) <= 0.501 * slider.step else round(float(slider.value), 9)


def _track(value: float, low: float, high: float, step: float) -> dict[str, Any]:
    """A range that holds `value`, with steps fine enough to land on it, or to within a thousandth."""
    if isinstance(step, int):
        low, high = min(low, value), max(high, value)
        return {"min": low, "max": high, "step": math.gcd(step, int(value - low))}
    low, high = (low if value >= low else math.floor(value)), (high if value <= high else math.ceil(value))
    step = next((size for size in (step, 0.01) if abs(math.remainder(value - low, size)) < 1e-9), 0.001)
    return {"min": float(low), "max": float(high), "step": step, "readout_format": ".2f" if step >= 0.01 else ".3f"}

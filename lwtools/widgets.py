"""A slider that redraws a figure."""

import base64
import html
from collections.abc import Callable
from typing import Any

import ipywidgets

from lwtools.plots import Picture


class Explorer(ipywidgets.VBox):
    """Shows ``draw(value)``, a `plots.figure`, for the value of a slider from ``low`` to ``high``.

    It redraws while the slider is dragged. No figures queue up: while the kernel is busy, the browser
    keeps only the newest value. Give each panel an ``xlim`` and a ``ylim``, so that its axes stay still.
    """

    def __init__(
        self, draw: Callable[[float], Picture], name: str, low: float, high: float, value: float
    ) -> None:
        self.draw = draw
        self.slider = ipywidgets.FloatSlider(
            value, min=low, max=high, step=(high - low) / 100, description=name, readout_format=".3g"
        )
        self.slider.layout.width = "60%"
        self.image = ipywidgets.Image(layout={"align_self": "flex-start"})
        self.message, self.caption = ipywidgets.HTML(), ipywidgets.HTML()
        super().__init__([self.slider, self.message, self.image, self.caption])
        self.slider.observe(self._redraw, "value")
        self._redraw()

    def _redraw(self, _change: Any = None) -> None:
        try:
            picture = self.draw(self.slider.value)
        except ValueError as error:  # JupyterLab would hide it in a log, and leave the old figure up
            self.image.value, self.message.value = b"", html.escape(str(error))
            return
        self.image.value, self.message.value = base64.b64decode(picture.data["image/png"]), ""
        self.caption.value = f"<b>Figure.</b> {html.escape(picture.caption)}"

    def __repr__(self) -> str:
        return f"A slider for {self.slider.description}: run this cell in JupyterLab to move it."

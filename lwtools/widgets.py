"""A slider that redraws a figure."""

import base64
import html
from collections.abc import Callable
from typing import Any

import ipywidgets

from lwtools.show import Output


class Explorer(ipywidgets.VBox):
    """Shows ``draw(value)``, a `plots.figure`, for the value of a slider from ``low`` to ``high``."""

    def __init__(
        self, draw: Callable[[float], Output], name: str, low: float, high: float, value: float
    ) -> None:
        self.draw = draw
        self.slider = ipywidgets.FloatSlider(
            value, min=low, max=high, step=(high - low) / 100, description=name, readout_format=".3g"
        )
        self.slider.continuous_update = False  # a drag would queue more figures than can be drawn
        self.slider.layout.width = "60%"
        self.image, self.message = ipywidgets.Image(layout={"align_self": "flex-start"}), ipywidgets.HTML()
        super().__init__([self.slider, self.message, self.image])
        self.slider.observe(self._redraw, "value")
        self._redraw()

    def _redraw(self, _change: Any = None) -> None:
        try:
            self.image.value, self.message.value = (
                base64.b64decode(self.draw(self.slider.value).data["image/png"]),
                "",
            )
        except ValueError as error:  # JupyterLab would hide it in a log, and leave the old figure up
            self.image.value, self.message.value = b"", html.escape(str(error))

    def __repr__(self) -> str:
        return f"A slider for {self.slider.description}: run this cell in JupyterLab to move it."

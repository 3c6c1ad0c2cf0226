"""What stands for a widget once its kernel has gone: the picture that it showed, and its words."""

import html
import re
from collections.abc import Iterator
from typing import Any

from nbformat import NotebookNode, from_dict

VIEW = "application/vnd.jupyter.widget-view+json"
STATE = "application/vnd.jupyter.widget-state+json"
NO_WIDGET = "Run this notebook in JupyterLab to use the sliders."

Model = dict[str, Any]


def retire_widgets(node: NotebookNode) -> None:
    """Left as it is, a widget without its kernel would show only an error."""
    models = node.metadata.pop("widgets", {}).get(STATE, {}).get("state", {})
    for cell in node.cells:
        for output in cell.get("outputs", []):
            if VIEW in output.get("data", {}):
                parts = list(_parts(output.data[VIEW]["model_id"], models))
                words = " ".join(filter(None, [*map(_words, parts), NO_WIDGET]))
                picture = output.data.get("image/png") or next(filter(None, map(_picture, parts)), "")
                output.data = from_dict({"text/plain": words} | ({"image/png": picture} if picture else {}))


def _parts(model_id: str, models: dict[str, Model]) -> Iterator[Model]:
    """A widget, and then all those inside it."""
    if model := models.get(model_id):
        yield model
        for child in model["state"].get("children", []):
            yield from _parts(child.removeprefix("IPY_MODEL_"), models)


def _words(model: Model) -> str:
    markup = model["state"].get("value", "") if model["model_name"] == "HTMLModel" else ""
    return html.unescape(re.sub(r"<[^>]*>", "", markup))


def _picture(model: Model) -> str:
    """The PNG, in base64, of an Image or an Output widget; or nothing."""
    state = model["state"]
    found = [output.get("data", {}).get("image/png") for output in state.get("outputs", [])]
    if model["model_name"] == "ImageModel" and state.get("format") == "png":
        found += [buffer["data"] for buffer in model.get("buffers", [])]
    return next(filter(None, found), "")

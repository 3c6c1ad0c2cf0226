"""What stands for a widget once its kernel has gone: the picture that it showed, and a line of text."""

from typing import Any

from nbformat import NotebookNode, from_dict

VIEW = "application/vnd.jupyter.widget-view+json"
STATE = "application/vnd.jupyter.widget-state+json"
NO_WIDGET = "Run this notebook in JupyterLab to use the sliders."


def retire_widgets(node: NotebookNode) -> None:
    """Left as it is, a widget without its kernel would show only an error."""
    models = node.metadata.pop("widgets", {}).get(STATE, {}).get("state", {})
    for cell in node.cells:
        for output in cell.get("outputs", []):
            if VIEW in output.get("data", {}):
                picture = output.data.get("image/png") or _picture(output.data[VIEW]["model_id"], models)
                output.data = from_dict(
                    {"text/plain": NO_WIDGET} | ({"image/png": picture} if picture else {})
                )


def _picture(model_id: str, models: dict[str, Any]) -> str:
    """The first PNG, in base64, in a widget or its children; or nothing."""
    model = models.get(model_id, {})
    state = model.get("state", {})
    found = [output.get("data", {}).get("image/png") for output in state.get("outputs", [])]
    if model.get("model_name") == "ImageModel" and state.get("format") == "png":
        found += [buffer["data"] for buffer in model.get("buffers", [])]
    found += [_picture(child.removeprefix("IPY_MODEL_"), models) for child in state.get("children", [])]
    return next(filter(None, found), "")

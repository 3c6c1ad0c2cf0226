"""An executed notebook as a page that needs no kernel, and no network but for MathJax."""

import functools
import html
import re
import threading
import warnings
from collections.abc import Collection
from pathlib import Path
from urllib.parse import unquote

from nbconvert import HTMLExporter
from nbformat import NotebookNode

WIDGET = "application/vnd.jupyter.widget-view+json"
NO_WIDGET = "Run this notebook in JupyterLab to use the sliders."
RELATIVE_LINK = re.compile(r'(<a\b[^>]*?) href="(?![a-zA-Z][\w+.-]*:|#|//)([^"#]*)([^"]*)"')
_one_at_a_time = threading.Lock()  # a Dask worker's threads share the exporter, which keeps state


def retire_widgets(node: NotebookNode) -> None:
    """Put a line of text where a widget stood: without its kernel it shows only an error."""
    node.metadata.pop("widgets", None)
    for cell in node.cells:
        for output in cell.get("outputs", []):
            if WIDGET in output.get("data", {}):
                output.data = {"text/plain": NO_WIDGET}


def to_html(node: NotebookNode, name: str, siblings: Collection[str]) -> str:
    """Links to ``siblings`` lead to their pages. Other relative links would lead nowhere, and become text."""

    def relink(match: re.Match[str]) -> str:
        tag, target, fragment = match.groups()
        stem = target.removeprefix("./").removesuffix(".ipynb")
        return f'{tag} href="{stem}.html{fragment}"' if unquote(html.unescape(stem)) in siblings else tag

    with _one_at_a_time, warnings.catch_warnings(action="ignore"):
        page, _ = _exporter().from_notebook_node(node, {"metadata": {"name": name}})
    return RELATIVE_LINK.sub(relink, page)


@functools.cache
def _exporter() -> HTMLExporter:
    exporter = HTMLExporter(template_file=str(Path(__file__).parent / "templates" / "notebook.html.j2"))
    exporter.log.setLevel("ERROR")  # it warns of every image without alternative text
    return exporter

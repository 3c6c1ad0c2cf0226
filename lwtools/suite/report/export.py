"""An executed notebook as a page that needs no kernel, no script and no network."""

import html
import itertools
import re
from collections.abc import Sequence
from urllib.parse import unquote

from nbconvert.filters import ansi2html
from nbformat import NotebookNode
from pygments import highlight
from pygments.formatters import HtmlFormatter
from pygments.lexers import PythonLexer

from lwtools.suite.notebooks import title
from lwtools.suite.report.pages import templates
from lwtools.suite.report.typeset import Typesetter
from lwtools.suite.runs import Failure
from lwtools.suite.sliders import NO_WIDGET

RELATIVE_LINK = re.compile(r'(<a\b[^>]*?) href="(?![a-zA-Z][\w+.-]*:|#|//)([^"#]*)([^"]*)"')
PAPERMILL_BANNER = "papermill-error-cell-tag"  # the page has its own, which also knows of other failures
LEXER, FORMATTER = PythonLexer(), HtmlFormatter(nowrap=True)


def to_html(
    node: NotebookNode,
    name: str,
    siblings: Sequence[str] = (),
    index: str = "index.html",
    failure: Failure | None = None,
) -> str:
    """The page, which links to the ``index`` and to the ``siblings`` before and after ``name``."""
    cells = [cell for cell in node.cells if PAPERMILL_BANNER not in cell.metadata.get("tags", [])]
    groups = [(folded, list(group)) for folded, group in itertools.groupby(cells, _is_solution)]
    tools = {"typeset": Typesetter(), "highlight": _highlight, "ansi": ansi2html, "caption": _caption}
    body = templates().get_template("cells.html.j2").render(groups=groups, failure=failure, **tools)
    place = siblings.index(name) if name in siblings else 0
    around = {"before": siblings[:place][-1:], "after": siblings[place + 1 :][:1], "index": index}
    return (
        templates()
        .get_template("notebook.html.j2")
        .render(
            title=title(node) or name,
            cells=_relink(body, siblings),
            failure=failure,
            code_style="\n".join(FORMATTER.get_token_style_defs(".highlight")),
            **around,
        )
    )


def _is_solution(cell: NotebookNode) -> bool:
    return "solution" in cell.metadata.get("tags", [])


def _caption(output: NotebookNode, cell: NotebookNode) -> str:
    """The words under a picture, unless its cell displays them too."""
    if (plain := output.data.get("text/plain", "")).endswith(NO_WIDGET):
        return plain
    record = output.metadata.get("lwtools")
    caption = str(record.get("caption") or "") if isinstance(record, dict) else ""
    words = [other.get("data", {}).get("text/markdown", "") for other in cell.outputs if other is not output]
    return "" if any(caption in html.unescape(text) for text in words) else caption


def _relink(page: str, siblings: Sequence[str]) -> str:
    """Links to ``siblings`` lead to their pages. Other relative links would lead nowhere, and become text."""

    def relink(match: re.Match[str]) -> str:
        tag, target, fragment = match.groups()
        stem = target.removeprefix("./").removesuffix(".ipynb")
        return f'{tag} href="{stem}.html{fragment}"' if unquote(html.unescape(stem)) in siblings else tag

    return RELATIVE_LINK.sub(relink, page)


def _highlight(source: str) -> str:
    return highlight(source, LEXER, FORMATTER)

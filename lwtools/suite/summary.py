"""A sweep's runs as one table: results.csv, and the index page that shows it under the plot."""

import csv
import io
import re
from collections.abc import Sequence

from lwtools.suite.report.pages import by_text, render
from lwtools.suite.runs import Record, as_text, encode

FILES = ("results.csv", "summary.png", "index.html")
NUMBER = re.compile(r"[+-]?(\d+\.?\d*|\.\d+)([eE][+-]?\d+)?|-inf")


def files(notebook: str, runs: Sequence[Record], planned: int = 0) -> dict[str, bytes]:
    """The content of `FILES`. ``planned`` is the size of the grid, if ``runs`` is only a part of it."""
    from lwtools.suite.report.plot import summary_plot  # matplotlib loads only once the runs are done

    names = list(runs[0]["parameters"])
    results = list(dict.fromkeys(name for run in runs for name in run["results"]))
    # A notebook may hand its parameters back among its results; once is enough.
    results = [name for name in results if not all(_repeats(run, name) for run in runs)]
    pages = [
        next((f"{r['folder']}/{file}" for file in r["files"] if file.endswith(".html")), "") for r in runs
    ]
    index = render(
        "sweep.html.j2",
        notebook=notebook,
        runs=runs,
        names=names,
        results=results,
        pages=pages,
        planned=planned,
        notices=by_text(notice for run in runs for notice in notices(run)),
    )
    contents = (_csv(runs, names, results, pages), summary_plot(runs, names, results), index)
    return dict(zip(FILES, contents, strict=True))


def notices(run: Record) -> list[Record]:
    return run.get("notices", [])  # lwtools 0.1 stored none


def _repeats(run: Record, name: str) -> bool:
    return name in run["parameters"] and run["results"].get(name) in (None, run["parameters"][name])


def _csv(runs: Sequence[Record], names: list[str], results: list[str], pages: list[str]) -> bytes:
    own = ["status", "error", "page", "notices"]
    header = [f"parameter_{name}" if name in own else name for name in names]
    header += [f"result_{name}" if name in names + own else name for name in results]
    rows: list[list[object]] = [[*header, *own]]
    for run, page in zip(runs, pages, strict=True):
        values = [*(run["parameters"][name] for name in names), *map(run["results"].get, results)]
        told = " ".join(dict.fromkeys(notice["text"] for notice in notices(run)))
        rows.append([*values, "failed" if run["error"] else "ok", run["error"], page, told])
    text = io.StringIO()
    csv.writer(text).writerows(map(_cell, row) for row in rows)
    return encode(text.getvalue())


def _cell(value: object) -> str:
    """An apostrophe goes before text that a spreadsheet would take for a formula."""
    text = "" if value is None else as_text(value)
    is_formula = text.lstrip().startswith(("=", "+", "-", "@")) and not NUMBER.fullmatch(text)
    return "'" + text if is_formula else text

"""Text and tables in a notebook. A record in an output's metadata hands the same result to the report."""

import math
import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from decimal import Context, Decimal
from typing import Any

NOISE = 1e-10  # smaller numbers are rounding, and their digits differ from machine to machine


def escaped(text: object) -> str:
    """Markdown that shows ``text`` as it is, whatever a user put into it."""
    plain = " ".join(str(text).split()).replace("&", "&amp;").replace("<", "&lt;")
    plain = re.sub(r"[\\`*\[\]|~#]|(?<![^\W_])_|_(?![^\W_])", lambda match: f"&#{ord(match[0])};", plain)
    return plain.replace("$", "<span>&#36;</span>")  # alone in an element, it opens no formula


def shown(value: Any, digits: int = 4) -> str:
    """A value as text, with only digits that are the same on every machine."""
    if isinstance(value, complex):
        real, imag = (0.0 if abs(part) < NOISE else part for part in (value.real, value.imag))
        return f"{real:.{digits}g}" + (f" {'+-'[int(imag < 0)]} {abs(imag):.{digits}g}j" if imag else "")
    if isinstance(value, float):
        return f"< {NOISE:g}" if abs(value) < NOISE else f"{value:.{digits}g}"
    return (
        {"True": "yes", "False": "no", "None": "-"}.get(str(value), str(value))
        if not isinstance(value, str)
        else value
    )


def rounded(value: float, digits: int, direction: str) -> Decimal:
    """``value`` to that many digits, rounded in a ``decimal`` direction: a margin rounded up is not safe."""
    return Context(prec=digits, rounding=direction).create_decimal(repr(float(value)))


def cut(value: float, decimals: int) -> str:
    """``value`` cut, not rounded, to that many decimals."""
    return f"{math.floor(value * 10**decimals + 1e-9) / 10**decimals:.{decimals}f}"


def delay_text(tau: float) -> str:
    """A safe delay to six digits, never rounded up."""
    if not 0 < tau < math.inf:
        return "infinite" if tau else "0"
    return cut(tau, max(5 - math.floor(math.log10(tau)), 0))


def margin_text(margin: Any) -> str:
    """A margin, as a bracket if it is not exact."""
    low = delay_text(margin.tau)
    return low if margin.exact else f"{low} to {margin.upper * (1 + 1e-5):.6g} (not exact)"


def markdown_table(columns: Sequence[object], rows: Iterable[Sequence[object]]) -> str:
    lines = [
        [escaped(cell) for cell in columns],
        [":--"] * len(columns),
        *([escaped(c) for c in row] for row in rows),
    ]
    return "\n".join(f"| {' | '.join(line)} |" for line in lines)


@dataclass(frozen=True, repr=False)
class Output:
    """Something for a notebook to display: end a cell with it."""

    data: dict[str, Any]
    record: dict[str, Any] | None = None

    def _repr_mimebundle_(self, **_: Any) -> tuple[dict[str, Any], dict[str, Any]]:
        return dict(self.data), {"lwtools": self.record} if self.record else {}

    def __repr__(self) -> str:
        return str(self.data["text/plain"])


def attempt(compute: Callable[..., Any], *arguments: Any) -> Any:
    """The result, or the ValueError that says why there is none, so that the rest of a report can go on."""
    try:
        return compute(*arguments)
    except ValueError as error:
        return error


def say(*paragraphs: str) -> Output:
    """Plain sentences."""
    return Output({"text/markdown": "\n\n".join(escaped(p) for p in paragraphs if p), "text/plain": "<text>"})


def table(
    columns: Sequence[object],
    rows: Iterable[Sequence[Any]],
    *,
    digits: int = 4,
    id: str = "",
    title: str = "",
    note: str = "",
) -> Output:
    """A table. With an ``id``, the report shows it too."""
    head, cells = [str(c) for c in columns], [[shown(value, digits) for value in row] for row in rows]
    parts = [title and f"**{escaped(title)}**", markdown_table(head, cells), escaped(note)]
    record = {"kind": "table", "id": id, "title": title, "columns": head, "rows": cells, "note": note}
    return Output(
        {"text/markdown": "\n\n".join(filter(None, parts)), "text/plain": "<table>"}, record if id else None
    )


def results(**values: Any) -> Output:
    """Named results, which a sweep gathers as the columns of results.csv."""
    plain = {name: value.item() if hasattr(value, "item") else value for name, value in values.items()}
    strict = {k: str(v) if isinstance(v, float) and not math.isfinite(v) else v for k, v in plain.items()}
    return Output(
        table(["result", "value"], plain.items(), digits=8).data, {"kind": "values", "values": strict}
    )

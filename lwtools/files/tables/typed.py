"""Matrices typed as in MATLAB or Python. The text is matched against patterns, never run."""

import re

from lwtools.files.tables.cells import Row, Table

_WRAPPERS = r"(?:(?:\w+\.)*(?:array|asarray|matrix|sparse|full|double|tensor)\(\s*['\"]?)?"
_START = re.compile(rf"(?:^|(?<=;))[ \t]*(?:([\w.]{{1,99}})[ \t]*=\s*)?{_WRAPPERS}(?=\[)", re.M)
_END = re.compile(r"['\"]?(?:\s*,\s*(?:dtype\s*=\s*)?[\w.'\"]+)?(?:\s*\))?[ \t]*(?:;|$)", re.M)
_STRINGS_OR_COMMENT = re.compile(r"""("[^"\n]{0,99}"|(?<![\w\])])'[^'\n]{0,99}')|[#%].*""")
_TOKEN = re.compile(r"""\.\.\..*\n|"[^"\n]*"|'[^'\n]*'|[][();\n]|[^][();,\s]+""")


def is_typed(text: str) -> bool:
    """Whether a bracket opens a matrix, and not a title or a name such as ``[1]``."""
    for start in _START.finditer(text := _uncommented(text[:20_000])):
        opening = text[start.end() : start.end() + 200]
        if start[0].strip() or re.match(r"\[\s*([\[(]|\.\.\.|[-+.\d]+[eE]?[-+\d]*[\s,;/])", opening):
            return True
    return bool(re.search(r"^\w+ *=[^\n\[]{0,99}\[", text, re.M))


def literals(text: str) -> dict[str, Table]:
    """The table that is assigned to each variable."""
    text, tables, at = _uncommented(text), dict[str, Table](), 0
    while start := _START.search(text, at):
        name = start[1] or f"matrix {len(tables) + 1}"
        rows, at = _rows(text, start.end())
        changed = re.compile(rf"(?:^|;)[ \t]*{re.escape(name)}\b[^=\n;]{{0,99}}=(?!=)", re.M).search(text, at)
        wrapped = "(" in start[0]
        end = _END.match(text, at) if wrapped or text[at : at + 1] not in ("'", '"') else None
        if changed or not end:
            line = text.count("\n", 0, changed.end() if changed else at) + 1
            raise ValueError(
                f"line {line} computes with the matrix, and no code is run. Write out the result."
            )
        tables[name] = Table(rows, decimal=".")
        if re.compile(rf"=[^\n;]{{0,99}}\b{re.escape(name)}\b").search(text, at):
            tables[name].notices.append(f"Read {name} as it is typed; the code that uses it is not run.")
    if not tables:
        raise ValueError(
            "this is not a plain matrix, and no code is run. Type it as [0 1; 1 0] or [[0, 1], [1, 0]]."
        )
    return tables


def _uncommented(text: str) -> str:
    text = re.sub(r"(?ms)^%\{[ \t]*$.*?(?:^%\}|\Z)", lambda block: "\n" * block[0].count("\n"), text)
    return _STRINGS_OR_COMMENT.sub(lambda found: found[1] or "", text)


def _rows(text: str, start: int) -> tuple[list[Row], int]:
    """The rows between the bracket at ``start`` and its partner, and where they end."""
    line = first = text.count("\n", 0, start) + 1
    rows, depth = [Row(line, [])], 0
    for found in _TOKEN.finditer(text, start):
        token = found[0]
        line += token.endswith("\n")
        depth += (token in ("[", "(")) - (token in ("]", ")"))
        if depth == 0:
            return [row for row in rows if row.cells], found.end()
        # Inside an inner bracket, a new line only wraps a long row.
        if token in ("[", "(", "]", ")", ";") or (token == "\n" and depth == 1):
            rows.append(Row(line, []))
        elif token in ("-", "+", "*", "/"):
            raise ValueError(f"line {line} holds arithmetic, and no code is run. Write out the result.")
        elif not token.endswith("\n"):
            rows[-1].cells.append(token.strip("'\""))
    raise ValueError(f"the bracket on line {first} never closes. Close it, or save the whole matrix again.")

"""Edge lists and edge tables: one link a row."""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import chain, combinations

import numpy as np

from lwtools.files.links import Links, Options, check_size, plural, some
from lwtools.files.tables.cells import SPREADSHEET_ERROR, Row, Table, padded
from lwtools.files.tables.headers import (
    INDEX,
    comment_words,
    counts,
    index_columns,
    named_ends,
    named_weight,
    usual_width,
)
from lwtools.files.tables.text import integer, is_number, names

_ARROWS = {"->": False, "-->": False, "→": False, "--": True, "-": True, "<->": True}  # is the link mutual?
_TYPES = {"directed": False, "undirected": True, "mutual": True} | _ARROWS
_DECLARED = re.compile(
    r"^\W*(?:(sym|asym|bip)\s+\w+\s*$|(directed|undirected)(?:,| \w*graph| network|\s*$))", re.I
)


def is_declared(table: Table) -> bool:
    """Whether the comments mark an edge list, as KONECT's and SNAP's do."""
    pairs = [comment_words(comment)[:2] for _, comment in table.comments]
    named = any(named_ends(pair) or pair in (["i", "j"], ["u", "v"]) for pair in pairs)
    return named or _declared(table) in ("sym", "asym", "bip")


def from_edge_table(table: Table, header: list[str], rows: list[Row], options: Options) -> Links:
    rows = [row for row in rows if row.cells != header]
    if not rows:
        raise ValueError("the table has a header and no links. Give it one link a row.")
    check_size(entries=len(rows))
    columns, lines, notices = _columns(header, rows, options), [row.line for row in rows], list[str]()
    titles, indexes = header or [str(k + 1) for k in range(len(columns))], index_columns(header, rows)
    named = bool(header) and not counts(header[indexes:])  # pandas numbers the columns that have no names
    marks = next((k for k, cells in enumerate(columns) if all(c.lower() in _TYPES for c in cells)), None)
    weight = _chosen(header, len(columns), options.weight) if options.chose_weight else named_weight(header)
    late = None if options.delays is None else _chosen(header, len(columns), options.delays)
    free = [k for k in range(len(columns)) if k not in (weight, marks, late)]
    given = tuple(_chosen(header, len(columns), end) for end in options.ends or ())
    ends = given or named_ends(header) or _guessed_ends(columns, free[min(indexes, max(len(free) - 2, 0)) :])
    if weight in ends:
        raise ValueError("that column holds the ends of links. Name another with --weight.")
    if not (given or named_ends(header)):
        if options.format != "edges":
            _check_names({titles[k]: set(columns[k]) - {""} for k in ends})
        if header or list(ends) != free[:2]:
            notices.append(
                f"Took columns {titles[ends[0]]!r} and {titles[ends[1]]!r} for the ends of each link."
            )

    others = [k for k in free if k not in ends and not INDEX.fullmatch(titles[k])]
    if not named and weight is None and others and any(map(is_number, columns[others[0]])):
        weight = others.pop(0)
        if options.weight is not None:
            notices.append(f"Took column {titles[weight]} for the weights. --unweighted ignores it.")
    for k in others:
        cells = set(columns[k]) - {""}
        if not all(map(is_number, cells)):
            if not header and len(rows) == 1:
                raise ValueError(
                    f"line {lines[0]} is no link. Write one link a line: two names, then any weight."
                )
            if not header:
                notices.append(f"The text in column {k + 1} is not used. Names with spaces need quotes.")
        elif cells and options.weight == "weight":
            flag = f'"{titles[k]}"' if " " in titles[k] else titles[k]
            notices.append(f"The numeric column {titles[k]!r} is not used. --weight {flag} uses it.")
    if not header and table.delimiter and rows[0].cells == ["0", "1", "2"]:
        notices.append(f"Took line {lines[0]} for a link. If 0, 1, 2 only number the columns, remove it.")

    sources, targets = (columns[k] for k in ends)
    if _declared(table) == "bip":  # KONECT numbers each side from 1
        sources, targets = [f"left {cell}" for cell in sources], [f"right {cell}" for cell in targets]
    links = join(sources, targets, lines)
    links.notices[:0] = notices
    links.delays = None if late is None else table.weights(columns[late], lines)
    if (
        not header
        and not is_number(sources[0])
        and {sources[0], targets[0]}.isdisjoint(sources[1:] + targets[1:])
    ):
        links.if_apart = f" If line {lines[0]} is a header, call its columns source and target."
    if options.weight is not None and weight is not None and any(columns[weight]):
        links.w = table.weights(columns[weight], lines)
    if options.directed is not None:
        links.mutual = not options.directed
    elif marks is not None:
        links.mutual = [_TYPES[cell.lower()] for cell in columns[marks]]
    else:
        links.mutual = _declared(table) not in ("asym", "directed")
        links.notices += [] if _declared(table) else one_way(links)
    return links


def _declared(table: Table) -> str:
    found = next(filter(None, (_DECLARED.match(comment) for _, comment in table.comments)), None)
    return (found[1] or found[2]).lower() if found else ""


def _check_names(columns: dict[str, set[str]]) -> None:
    for title, cells in columns.items():
        if all(map(is_number, cells)) and None in map(integer, cells):
            raise ValueError(
                f"column {title!r} holds fractions, which are unlike names. Call two columns source and "
                "target, or use --format edges if they are names, or --format matrix."
            )


def _columns(header: list[str], rows: list[Row], options: Options) -> list[list[str]]:
    width = max(len(header) or usual_width(rows), 2)
    for line, cells in rows:
        # Without a header, only rows that lack just an ignored weight may differ in length.
        spare = (
            options.weight is None
            and len(cells) in (2, 3)
            and width in (2, 3)
            and all(map(is_number, cells[2:]))
        )
        if len(cells) < 2 or (any(cells[width:]) if header else len(cells) != width and not spare):
            raise ValueError(
                f"line {line} has {plural(len(cells), 'value')} ({some(cells)}) where {width} are "
                "expected. Give each link a source, a target and the same columns, "
                "and put quotes around names that hold a space or the delimiter."
            )
    rows = padded([Row(0, [""] * width), *rows])[1:]
    return [[row.cells[k] for row in rows] for k in range(width)]


def _chosen(header: list[str], width: int, column: object) -> int:
    wanted = str(column).strip()
    for titles, title in ((header, wanted), ([cell.casefold() for cell in header], wanted.casefold())):
        if title in titles:
            return titles.index(title)
    if (number := integer(wanted)) and 1 <= number <= width:
        return number - 1
    raise ValueError(
        f"there is no weight column {wanted!r} among {some(header, 20) or plural(width, 'column')}. "
        "Give --weight a column's name or its number from 1, or use --unweighted."
    )


def _guessed_ends(columns: list[list[str]], free: list[int]) -> tuple[int, int]:
    if len(free) < 2:
        raise ValueError("a link needs two columns, its source and its target. Name them in a header.")
    if set(columns[free[0]]).isdisjoint(columns[free[1]]):
        # Weights or kinds may come first: the ends are then the two columns of text that share names.
        text = [k for k in free[:10] if not all(map(is_number, columns[k]))]
        for a, b in combinations(text, 2):
            if not set(columns[a]).isdisjoint(columns[b]):
                return a, b
    return free[0], free[1]


def join(sources: list[str], targets: list[str], lines: list[int], agents: Sequence[str] = ()) -> Links:
    """Links between names. ``agents`` come first, and count even if they have no link."""
    for column in (sources, targets):
        if "" in column:
            raise ValueError(
                f"line {lines[column.index('')]} lacks a source or a target. Add it, or remove the row."
            )
    cells = list(dict.fromkeys(chain(agents, chain.from_iterable(zip(sources, targets, strict=True)))))
    check_size(len(cells))
    if broken := next(filter(SPREADSHEET_ERROR.fullmatch, {*sources, *targets}), None):
        line = next(k for k, *pair in zip(lines, sources, targets, strict=True) if broken in pair)
        raise ValueError(f"line {line} has the spreadsheet error {broken} for a name. Correct it.")
    name = dict(zip(cells, names(cells), strict=True))
    nodes = list(dict.fromkeys(name.values()))
    words = [cell for cell in cells if integer(cell) is None]
    if not words:
        nodes.sort(key=lambda node: integer(str(node)) or 0)
    index = {node: k for k, node in enumerate(nodes)}
    i, j = ([index[name[cell]] for cell in column] for column in (sources, targets))
    links = Links(nodes, i, j, lines=lines, columns=True)
    if 0 < len(words) < len(cells) / 4:
        links.notices.append(f"All names are integers but {some(words)}.")
    spellings = Counter(cell.casefold() for cell in cells)
    if twins := sorted((cell for cell in cells if spellings[cell.casefold()] > 1), key=str.casefold):
        links.notices.append(f"Names that differ only in letter case are different agents: {some(twins)}.")
    return links


def one_way(links: Links) -> list[str]:
    """A notice, unless every pair is listed both ways, so that direction makes no difference."""
    i, j, n = np.asarray(links.i), np.asarray(links.j), len(links.nodes)
    listed = np.unique((i * n + j)[i != j])
    both = int(np.isin(listed, j * n + i).sum()) // 2
    if 2 * both == len(listed):
        return []
    though = f", though only {both} of {len(listed) - both} pairs appear both ways" if both else ""
    return [f"Read as undirected{though}. With --directed, a row (i, j) means that i listens to j."]

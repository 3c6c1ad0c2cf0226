"""The readings of a table as a list of links: which columns hold the ends, and is the first row a link?"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from lwtools.files.links import MAX_AGENTS, Options
from lwtools.files.spelling import integer
from lwtools.files.tables.cells import BLANK, SAMPLE, Table
from lwtools.files.tables.edges import column_of, directions, join
from lwtools.files.tables.reading import Reading
from lwtools.files.tables.vocabulary import (
    INDEX,
    is_entry,
    is_named,
    is_numbering,
    named_ends,
    named_weight,
    twin_ends,
)

JUDGED = MAX_AGENTS + 1  # rows searched for signs: enough to show that a row counter names no agents
END_COLUMNS = 6  # the ends are sought among the first few columns
UNLIKE_ENDS = "one end is numbered and the other named"
NAMES_LEFT_OUT = "a column of agents is left out"
NO_ENDS = "the ends are blank or too many"
DISCONNECTED = "the network is disconnected"
COUNTS_AS_LINK = "a line of counts is a link"
LINK_AS_HEADER = "the header looks like a link"


def readings(table: Table, header: tuple[str, ...], options: Options) -> list[Reading]:
    """The usual reading, and those that explain a column or a first row which may be no part of a link."""
    found = _with_ends(table, Reading("edges", header), options)
    if header or options.header is not None or len(table) < 2:
        return found
    top = table.row(0)
    headed = _with_ends(table, Reading("edges", tuple(top), 1, rare=True), options)
    if not headed or not found:
        return found
    counts = [integer(cell) or 0 for cell in top if cell]
    if len(set(counts[:-1])) == 1 and len(table) - 1 in (counts[-1], 2 * counts[-1]):
        agents = len(np.unique(table.cells[1:, headed[0].ends]))
        if (counts[0], counts[-1]) == (agents, len(table) - 1):
            return [*headed, *(replace(reading, signs=(COUNTS_AS_LINK,)) for reading in found)]
        if counts[0] >= agents:  # with agents that have no link, or with each link listed both ways
            return found + headed
    if top[0] == "0" and is_numbering(top):  # pandas numbers the columns that have no names
        return found + headed
    words = table.cells[0, :END_COLUMNS]
    if not any(map(is_entry, top)) and not np.isin(table.cells[1:JUDGED, found[0].ends], words).any():
        return [*found, *(replace(reading, signs=(LINK_AS_HEADER,)) for reading in headed)]
    return found


def _with_ends(table: Table, reading: Reading, options: Options) -> list[Reading]:
    table, header = table[reading.first : JUDGED + 1], reading.header
    width = max(len(header) if is_named(header) else table.width, 2)
    if width > table.cells.shape[1]:
        return [replace(reading, ends=(0, 1))]  # reading it names the row that is too short
    delays = None if options.delays is None else column_of(options.delays, header, width, "delays")
    weight = (
        column_of(options.weight, header, width, "weight") if options.chose_weight else named_weight(header)
    )
    if weight == delays and not options.chose_weight:
        weight = None
    free = [k for k in range(width) if k not in (weight, delays, directions(table, header)[0])]
    stated = _stated_ends(header, width, options)
    found = []
    for ends in [stated] if stated else _possible_ends(table, free[_index_columns(table, header) :], options):
        if {weight, delays} & set(ends):
            raise ValueError("that column holds the ends of links. Name another with --weight or --delays.")
        guess = weight is None and not is_named(header)
        others = [k for k in free if k not in ends]
        found.append(replace(reading, ends=ends, weight=_weight(table, ends, others) if guess else weight))
    return found


def _stated_ends(header: tuple[str, ...], width: int, options: Options) -> tuple[int, ...] | None:
    if not options.ends:
        return named_ends(header) or twin_ends(header)
    # Two numbers are places even under a header of numbers, so that --ends 1 2 always means one thing.
    places = all(1 <= (integer(str(end)) or 0) <= width for end in options.ends)
    ends = tuple(column_of(end, () if places else header, width, "ends") for end in options.ends)
    if ends[0] == ends[1]:
        raise ValueError("--ends names one column twice. Give the source's column, then the target's.")
    return ends


def _index_columns(table: Table, header: tuple[str, ...]) -> int:
    """How many leading columns are titled as row numbers. pandas adds one each time a table is saved."""
    for k, title in enumerate(header[:-2]):
        column, beside = table.cells[:, k], table.cells[:, k + 1]
        heads_agents = np.isnan(table.values(column[np.isin(column, beside)])).any()  # "id" may
        if not INDEX.fullmatch(title) or not _all_differ(column) or heads_agents:
            return k
    return len(header[:-2])


def _possible_ends(table: Table, free: list[int], options: Options) -> list[tuple[int, ...]]:
    """The first two columns, then each pair that has a reason to pass over the columns before it."""
    if len(free) < 2:
        raise ValueError("a link needs two columns, its source and its target. Name them with --ends.")
    cells = {k: table.cells[:, k] for k in free[:END_COLUMNS]}
    is_text = {k: bool(np.isnan(table.values(column)).all()) for k, column in cells.items()}
    has_names = {k: not _has_fractions(table, column) for k, column in cells.items()}

    def explains(a: int, b: int) -> bool:
        passed = [k for k in cells if k < b and k != a]
        if passed and not np.isin(cells[a], cells[b]).any():  # a star, say, beside its row numbers
            return all(k < a and _is_index(table, cells[k]) for k in passed) or (
                is_text[a] == is_text[b] and all(not has_names[k] or is_text[k] != is_text[a] for k in passed)
            )
        return (is_text[a] and is_text[b]) or all(
            not has_names[k] or np.ptp(cells[k]) == 0 or (_all_differ(cells[k]) if k < a else is_text[k])
            for k in passed
        )

    pairs = [(a, b) for a, b in combinations(cells, 2) if has_names[a] and has_names[b] and explains(a, b)]
    return [*pairs] or ([(free[0], free[1])] if options.format else [])


def _all_differ(cells: np.ndarray) -> bool:
    return len(np.unique(cells)) == len(cells)


def _has_fractions(table: Table, cells: np.ndarray) -> bool:
    values = table.values(cells[cells != BLANK])
    return not np.isnan(values).any() and bool((values != values.round()).any())


def _is_index(table: Table, cells: np.ndarray) -> bool:
    """Whole numbers that rise from row to row, or that count the rows in any order."""
    values = table.values(cells)
    counts = _all_differ(cells) and values.min() <= 1 and np.ptp(values) == len(values) - 1
    return table.is_whole(cells) and bool(counts or (len(values) > 1 and (np.diff(values) > 0).all()))


def _weight(table: Table, ends: tuple[int, ...], others: list[int]) -> int | None:
    """The column after the ends if it has numbers, else one before them that is no index."""
    after = [k for k in others if k > min(ends) and k > max(ends)][:1]
    before = [k for k in others if k < max(ends) and not _is_index(table, table.cells[:, k])]
    return next((k for k in after + before if not np.isnan(table.values(table.cells[:, k])).all()), None)


def signs(table: Table, reading: Reading) -> tuple[str, ...]:
    """What a reading leaves unexplained. A network may have any of these, but a misreading usually does."""
    complete = len(table) <= JUDGED
    table = table[reading.first : JUDGED + 1]
    sources, targets = (table.cells[:, min(k, table.cells.shape[1] - 1)] for k in reading.ends)
    try:
        links = join(table, sources, targets, table.lines)
    except ValueError:
        return (NO_ENDS,) * 9
    is_text = np.isnan(table.values(table.cells)).all(axis=0)
    others = [k for k in np.flatnonzero(is_text[:SAMPLE]) if k not in reading.ends]
    weights = table.values(table.cells[:, reading.weight]) if reading.weight is not None else np.ones(1)
    found = {
        UNLIKE_ENDS: len({is_text[k] for k in reading.ends}) == 2,
        NAMES_LEFT_OUT: any(np.isin(table.cells[:, k], [sources, targets]).any() for k in others),
        "agents listen to themselves": (links.i == links.j).any(),
        "a link is listed twice": not _all_differ(links.i * len(links.nodes) + links.j),
        "links have weight 0": (weights == 0).any(),
        DISCONNECTED: complete and not links.is_connected(),
    }
    return tuple(sign for sign, is_left in found.items() if is_left)

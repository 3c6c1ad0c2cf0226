"""The readings of a table as a list of links: which columns hold the ends, and is the first row a link?"""

from dataclasses import replace
from itertools import combinations

import numpy as np

from lwtools.files.links import MAX_AGENTS, Options
from lwtools.files.spelling import integer
from lwtools.files.tables import matrix
from lwtools.files.tables import vocabulary as words
from lwtools.files.tables.cells import BLANK, SAMPLE, Table
from lwtools.files.tables.edges import column_of, directions, join
from lwtools.files.tables.reading import Reading, Sign

JUDGED = MAX_AGENTS + 1  # rows searched for signs: enough to show that a row counter names no agents
END_COLUMNS = 6  # the ends are sought among the first few columns


def is_declared(table: Table, header: tuple[str, ...], options: Options) -> bool:
    """Whether --weight, a comment or the header says that rows are links, whatever the numbers look like."""
    pairs = [words.comment_words(comment)[:2] for _, comment in table.comments[:SAMPLE]]
    commented = any(words.named_ends(pair) or pair in (["i", "j"], ["u", "v"]) for pair in pairs)
    weighted = words.named_weight(header) is not None and not matrix.is_hollow(table)
    konect = words.declared(table.comments) in ("sym", "asym", "bip")
    return options.chose_weight or commented or weighted or konect or bool(words.named_ends(header))


def is_hinted(header: tuple[str, ...], options: Options) -> bool:
    """Whether something suggests that rows are links, though a table that is plainly a matrix stays one."""
    has_index = any(title and words.INDEX.fullmatch(title) for title in header[:1])
    return has_index or words.about_agents(header) or options.likely == "edges" or options.delays is not None


def in_columns(table: Table, options: Options) -> Reading:
    """A row of sources over a row of targets, and perhaps one of weights."""
    if len(table) < 2:
        raise ValueError("links in columns need two rows, the sources and the targets. Add the other row.")
    (reading,) = in_rows(table.transposed(), (), replace(options, header=False, ends=options.ends or (1, 2)))
    return replace(reading, kind="columns")


def maybe_in_columns(table: Table, options: Options) -> list[Reading]:
    """In an array this reading is usual. In text it is rare, and must leave no sign."""
    (n, width), ends = table.cells.shape, table.cells[:2]
    has_names = table.is_whole(ends) or np.isnan(table.values(ends)).all()
    if n not in (2, 3) or width <= n or not has_names or (table.widths != width).any():
        return []
    reading, likely = in_columns(table, options), options.likely == "columns"
    is_clean = not signs(table.transposed(), reading, options) and not matrix.is_hollow(table)
    return [replace(reading, rare=not likely)] if is_clean or (likely and width > n + 1) else []


def in_rows(table: Table, header: tuple[str, ...], options: Options) -> list[Reading]:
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
            return [*headed, *(replace(reading, signs=Sign.FIRST_ROW) for reading in found)]
        if counts[0] >= agents:  # with agents that have no link, or with each link listed both ways
            return found + headed
    if top[0] == "0" and words.is_numbering(top):  # pandas numbers the columns that have no names
        return found + headed
    recurs = np.isin(table.cells[1:JUDGED, found[0].ends], table.cells[0, :END_COLUMNS]).any()
    if not recurs and not any(map(words.is_entry, top)):  # unknown titles, or a link apart from the rest
        return [*found, *(replace(reading, signs=Sign.FIRST_ROW) for reading in headed)]
    return found


def _with_ends(table: Table, reading: Reading, options: Options) -> list[Reading]:
    table, header = table[reading.first : JUDGED + 1], reading.header
    width = max(len(header) if words.is_named(header) else table.width, 2)
    if width > table.cells.shape[1]:
        return [replace(reading, ends=(0, 1))]  # reading it names the row that is too short
    delays = None if options.delays is None else column_of(options.delays, header, width, "delays")
    weight = (
        column_of(options.weight, header, width, "weight")
        if options.chose_weight
        else words.named_weight(header)
    )
    if weight == delays and not options.chose_weight:
        weight = None
    free = [k for k in range(width) if k not in (weight, delays, directions(table, header)[0])]
    stated = _stated_ends(header, width, options)
    found = []
    for ends in [stated] if stated else _possible_ends(table, free[_index_columns(table, header) :], options):
        if {weight, delays} & set(ends):
            raise ValueError("that column holds the ends of links. Name another with --weight or --delays.")
        guess = weight is None and not words.is_named(header)
        others = [k for k in free if k not in ends]
        found.append(replace(reading, ends=ends, weight=_weight(table, ends, others) if guess else weight))
    return found


def _stated_ends(header: tuple[str, ...], width: int, options: Options) -> tuple[int, ...] | None:
    if not options.ends:
        return words.named_ends(header) or words.twin_ends(header)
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
        if not words.INDEX.fullmatch(title) or not _all_differ(column) or heads_agents:
            return k
    return len(header[:-2])


def _possible_ends(table: Table, free: list[int], options: Options) -> list[tuple[int, ...]]:
    """The first two columns, then each pair that has a reason to pass over the columns before it."""
    if len(free) < 2:
        raise ValueError("a link needs two columns, its source and its target. Name them with --ends.")
    cells = {k: table.cells[:, k] for k in free[:END_COLUMNS]}
    is_text = {k: bool(np.isnan(table.values(column)).all()) for k, column in cells.items()}
    has_names = {k: not _has_fractions(table, column) for k, column in cells.items()}

    def is_idle(k: int, a: int) -> bool:
        """Whether column k holds weights, a constant, the rows' names (before column a) or markers."""
        labels = _all_differ(cells[k]) if k < a else is_text[k]
        return labels or not has_names[k] or np.ptp(cells[k]) == 0

    def explains(a: int, b: int) -> bool:
        passed = [k for k in cells if k < b and k != a]
        if np.isin(cells[a], cells[b]).any():
            return (is_text[a] and is_text[b]) or all(is_idle(k, a) for k in passed)
        # Ends that share no agent, as in a star, need more: row numbers, or cells of another kind.
        unlike = is_text[a] == is_text[b] and all(
            not has_names[k] or is_text[k] != is_text[a] for k in passed
        )
        return unlike or all(k < a and _is_index(table, cells[k]) for k in passed)

    pairs = [(a, b) for a, b in combinations(cells, 2) if has_names[a] and has_names[b] and explains(a, b)]
    return list(pairs) or ([(free[0], free[1])] if options.format else [])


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
    after = [k for k in others if k > max(ends)][:1]
    before = [k for k in others if k < max(ends) and not _is_index(table, table.cells[:, k])]
    return next((k for k in after + before if not np.isnan(table.values(table.cells[:, k])).all()), None)


def signs(table: Table, reading: Reading, options: Options) -> Sign:
    must_join = len(table) <= JUDGED and not options.largest_component
    table = table[reading.first : JUDGED + 1]
    sources, targets = (table.cells[:, min(k, table.cells.shape[1] - 1)] for k in reading.ends)
    try:
        links = join(table, sources, targets, table.lines)
    except ValueError:
        return Sign.UNLIKE_ENDS
    is_text = np.isnan(table.values(table.cells)).all(axis=0)
    others = [k for k in np.flatnonzero(is_text[:SAMPLE]) if k not in reading.ends]
    weights = table.values(table.cells[:, reading.weight]) if reading.weight is not None else np.ones(1)
    found = {
        Sign.SELF_LOOPS: (links.i == links.j).any(),
        Sign.REPEATS: not _all_differ(links.i * len(links.nodes) + links.j),
        Sign.ZERO_WEIGHTS: (weights == 0).any(),
        Sign.DISCONNECTED: must_join and not links.is_connected(),
        Sign.UNLIKE_ENDS: len({is_text[k] for k in reading.ends}) == 2,
        Sign.AGENTS_LEFT_OUT: any(np.isin(table.cells[:, k], [sources, targets]).any() for k in others),
    }
    return Sign(sum(sign.value for sign, is_left in found.items() if is_left))

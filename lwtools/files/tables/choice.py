"""The rule that picks one reading of a table.

1. Keep the readings that fit the table's shape, the flags, and what the file says of itself.
2. Take the one that leaves the fewest signs of misreading; of equals, the most usual.
3. If that one still leaves a sign, and a usual reading of another shape fits, refuse and give the flags.
4. Otherwise name each reading that could still be meant, with its flags, in one line.
"""

from dataclasses import replace

import numpy as np

from lwtools.files.links import Links, Options
from lwtools.files.tables import adjacency_lists, edges, lists, matrix
from lwtools.files.tables.cells import SAMPLE, Table
from lwtools.files.tables.headings import frame
from lwtools.files.tables.reading import KINDS, WIDEST_LIST, Reading
from lwtools.files.tables.vocabulary import (
    INDEX,
    about_agents,
    comment_words,
    declared,
    is_named,
    is_numbering,
    named_ends,
    named_weight,
)

SQUARE = "the table is square"
_RULED_OUT = {lists.UNLIKE_ENDS, lists.NAMES_LEFT_OUT, lists.NO_ENDS}


def from_table(whole: Table, options: Options) -> Links:
    if _is_adjacency_list(whole, options):
        found = adjacency_lists.links(whole.trimmed(), options)
    else:
        header, table = frame(whole, options)
        reading, *others = sorted(_fitting(table, header, options), key=lambda r: (len(r.signs), r.rare))
        if reading.signs and any(_shape(other) != _shape(reading) and not other.rare for other in others):
            raise _in_doubt(table, [reading, *others])
        found = _links(table, reading, [other for other in others if _is_rival(other, reading)], options)
    found.notices[:0] = whole.notices
    return found


def _is_adjacency_list(whole: Table, options: Options) -> bool:
    if options.format or options.ends or options.header or options.delays is not None:
        return options.format == "adjlist"
    table = whole.trimmed()
    return not _says_list(table, (), options) and not matrix.is_hollow(table) and adjacency_lists.fits(table)


def _fitting(table: Table, header: tuple[str, ...], options: Options) -> list[Reading]:
    """The readings that fit, the most usual first, each with the signs that it leaves."""
    if table.cells.shape[1] < 2:
        raise ValueError(
            f"line {table.lines[0]} has 1 value, as every row has, and a link needs two. "
            "Separate them with a comma, a semicolon, a tab or a space."
        )
    if options.format == "columns":
        return _in_columns(table, options)
    labelled = is_named(header[1:]) and matrix.label_column(header, table) is not None
    says_list = (
        options.format == "edges"
        or bool(options.ends)
        or (not labelled and _says_list(table, header, options))
    )
    squares = [] if says_list else matrix.readings(table, header, options)
    if options.format == "matrix" or (labelled and squares):
        found = squares
    elif says_list:
        found = lists.readings(table, header, replace(options, format="edges"))
    else:
        rows = [] if _is_like_a_matrix(table, header) else lists.readings(table, header, options)
        hinted = options.likely == "edges" or options.delays is not None or about_agents(header)
        hinted = hinted or any(title and INDEX.fullmatch(title) for title in header[:1])
        if any(not square.rare for square in squares):
            if not hinted and len(table) > WIDEST_LIST:
                return squares
            rows = rows if hinted else [replace(row, signs=(*row.signs, SQUARE)) for row in rows]
        found = squares + rows + _unasked_columns(table, header, options)
    if not found:
        raise _misfit(table, header)
    if options.likely == "columns":
        found.sort(key=lambda reading: reading.kind == "edges")
    if len(found) == 1:
        return found
    return [replace(r, signs=r.signs + lists.signs(table, r)) if r.kind == "edges" else r for r in found]


def _says_list(table: Table, header: tuple[str, ...], options: Options) -> bool:
    """Whether a flag, a comment or the header says that rows are links, whatever the numbers look like."""
    if options.format:
        return options.format == "edges"
    pairs = [comment_words(comment)[:2] for _, comment in table.comments[:SAMPLE]]
    commented = any(named_ends(pair) or pair in (["i", "j"], ["u", "v"]) for pair in pairs)
    weighted = named_weight(header) is not None and not matrix.is_hollow(table)
    konect = declared(table.comments) in ("sym", "asym", "bip")
    return options.chose_weight or commented or weighted or konect or bool(named_ends(header))


def _is_like_a_matrix(table: Table, header: tuple[str, ...]) -> bool:
    """Whether bare numbers look more like a matrix, or a part of one, than like links."""
    (n, width), cells = table.cells.shape, table.cells[:SAMPLE]
    if not matrix.is_numeric(table):
        return False
    ends, indexed = table.values(cells[:, :2]), bool(header) and not header[0]
    if ((ends < 0) | (ends != ends.round())).any():
        return width > WIDEST_LIST or (not header and n <= width + 1)
    binary = np.isin(ends, (0, 1)).all() and n > 1 and width > 2 and not indexed
    if binary and (width > 3 or (ends[:, 0] == ends[:, 1]).any()) and ends[:, 0].tolist() != [0, 1]:
        return True
    too_wide = width > WIDEST_LIST + indexed and not is_named(header)
    return too_wide or (width > max(3, n) and matrix.is_hollow(table))


def _in_columns(table: Table, options: Options) -> list[Reading]:
    if len(table) < 2:
        raise ValueError("links in columns need two rows, the sources and the targets. Add the other row.")
    plain = replace(options, format="edges", header=False, ends=options.ends or (1, 2))
    return [replace(lists.readings(table.transposed(), (), plain)[0], kind="columns")]


def _unasked_columns(table: Table, header: tuple[str, ...], options: Options) -> list[Reading]:
    """A row of sources over a row of targets, and perhaps one of weights, if that leaves no sign."""
    n, width = table.cells.shape
    if header or n not in (2, 3) or width <= n or (table.widths != width).any():
        return []
    if not table.is_whole(table.cells[:2]) and not np.isnan(table.values(table.cells[:2])).all():
        return []
    (reading,), likely = _in_columns(table, options), options.likely == "columns"
    signs = lists.signs(table.transposed(), reading)
    if (signs or matrix.is_hollow(table)) and not (likely and width > n + 1):
        return []
    return [replace(reading, rare=not likely)]


def _misfit(table: Table, header: tuple[str, ...]) -> ValueError:
    """Why no reading fits."""
    matrix.check_widths(table, table.width)
    n, width = table.cells.shape
    if (
        header
        and width <= WIDEST_LIST
        and not (table.is_whole(table.cells[:, :2]) or matrix.is_hollow(table))
    ):
        return ValueError(
            f"column {header[table.is_whole(table.cells[:, 0])]!r} holds fractions, which are unlike names. "
            "Name the columns of a link's ends with --ends, or use --format matrix."
        )
    return ValueError(
        f"a matrix is square, but this table has {n} rows and {width} columns. "
        "If it is cut off, save it again; if a row or column is all blank, write its zeros; "
        "if its rows are links, use --format edges; if its columns are, --format columns."
    )


def _shape(reading: Reading) -> tuple:
    return (reading.kind, reading.ends) if reading.kind == "matrix" else (reading.kind,)


def _is_rival(other: Reading, taken: Reading) -> bool:
    """Whether a reading that was not taken could still be the one meant."""
    signs = set(other.signs) - {SQUARE}
    if other.kind != taken.kind:
        return other.kind != "edges" or (not signs and other.ends == (0, 1))
    one_change = other.first == taken.first or other.ends == taken.ends or other.kind == "matrix"
    return one_change and not signs & _RULED_OUT - set(taken.signs)


def _contrast(table: Table, reading: Reading, other: Reading) -> tuple[str, str]:
    """What ``reading`` holds that ``other`` does not, and the flags that ask for it."""
    claims, flags, line = [], [], f"line {table.lines[0]}"
    if reading.kind != other.kind:
        claims.append(KINDS[reading.kind])
    if claims or (reading.kind == "edges" and _is_square(table[reading.first :])):
        flags.append(f"--format {reading.kind}")
    if reading.first != other.first:
        numbers = is_numbering(reading.header) and f"{', '.join(reading.header[:5])} only number the columns"
        claims.append((numbers or f"{line} is a header") if reading.first else f"{line} is data")
        flags.append("--header" if reading.first else "--no-header")
    if reading.kind == "edges" and reading.ends != (other.ends if other.kind == "edges" else (0, 1)):
        source, target = (end + 1 for end in reading.ends)
        claims.append(f"the ends are in columns {source} and {target}")
        flags.append(f"--ends {source} {target}")
    return " and ".join(claims), " ".join(flags)


def _is_square(table: Table) -> bool:
    return len(table) == table.width and matrix.is_numeric(table)


def _in_doubt(table: Table, readings: list[Reading]) -> ValueError:
    doubt = "the first row could be labels or the first agent's weights."
    if any(reading.kind != "matrix" for reading in readings):
        doubt = "this {} by {} table could be a matrix or an edge list.".format(*table.cells.shape)
    choices = []
    for reading in readings[:5]:
        other = next(other for other in readings if _shape(other) != _shape(reading))
        choices.append("If {}, use {}.".format(*_contrast(table, reading, other)))
    return ValueError(" ".join([doubt, *choices]))


def _links(table: Table, reading: Reading, rivals: list[Reading], options: Options) -> Links:
    """The links of a reading, with its guesses and a line for each rival. An error names the rivals too."""
    doubts = []
    for rival in rivals[:3]:
        taken, (claim, flags) = _contrast(table, reading, rival)[0], _contrast(table, rival, reading)
        doubts.append(f"Took it that {taken}. If {claim}, use {flags}.")
    try:
        if reading.kind == "matrix":
            found = matrix.links(table, reading, options)
        else:
            found = edges.links(table.transposed() if reading.kind == "columns" else table, reading, options)
    except ValueError as error:
        raise ValueError(" ".join([str(error), *doubts])) from None
    if lists.DISCONNECTED in reading.signs:
        found.split_by_guess = any(lists.DISCONNECTED not in rival.signs for rival in rivals)
    for doubt in doubts:
        found.doubt(doubt)
    found.guesses[:0] = _guesses(reading, options)
    stated = options.ends or named_ends(reading.header)
    if reading.kind == "edges" and not (rivals or stated) and (reading.header or reading.ends != (0, 1)):
        source, target = _titles(reading)
        found.notices.insert(0, f"Took columns {source} and {target} for the ends. --ends names others.")
    return found


def _titles(reading: Reading) -> list[str]:
    return [repr(reading.header[end]) if is_named(reading.header) else str(end + 1) for end in reading.ends]


def _guesses(reading: Reading, options: Options) -> list[str]:
    """What neither a flag nor the header's words settled."""
    if reading.kind == "edges" and named_ends(reading.header):
        return []
    guesses = [] if options.format else [KINDS[reading.kind]]
    if options.header is None and reading.kind != "columns":
        guesses.append(
            f"the header is {' '.join(reading.header)[:40].strip()!r}" if reading.header else "no header"
        )
    if reading.kind == "edges" and not options.ends:
        guesses.append("ends in columns {} and {}".format(*_titles(reading)))
    return guesses

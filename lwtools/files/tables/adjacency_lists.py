"""Adjacency lists: each row is an agent, then its neighbors."""

from lwtools.files.links import Links, Options, check_size
from lwtools.files.tables.cells import Row, Table, trimmed
from lwtools.files.tables.edges import join, one_way
from lwtools.files.tables.text import is_number


def is_adjacency_list(rows: list[Row]) -> bool:
    """Whether every neighbor has a row of its own, and so can hardly be a weight."""
    agents = [row.cells[0].rstrip(":") for row in rows]
    if not 2 < len(set(agents)) == len(rows) or all(len(row.cells) <= 2 for row in rows):
        return False
    listed = [(agent, cell) for agent, cell, _ in _links(rows)]
    pairs, heard = set(listed), set(agents)
    if len(pairs) < len(listed):
        return False
    if any(other == agent or other not in heard for agent, other in pairs):
        return False
    if not any(map(is_number, agents)) or len({len(row.cells) for row in rows} - {2, 3}) > 1:
        return True
    # Small whole weights look like names, but they do not list each other back. Three rows can, by chance.
    triangle = len(rows) == 3 and len(pairs) == 6
    return not triangle and all((other, agent) in pairs for agent, other in pairs)


def from_adjacency_list(table: Table, options: Options) -> Links:
    rows = trimmed(table.rows)
    check_size(len(rows), entries=sum(len(row.cells) - 1 for row in rows))
    if not (found := _links(rows)):
        raise ValueError("the adjacency list has no links. Write each agent, then its neighbors, on one row.")
    sources, targets, lines = map(list, zip(*found, strict=True))
    links = join(sources, targets, lines, [row.cells[0].rstrip(":") for row in rows])
    links.columns, links.mutual = False, not options.directed
    links.notices.append("Read as an adjacency list. If each row is one link, use --format edges.")
    links.notices += one_way(links) if options.directed is None else []
    return links


def _links(rows: list[Row]) -> list[tuple[str, str, int]]:
    return [(cells[0].rstrip(":"), cell, line) for line, cells in rows for cell in cells[1:] if cell]

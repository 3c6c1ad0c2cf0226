"""GML.

networkx refuses accents, missing labels and repeated edges, and reads the weight ``1e-05`` as 1,
so the file is parsed here.
"""

import html
import re
from typing import Any

from lwtools.network.files.graphs import from_document
from lwtools.network.files.links import Links, Options, some

_TOKEN = re.compile(r'"[^"]*"|#.*|[][]|[^][\s]+')


def read_gml(text: str, options: Options) -> Links:
    graphs = [value for key, value in _parse(text) if key == "graph" and isinstance(value, list)]
    if len(graphs) != 1:
        raise ValueError(f"a GML file holds one graph [ ... ], and this has {len(graphs)}. Save one graph.")
    directed = any(key == "directed" and str(value).lower() in ("1", "true") for key, value in graphs[0])
    nodes, edges = (
        [
            {k: v for k, v in block if isinstance(v, str)}
            for key, block in graphs[0]
            if key == kind and isinstance(block, list)
        ]
        for kind in ("node", "edge")
    )
    return from_document(nodes, [(edge, not directed) for edge in edges], options)


def _parse(text: str) -> list[tuple[str, Any]]:
    """Pairs of a key and a value, where a value is text or again a list of pairs."""
    stack: list[list[tuple[str, Any]]] = [[]]
    key = None
    for found in _TOKEN.finditer(text):
        token = found[0]
        if token.startswith("#"):
            continue
        if key is None and token == "]" and len(stack) > 1:
            stack.pop()
        elif key is None and (token[0].isalpha() or token[0] == "_"):
            key = token.lower()
        elif key is not None and token != "]":
            value = [] if token == "[" else html.unescape(token.strip('"'))
            stack[-1].append((key, value))
            stack += [value] if isinstance(value, list) else []
            key = None
        else:
            line = text.count("\n", 0, found.start()) + 1
            raise ValueError(
                f"line {line}: {some([token])} is out of place in GML. Check its quotes and brackets."
            )
    if key is not None or len(stack) > 1:
        raise ValueError("the GML is cut off: a bracket never closes, or a key has no value. Save it again.")
    return stack[0]

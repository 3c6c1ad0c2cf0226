"""The paper's own objects: S, Q, M, W(M), Algorithm 1, published values and claims.

The names that most notebooks need can be imported from here, as can the modules `figures` and `tables`.
"""

from lwtools.paper import published
from lwtools.paper.cases import Case, Cases, example, small_graphs
from lwtools.paper.claims import Claim
from lwtools.paper.measures import mismatch, size
from lwtools.paper.rough import rough_solvent
from lwtools.paper.solvents import all_solvents, from_rough_roots, lower_blocks, refine

__all__ = [
    "Case",
    "Cases",
    "Claim",
    "all_solvents",
    "example",
    "from_rough_roots",
    "lower_blocks",
    "mismatch",
    "published",
    "refine",
    "rough_solvent",
    "size",
    "small_graphs",
]

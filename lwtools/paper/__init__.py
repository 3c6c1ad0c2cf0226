"""The paper's own objects: S, Q, M, W(M), Algorithm 1, published values and claims.

The names that most notebooks need can be imported from here.
"""

from lwtools.paper import published
from lwtools.paper.cases import Case, Cases, example
from lwtools.paper.claims import Claim
from lwtools.paper.measures import mismatch, size
from lwtools.paper.solvents import lower_blocks

__all__ = ["Case", "Cases", "Claim", "example", "lower_blocks", "mismatch", "published", "size"]

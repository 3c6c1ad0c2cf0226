"""The Lambert W function, ``W exp(W) = z``, of numbers (`scalar`) and of matrices (`matrix`)."""

from lwtools.delay.lambert.matrix import CLUSTER, RESIDUAL, TAYLOR_TERMS, lambertwm
from lwtools.delay.lambert.scalar import BRANCH_POINT, NEAR_BRANCH_POINT, branch_of, lambertw

__all__ = [
    "BRANCH_POINT",
    "CLUSTER",
    "NEAR_BRANCH_POINT",
    "RESIDUAL",
    "TAYLOR_TERMS",
    "branch_of",
    "lambertw",
    "lambertwm",
]

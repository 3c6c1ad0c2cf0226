"""What the degrees alone prove, in closed form.

Let ``A`` be symmetric. Multiply ``F x = 0`` by ``exp(-j p) x*``, with ``p`` just above
``pi / 2 - atan(gamma w)``, and take the real part. The term in ``c`` is then positive, so that

    cos(p) x* D x  <  sum over the links of  2 a_ij |x_i| |x_j| |cos(p + t_ij)|

under the neighbor protocol, where ``t_ij`` is the mean of the link's two phase lags. That cannot be if every
``t_ij`` is at most ``pi - 2 p``. So no root lies at ``j w`` while ``w tau < 2 atan(gamma w)``.
"""

import math

from lwtools.network.guarantee.loop import ALLOWANCE, Loop, frequency_of_size


def reciprocal(loop: Loop) -> bool:
    """Is ``A`` symmetric, or a tree with both directions on each link, which a scaling makes symmetric?"""
    return not loop.uniform and (loop.symmetric or loop.A.nnz == 2 * (loop.n - 1) == (loop.A + loop.A.T).nnz)


def safe_below(omega: float, gamma: float) -> float:
    """A reciprocal group whose delays are at most this has no root on the axis up to ``omega``."""
    return 2 * math.atan(gamma * omega) / omega * (1 - ALLOWANCE)


def lone_agent(degree: float, gamma: float) -> float:
    """The guarantee, under the uniform protocol, of an agent that is on no cycle.

    Its roots have ``sum_j a_j exp(-j w tau_j) = c``. So ``|c|`` is at most the degree, and some link lags
    by as much as ``c`` does, which is ``atan(gamma w)``.
    """
    omega = frequency_of_size(degree, gamma)
    return math.atan(gamma * omega) / omega

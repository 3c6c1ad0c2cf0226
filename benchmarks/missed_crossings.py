"""Compare the margins of random networks with the Kronecker pencil, which finds every crossing.

python benchmarks/missed_crossings.py [GRAPHS] [SEED]
"""

import math
import sys
from collections import Counter
from pathlib import Path

import numpy as np
from tqdm import trange

import lwtools as lw

sys.path.insert(0, str(Path(__file__).resolve().parents[1]))
from tests.oracles import kronecker_margin, random_gain, random_network

AGREE = 1e-9  # relative


def main(graphs: int = 5000, seed: int = 0) -> int:
    tally: Counter[str] = Counter()
    worst = 0.0
    for index in trange(graphs, disable=None):
        rng = np.random.default_rng([seed, index])
        A, gamma = random_network(rng, largest=8), random_gain(rng)
        for protocol in ("neighbor", "uniform"):
            ours, theirs = lw.Consensus(A, gamma, protocol).margin(), kronecker_margin(A, gamma, protocol)
            if ours.tau > theirs * (1 + AGREE):
                outcome = "MISSED CROSSING"
            elif ours.upper < theirs * (1 - AGREE):
                outcome = "earlier than the pencil"
            else:
                outcome = "agree" if ours.exact else "inside our bracket"
            tally[outcome] += 1
            if outcome != "agree":
                print(f"graph {index}, {protocol}, gamma {gamma:.4g}: {outcome}: {ours}; pencil {theirs}")
            elif 0 < theirs < math.inf:
                worst = max(worst, abs(ours.tau / theirs - 1))
    print(f"{graphs} graphs, both protocols: {dict(tally)}; largest relative difference {worst:.1e}")
    return int(tally["MISSED CROSSING"] > 0)


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))

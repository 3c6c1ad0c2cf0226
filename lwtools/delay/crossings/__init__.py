"""The search for the delays at which a root lies on the imaginary axis, and its proof.

A root ``s = j omega`` at the delay ``tau`` makes the characteristic matrix singular::

    F(omega, theta) = g(j omega) I + K(j theta),        theta = omega tau

So the crossings are the singular points of ``F`` in the plane of frequency and phase, and the margin is
the least ``theta / omega`` among them. Sampling that plane could step over one. We cover it with
rectangular *cells* instead, and drop a cell only with a proof that it holds no singular point:

1. Take the cells with the shortest delays.
2. Drop those in which ``F`` changes too little to become singular (`exclusion`).
3. Cut each of the others down to the part where a singular point can be (`shrinking`). Near a simple
   crossing this is Newton's method with error bounds, and doubles the number of right digits.
4. Halve what did not shrink, and go back to 1.

A cell is *settled* when rounding stops it from getting smaller. The search ends when no open cell has a
shorter delay than a settled one. If it is stopped before that, the shortest open delay is still safe.

Read the modules in this order:

========== ===========================================================================================
cells      rectangles, and how to halve them
expansion  ``F`` across a cell: its value, its slopes, and a bound on the rest
exclusion  step 2
shrinking  step 3
search     steps 2 to 4, for any plane; `lwtools.delay.roots` uses it on the s-plane
axis       step 1 and the loop: from an equation to its crossings
clusters   from settled cells to points, each with the number of roots that it stands for
========== ===========================================================================================
"""

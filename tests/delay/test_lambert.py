import math

import mpmath
import numpy as np
import pytest
from pytest import approx
from scipy import linalg

import lwtools as lw
from lwtools.delay.lambert import branch_of

POINT = -1 / math.e


def exact(z, k=0):
    with mpmath.workdps(40):
        return complex(mpmath.lambertw(mpmath.mpmathify(z), k))


def exact_matrix(H, k=0):
    with mpmath.workdps(60):
        values, V = mpmath.eig(mpmath.matrix(H.tolist()))
        w = [mpmath.lambertw(mpmath.chop(h, 1e-40), k(complex(h)) if callable(k) else k) for h in values]
        return np.array((V * mpmath.diag(w) * V**-1).tolist(), complex)


def jordan(h, size, k=0):
    """A Jordan block, and its W by equation (3). On a cut, the derivatives are taken along the axis."""
    with mpmath.workdps(40):
        terms = mpmath.taylor(lambda z: mpmath.lambertw(z, k), mpmath.mpmathify(h), size - 1)
    return h * np.eye(size) + np.eye(size, k=1), sum(
        complex(c) * np.eye(size, k=j) for j, c in enumerate(terms)
    )


@pytest.mark.parametrize("k", [-7, -2, -1, 0, 1, 3])
def test_scalars_against_mpmath(k):
    turns = np.append(np.exp(1j * np.linspace(-3, 3, 8)), [1, -1])
    far = np.outer([1e-300, 1e-9, 0.1, 0.3, 1, 40, 1e300], turns)
    near = POINT + np.outer([1e-16, 1e-12, 1e-6, 1e-3, 0.019, 0.021, 0.1], turns)
    z = np.array([far, near])
    assert lw.lambertw(z, k) == approx(np.vectorize(exact)(z, k), rel=1e-13, abs=0)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("size", [5e-324, 1e-320, 1e-310, 1e-281, 1e-279, 1e279, 1e281, 1.7e308])
def test_the_ends_of_the_range_of_floats(size):
    z = np.append(size * np.array([1, -1, 1j, 1 + 1j, -1 - 1j]), [-size + 5e-324j, -size - 5e-324j])
    for k in (-1000, -2, -1, 0, 1, 5, 10**9):
        assert lw.lambertw(z, k) == approx(np.vectorize(exact)(z, k), rel=1e-14, abs=0)


def test_the_lower_real_branch_stays_real_at_a_subnormal_number():
    w = lw.lambertw(-1e-320, -1)
    assert (w.real, w.imag) == (approx(-743.438527, abs=1e-6), 0)


@pytest.mark.parametrize(("size", "k"), [(1e-250, 0), (1e-250, -1), (1e250, 0), (1e250, 2)])
def test_tiny_and_huge_matrices(size, k):
    H = size * np.array([[-1, 1], [0, -3]])
    first, second = exact(-size, k), exact(-3 * size, k)
    expected = np.array([[first, (first - second) / 2], [0, second]])
    assert lw.lambertwm(H, k) == approx(expected, abs=1e-12 * abs(first))


def test_the_branch_point_and_zero():
    assert list(lw.lambertw(POINT, [0, -1])) == [-1, -1]
    assert lw.lambertw(POINT, 1) == approx(exact(POINT, 1))
    assert (lw.lambertw(0), lw.lambertw(0, 1).real) == (0, -math.inf)
    assert lw.lambertw(complex(-1, -0.0)) == lw.lambertw(-1) == approx(exact(-1))


def test_branch_of_inverts_it():
    k = np.arange(-4, 5)
    for z in (-0.2, -3, 2, 0.1 - 0.4j):
        assert list(branch_of(lw.lambertw(z, k))) == list(k)


@pytest.mark.parametrize("seed", range(12))
def test_random_matrices_against_mpmath(seed):
    rng = np.random.default_rng(seed)
    H = (rng.standard_normal((6, 6)) + 1j * (seed % 2) * rng.standard_normal((6, 6))) * rng.choice(
        [0.05, 1, 20]
    )
    for k in (0, -1, lambda h: 2 if h.real > 0 else -1):
        assert lw.lambertwm(H, k) == approx(exact_matrix(H, k), abs=1e-10)


@pytest.mark.parametrize("size", [2, 3, 5])
@pytest.mark.parametrize(
    ("h", "k"), [(2, 0), (0, 0), (-0.2, -1), (-2, 0), (1 + 1j, 3), (POINT, 1), (-0.3, 0)]
)
def test_jordan_blocks_in_any_basis(h, k, size):
    J, W = jordan(h, size, k)
    Z = np.linalg.qr(np.random.default_rng(size).standard_normal((size, size)))[0]
    assert lw.lambertwm(J, k) == approx(W, abs=1e-12 * abs(W).max())
    assert lw.lambertwm(Z @ J @ Z.T, k) == approx(Z @ W @ Z.T, abs=1e-9 * abs(W).max())


@pytest.mark.parametrize("gap", [1e-14, 1e-10, 1e-7, 1e-4, 0.05, 0.3])
def test_nearly_defective_matrices(gap):
    H = np.array([[1, 1, 0.5], [0, 3, 1], [0, 0, 1 + gap]])
    assert lw.lambertwm(H) == approx(exact_matrix(H), abs=1e-13)


def test_zero_eigenvalues_take_branch_zero():
    Z = np.random.default_rng(0).standard_normal((4, 4))
    J, W = jordan(0, 2)
    H, expected = linalg.block_diag(J, -0.2, -0.2), linalg.block_diag(W, exact(-0.2, -1), exact(-0.2, -1))
    found = lw.lambertwm(Z @ H @ np.linalg.inv(Z), -1)
    assert np.isrealobj(found)
    assert found == approx(Z @ expected @ np.linalg.inv(Z), abs=1e-9)
    assert not lw.lambertwm(np.zeros((3, 3)), 5).any()


def test_at_the_branch_point_only_a_jordan_block_has_no_w():
    Z = np.array([[1.0, 2, 0], [0, 1, 3], [1, 0, 1]])
    H = np.diag([POINT, POINT, math.e])
    assert lw.lambertwm(Z @ H @ np.linalg.inv(Z)) == approx(
        Z @ np.diag([-1, -1, 1]) @ np.linalg.inv(Z), abs=1e-9
    )
    H[0, 1] = 1
    for defective in (H, Z @ H @ np.linalg.inv(Z)):
        with pytest.raises(ValueError, match="does not exist"):
            lw.lambertwm(defective, -1)


def test_a_large_matrix_with_crowded_eigenvalues():
    H = np.random.default_rng(0).standard_normal((80, 80)) / 30
    W = lw.lambertwm(H)
    assert W @ linalg.expm(W) == approx(H, abs=1e-11)


def test_the_solvent_of_yi_and_ulsoy_2006():
    """Their Table II, as retyped by GitHub user mjhmilla, where -1.4150 is misprinted as -0.4150."""
    T, Td = np.array([[-1, -3], [2, -5]]), np.array([[1.66, -0.697], [0.93, -0.33]])
    Q = [[-9.9183, 14.2985], [-32.7746, 6.5735]]
    assert lw.lambertwm(Td @ Q) + T == approx(np.array([[0.3055, -1.4150], [2.1317, -3.3015]]), abs=1e-4)


@pytest.mark.parametrize(
    ("arguments", "words"), [(([[1, 2]],), "square"), ((1, 0.5), "whole"), (("x",), "numbers")]
)
def test_bad_input(arguments, words):
    with pytest.raises(ValueError, match=words):
        lw.lambertwm(*arguments)

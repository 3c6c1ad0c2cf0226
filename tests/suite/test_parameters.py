import pytest

from lwtools.suite.notebooks import read
from lwtools.suite.parameters import assign, grid


@pytest.fixture
def notebook(write_notebook):
    return read(write_notebook("a.ipynb", defaults='network = "karate"\ngamma = 1.0\ntau = 0.2\nx0 = None'))


def test_a_parameter_goes_only_where_it_is_declared(notebook, write_notebook):
    other = read(write_notebook("b.ipynb", defaults="seed = 0"))
    assert assign([("gamma", "2"), ("seed", "3")], [notebook, other]) == [{"gamma": 2}, {"seed": 3}]


def test_a_grid_cuts_at_commas_outside_lists_and_quotes(notebook):
    points = grid(['network="a,b.csv", Ann\'s (old.csv,[[0,1],[1,0]]', "x0=[1,2],[1, 2],none"], notebook)
    networks = ["a,b.csv", "Ann's (old.csv", [[0, 1], [1, 0]]]
    assert points == [{"network": network, "x0": x0} for network in networks for x0 in ([1, 2], None)]


@pytest.mark.parametrize(
    ("axes", "message"),
    [
        (["gamma"], "lacks a value"),
        (["gamma=1,,2"], "lacks a value"),
        (["gamma=1", "gamma=2"], "given twice"),
        (["Gama=1"], "Did you mean 'gamma'"),
        (["x0=[1,2"], "Close it"),
        ([f"{name}={','.join(map(str, range(1, 1001)))}" for name in ("gamma", "tau")], "1,000,000 runs"),
    ],
)
def test_a_bad_grid_says_what_is_wrong(notebook, axes, message):
    with pytest.raises(ValueError, match=message):
        grid(axes, notebook)


def test_a_common_word_has_our_meaning_only_in_a_notebook_that_calls_our_check(write_notebook):
    theirs = read(write_notebook("theirs.ipynb", defaults="ends = None"))
    ours = read(write_notebook("ours.ipynb", "check(globals())", defaults="ends = None"))
    assert assign([("ends", "5")], [theirs]) == [{"ends": 5}]
    with pytest.raises(ValueError, match="ends must be two columns"):
        assign([("ends", "5")], [ours])

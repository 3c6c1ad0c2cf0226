import pytest

from lwtools.suite.notebooks import read
from lwtools.suite.parameters import assign, grid, parse


@pytest.fixture
def notebook(write_notebook):
    return read(write_notebook("a.ipynb", defaults='network = "karate"\ngamma = 1.0\ntau = 0.2\nx0 = None'))


@pytest.mark.parametrize(
    ("name", "text", "default", "expected"),
    [
        ("gamma", "1e-3", 1.0, 0.001),
        ("gamma", "2", 1.0, 2.0),
        ("t_final", "6.5", 6, 6.5),
        ("tau", "0", 0.26, 0.0),
        ("tau", "None", None, None),
        ("tau", ".5", None, 0.5),
        ("seed", "1e3", 0, 1000),
        ("x0", "[1, -2.5, 1e-3]", None, [1, -2.5, 0.001]),
        ("x0", "1,2", None, [1, 2]),
        ("x0", "null", [1, 2], None),
        ("network", "[[0, 1], [1, 0]]", "karate", [[0, 1], [1, 0]]),
        ("network", "[0 1; 1 0]", "karate", "[0 1; 1 0]"),
        ("network", "007", "karate", "007"),
        ("network", "none", "karate", "none"),
        ("network", "karate", [[0, 1], [1, 0]], "karate"),
        ("weight", "none", "weight", None),
        ("weight", "2020", "weight", "2020"),
        ("directed", "TRUE", None, True),
        ("format", "edges", None, "edges"),
        ("format", "png", "svg", "png"),
        ("label", "[1]", "", "[1]"),
        ("label", "__import__('os')", None, "__import__('os')"),
        ("anything", "1e3", None, 1000.0),
        ("options", "{'a': (1, 2)}", {}, {"a": [1, 2]}),
    ],
)
def test_text_becomes_the_value_that_was_meant(name, text, default, expected):
    assert repr(parse(name, text, default)) == repr(expected)


@pytest.mark.parametrize(
    ("name", "text", "default"),
    [
        *(("gamma", text, 1.0) for text in ("0", "-1", "inf", "nan", "1e999", "0,26", "true", "none", "")),
        ("gamma", "9" * 400, 1.0),
        ("tau", "-0.1", None),
        ("seed", "1.5", 0),
        ("seed", "-1", 0),
        ("history", "zeros", "constant"),
        ("x0", "[1, 'a']", None),
        ("x0", "[1, NaN]", None),
        ("x0", "3", None),
        ("network", "", "karate"),
        ("reverse", "2", False),
        ("format", "docx", None),
        ("count", "2.5", 3),
    ],
)
def test_a_wrong_value_is_refused_by_name(name, text, default):
    with pytest.raises(ValueError, match=f"{name} must be"):
        parse(name, text, default)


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

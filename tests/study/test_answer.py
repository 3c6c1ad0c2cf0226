"""What 14_your_network hands over. Its code runs in this process."""

import math

import pytest
from pytest import approx

from lwtools.study.answer import FIGURES
from tests.lessons import cells, run

RELEASED_COLUMNS = [
    *(
        "neighbor_margin",
        "uniform_margin",
        "neighbor_rate",
        "neighbor_energy",
        "uniform_rate",
        "uniform_energy",
    ),
    *(
        "neighbor_exact",
        "neighbor_upper",
        "neighbor_omega",
        "uniform_exact",
        "uniform_upper",
        "uniform_omega",
    ),
    *("agents", "links"),
]


def handed_over(**parameters):
    variables = run("14", **parameters)
    answer, values = (eval(cell.source, variables).record for cell in cells("14", "code")[-2:])
    return dict(answer["lines"]), values["values"]


def test_the_answer_has_its_lines_and_names_figures_that_the_notebook_draws():
    lines, _ = handed_over(network="path:3")
    assert {"Network", "Margins", "Guarantee", "Limiting links", "Best gain"} <= set(lines)
    drawn = [
        output.get("data", {}).get("text/plain") for cell in cells("14", "code") for output in cell.outputs
    ]
    assert {f"<figure: {id}>" for id in FIGURES} <= set(drawn)


def test_each_file_flag_is_a_parameter_and_tau_is_then_a_factor(tmp_path):
    (path := tmp_path / "pair.csv").write_text("9,0.75,7,8\n5,0.75,1,2\n")
    flags = {"ends": "3,4", "header": "true", "delays": "2", "unweighted": "true"}
    lines, values = handed_over(network=str(path), tau="0.5", **flags)
    omega = math.sqrt(2 + math.sqrt(8))
    assert values["uniform_margin"] == approx(math.atan(omega) / omega / 0.75)
    assert values["uniform_guarantee"] <= math.atan(omega) / omega <= values["uniform_guarantee_upper"]
    assert list(values)[: len(RELEASED_COLUMNS)] == RELEASED_COLUMNS
    assert "At your tau = 0.5, they run from 0.375 to 0.375" in lines["Setting"]
    assert "uniform: unstable" in lines["As it stands"]
    assert "uniform: stable" in lines["At tau = 0.5"]


@pytest.mark.filterwarnings("error::RuntimeWarning", "error::UserWarning")
@pytest.mark.parametrize(
    ("parameters", "margin"),
    [
        ({"network": [[0, 0], [1, 0]]}, "neighbor: infinite"),
        ({"network": [[0, 1, 0], [0, 0, 1], [1, 0, 0]], "gamma": 0.02, "tau": 0}, "uniform: 0: unstable"),
        ({"network": "path:2", "own": 2}, "neighbor: 0: it bears no delay"),
    ],
    ids=["infinite", "zero", "own"],
)
def test_the_notebook_finishes_without_a_finite_margin(parameters, margin):
    lines, _ = handed_over(**parameters)
    assert margin in lines["Margins"]
    assert "neighbor: none can be named" in lines["Limiting links"]

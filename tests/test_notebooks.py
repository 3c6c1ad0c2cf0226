"""The notebooks as a product: the report, the README beside it, and what false mathematics does to them."""

import json
import re
import subprocess
import sys
from pathlib import Path

import nbformat
import pytest
from pytest import approx

from lwtools.paper.claims import Claim
from lwtools.widgets import Explorer

pytestmark = pytest.mark.kernel

ROOT = Path(__file__).resolve().parents[1]
NOTEBOOKS = {path.name[:2]: path for path in sorted((ROOT / "notebooks").glob("*.ipynb"))}
VERDICT_ROW = re.compile(r"^\| \[`([\w-]+)`\]\(notebooks/(\w+)\.ipynb\) \| \**([a-z ]+?)\** \|", re.MULTILINE)


def run(number, true="", false="", **parameters):
    """Run a notebook's code here, with ``false`` in place of ``true``, and return its variables."""
    cells = [cell for cell in nbformat.read(NOTEBOOKS[number], 4).cells if cell.cell_type == "code"]
    assert any(true in cell.source for cell in cells), f"{true!r} is no longer in the notebook"
    variables = {}
    for cell in cells:
        exec(cell.source.replace(true, false), variables)
        if "parameters" in cell.metadata.get("tags", []):
            variables |= {name: value for name, value in parameters.items() if name in variables}
    return variables


def claims(variables):
    return {value.id: value for value in variables.values() if isinstance(value, Claim)}


def stated_verdicts():
    return {
        id: verdict
        for id, _, verdict in VERDICT_ROW.findall((ROOT / "README.md").read_text(encoding="utf-8"))
    }


def test_the_readme_is_in_step_with_the_report(tmp_path):
    command = [sys.executable, "-m", "lwtools", "reproduce", "--out", tmp_path / "report"]
    subprocess.run(command, check=True, capture_output=True)
    results = json.loads((tmp_path / "report" / "results.json").read_text(encoding="utf-8"))
    assert {claim["id"]: claim["verdict"] for claim in results["claims"]} == stated_verdicts()
    assert len(results["claims"]) == 17
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [table["id"] for table in results["tables"]] == ["table-1", "table-2"]
    for row in (row for table in results["tables"] for row in table["rows"]):
        assert f"| {' | '.join(row)} |" in readme


@pytest.mark.parametrize(
    ("number", "id", "true", "false"),
    [
        ("02", "definition-1", "lw.lambertw(z, branches)", "lw.lambertw(1.001 * z, branches)"),
        ("02", "definition-2", "lw.lambertw(h))", "lw.lambertw(h, 1))"),
        ("03", "lemma-1", "leader = 0", "leader = -1"),
        ("04", "solvent", "case.solvent.branch", "0"),
        ("05", "lemma-2", "W21, W22 = lower_blocks(W)", "W21, W22 = lower_blocks(np.triu(W))"),
        ("06", "lemma-3", "-np.linalg.solve(M22, M21)", "np.linalg.solve(M22, M21)"),
        ("07", "lemma-4", "Z2 @ inv(Z1)", "Z2 @ inv(2 * Z1)"),
        ("08", "lemma-5", "W22 / tau - solvent.net.gamma * D", "W22 / tau - 1.03 * solvent.net.gamma * D"),
        ("09", "theorem-1", "mended = gamma * d - w / tau", "mended = gamma * d[::-1] - w / tau"),
        (
            "11",
            "table-1-uniform",
            "np.arctan(gamma * omega) / omega",
            "np.arctan(gamma * omega) / omega + 1e-5",
        ),
    ],
)
def test_false_mathematics_changes_the_verdict(number, id, true, false):
    assert claims(run(number, true, false))[id].verdict != stated_verdicts()[id]


WITH_NETWORK = [
    number for number, path in NOTEBOOKS.items() if '"network = ' in path.read_text(encoding="utf-8")
]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("number", WITH_NETWORK)
@pytest.mark.parametrize(
    ("parameters", "singular"),
    [
        ({"network": "path:5"}, True),
        ({"network": "complete:4"}, False),
        ({"network": "karate"}, True),
        ({"gamma": 0.5}, False),
    ],
    ids=["path", "complete", "karate", "gain"],
)
def test_the_readers_case_runs_and_leaves_the_verdict_on_the_paper_alone(number, parameters, singular):
    variables = run(number, **parameters)
    assert {name: variables[name] for name in parameters} == parameters
    for id, claim in claims(variables).items():
        assert claim.verdict == stated_verdicts()[id]
        if yours := claim.conclude().record["yours"]:
            assert (yours["verdict"] == "not applicable") == singular


@pytest.mark.parametrize(
    "number", [n for n, path in NOTEBOOKS.items() if "Explorer(" in path.read_text("utf-8")]
)
def test_each_slider_draws_at_both_ends(number):
    variables = run(number, "Explorer(", "explorer = Explorer(")
    explorer = variables["explorer"]
    assert isinstance(explorer, Explorer)
    pictures = set()
    for value in (explorer.slider.min, explorer.slider.max):
        explorer.slider.value = value
        assert explorer.message.value == ""
        pictures.add(bytes(explorer.image.value))
    assert len(pictures) == 2


@pytest.mark.parametrize("history", ["constant", "zero"])
def test_the_report_says_where_a_directed_flock_stops(history):
    network = [[0, 1, 0], [0.5, 0, 2], [1, 0, 0]]
    variables = run(
        "14", network=network, tau=0.1, t_final=200.0, x0=[1, 2, 6], v0=[1, 0, 0], history=history
    )
    place = float(variables["destination"]("neighbor").split()[-1])
    assert variables["runs"]["neighbor"].x[-1] == approx([place] * 3, rel=1e-3)


def test_nbval_fails_when_a_sign_in_td_is_flipped(tmp_path):
    text = NOTEBOOKS["01"].read_text(encoding="utf-8")
    assert "[A, gamma * A]" in text
    (tmp_path / "flipped.ipynb").write_text(
        text.replace("[A, gamma * A]", "[A, -gamma * A]"), encoding="utf-8"
    )
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", "-x", "flipped.ipynb"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert (done.returncode, "Cell outputs differ" in done.stdout) == (1, True)

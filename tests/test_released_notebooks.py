"""Users hold copies of the notebooks of version 0.1. They must run on this library, to the same verdicts."""

import json
import subprocess

import nbformat
import pytest

from tests.lessons import ROOT, VERDICT, stored_text

RELEASE = "360f92b"


def git(*arguments):
    return subprocess.run(["git", *arguments], cwd=ROOT, capture_output=True, check=True).stdout


@pytest.mark.kernel
def test_the_released_notebooks_give_their_verdicts(tmp_path, start):
    try:
        names = git("ls-tree", "--name-only", f"{RELEASE}:notebooks").decode().split()
    except (OSError, subprocess.CalledProcessError):
        pytest.skip("this copy of the project has no history")
    (folder := tmp_path / "released").mkdir()
    stored = {}
    for name in names:
        (folder / name).write_bytes(git("show", f"{RELEASE}:notebooks/{name}"))
        code = [cell for cell in nbformat.read(folder / name, 4).cells if cell.cell_type == "code"]
        stored |= VERDICT.findall(stored_text(code))

    assert start("lwtools", "reproduce", folder, "--out", tmp_path / "report").wait() == 0
    results = json.loads((tmp_path / "report" / "results.json").read_text(encoding="utf-8"))
    assert (len(names), len(stored)) == (15, 17)
    assert {claim["id"]: claim["verdict"] for claim in results["claims"]} == stored

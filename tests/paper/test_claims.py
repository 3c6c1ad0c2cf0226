import json
import math

import pytest

from lwtools.paper.cases import Cases
from lwtools.paper.claims import Claim
from lwtools.paper.starts import starting_states


@pytest.mark.parametrize(
    ("printed", "repaired", "evidence", "if_repaired", "verdict"),
    [
        ([0], [], [0], "differs", "holds"),
        ([0, 9], [], [], "holds with conditions", "differs"),
        ([9], [0], [], "holds with conditions", "holds with conditions"),
        ([9], [9], [], "holds with conditions", "differs"),
        ([9], [0], [], "differs", "differs"),
        ([9], [9], [], "differs", "undetermined"),
        ([0], [], [9], "differs", "undetermined"),
        ([], [], [], "differs", "undetermined"),
        ([math.nan], [], [], "differs", "differs"),
    ],
)
def test_the_verdict_follows_from_the_checks(printed, repaired, evidence, if_repaired, verdict):
    claim = Claim("id", "title", if_repaired=if_repaired)
    for add, values in ((claim.printed, printed), (claim.repaired, repaired), (claim.evidence, evidence)):
        for i, value in enumerate(values):
            add(f"check {i}", "case", value, "<", 1)
    record = json.loads(json.dumps(claim.conclude("All is well.").record, allow_nan=False))
    assert record["verdict"] == verdict
    assert ("All is well." in record["summary"]) == (verdict == "holds" or not printed)


@pytest.mark.parametrize(
    ("network", "tau", "verdict", "words"),
    [
        ("path:4", 0.1, "differs", "0 of 1"),
        ("path:5", 0.1, "not applicable", "singular"),
        ("[0 2; 2 0]", 0.1, "not applicable", "weights"),
        ("path:4", 0, "undetermined", "above 0"),
        ("path:100", 0.1, "undetermined", "at most 60"),
    ],
)
def test_the_readers_case_stands_beside_the_verdict(network, tau, verdict, words):
    cases = Cases(network, 1.0, tau)
    claim = Claim("id", "title", cases.yours)
    cases.each(lambda case: claim.printed("is the paper's", case, case.yours, "==", 0))
    record = claim.conclude().record
    assert (record["verdict"], record["yours"]["verdict"]) == ("holds", verdict)
    assert words in record["yours"]["summary"]


def test_a_given_state_goes_to_the_networks_that_it_fits():
    nets = [case.net for case in Cases("path:2", 1.0)]
    states = starting_states(nets, "[3, 4]", None, 0)
    assert list(states[-1]) == [3, 4, 0, 0]
    assert len(states[0]) == 18
    with pytest.raises(ValueError, match="x0 has length 3; give 2 or 6 or 8 or 9"):
        starting_states(nets, [1, 2, 3], None, 0)

import math

import pytest

from lwtools import Consensus, Margin
from lwtools.study.wording import in_words, notes, stability


@pytest.mark.parametrize(
    ("margin", "words"),
    [
        (Margin(0.99999999999999, 2.0, 0.99999999999999, True), "0.99999999999  (oscillates at omega = 2)"),
        (Margin(2 / 3, 1.0, 4 / 3, False), "between 0.66666666666 and 1.3333333334 (not exact"),
        (Margin(0.5, None, math.inf, False), "at least 0.5 (not exact"),
        (Margin(math.inf, None, math.inf, True), "infinite"),
        (Margin(0.0, None, 0.0, True), "0: unstable even without delay"),
        (Margin.unstable("The flock speeds up."), "0: it bears no delay"),
        (Margin(0.0, None, math.inf, False), "not known: no delay is proven safe"),
    ],
)
def test_a_printed_margin_is_still_safe(margin, words):
    assert in_words(margin).startswith(words)


def test_a_note_is_given_once_and_names_its_protocol_unless_it_is_on_both():
    plain, noted = Margin.unstable(), Margin.unstable("Why.")
    assert notes({"neighbor": noted, "uniform": noted}) == ["Why."]
    assert notes({"neighbor": noted, "uniform": plain}) == ["Why. (neighbor protocol)"]
    assert notes({"neighbor": plain, "uniform": plain}) == []


def test_stability_can_return_past_the_margin():
    net = Consensus([[0, 0, 0], [4, 0, 1], [4, 1, 0]], 0.07)
    (_, first_end), (second_start, second_end) = net.stable_delays(3)[:2]
    assert stability(net, first_end / 2) == (True, "stable")
    assert stability(net, (first_end + second_start) / 2)[0] is False
    assert stability(net, (second_start + second_end) / 2) == (
        True,
        "stable, though shorter delays are not all so",
    )


def test_at_the_margin_itself_stability_cannot_be_told():
    net = Consensus("cycle:9")
    assert stability(net, net.margin().tau)[0] is None

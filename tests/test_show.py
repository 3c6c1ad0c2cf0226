import base64
import html
import re

import mistune
import networkx as nx
import pytest

import lwtools as lw
from lwtools import plots, show
from lwtools.widgets import Explorer

HOSTILE = r"<b>a</b> | *b* $\frac$ [c](d) `e` _f_ & #g"


def test_users_text_stays_text_in_markdown():
    page = mistune.html(show.table(["name"], [[HOSTILE]]).data["text/markdown"])
    assert html.unescape(re.sub("<[^>]*>", "", page)).split("name")[1].strip() == HOSTILE


def test_users_text_stays_text_in_a_figure():
    net = lw.Consensus(nx.Graph([(r"$\nope$", "b")]))
    figure = plots.figure("id", "caption", plots.graph(net, HOSTILE), plots.words(HOSTILE))
    assert base64.b64decode(figure.data["image/png"]).startswith(b"\x89PNG")


@pytest.mark.parametrize(
    ("value", "text"), [(-1e-17, "< 1e-10"), (complex(-1e-17, -2), "0 - 2j"), (True, "yes")]
)
def test_noise_is_not_shown(value, text):
    assert show.shown(value) == text


def test_a_margin_is_never_rounded_up():
    assert show.margin_text(lw.Margin(1.2389479, 1, 1.2389479, True)) == "1.23894"
    assert show.margin_text(lw.Margin(0.5, 1, 2, False)).endswith("(not exact)")


def test_the_slider_redraws_and_shows_errors():
    def draw(tau):
        return plots.figure("id", "caption", plots.plane({"roots": lw.DelaySystem(0, -1).roots(tau)}))

    explorer = Explorer(draw, "delay", -1, 2, 1)
    first = bytes(explorer.image.value)
    explorer.slider.value = 2
    assert bytes(explorer.image.value) == base64.b64decode(draw(2).data["image/png"]) != first
    explorer.slider.value = -1
    assert (bytes(explorer.image.value), "not negative" in explorer.message.value) == (b"", True)

"""``lwtools margin`` with delays, an own delay and the guarantee."""

import json
import math
from pathlib import Path

import pytest
from click.testing import CliRunner
from pytest import approx

from lwtools import Consensus
from lwtools.cli import main

# Two agents, uniform: s^2 + 2 (1 + s) exp(-s tau) = 0 has a root j omega where omega^4 = 4 omega^2 + 4.
OMEGA = math.sqrt(2 + math.sqrt(8))
PAIR = math.atan(OMEGA) / OMEGA


@pytest.fixture
def margin(tmp_path, monkeypatch):
    """The command on a name, or on a file of these rows."""
    monkeypatch.chdir(tmp_path)

    def run(flags, *rows):
        Path("links.csv").write_text("\n".join(["from,to,latency", *rows]))
        return CliRunner().invoke(main, f"margin {'links.csv' * bool(rows)} {flags}", catch_exceptions=False)

    return run


def section(done, heading):
    """The indented lines under a heading, as one text."""
    lines = done.stdout.partition(f"\n{heading}")[2].splitlines()[1:]
    end = next((k for k, line in enumerate(lines) if not line.startswith(" ")), len(lines))
    return " ".join(" ".join(lines[:end]).split())


def fail(error):
    def raising(*_, **__):
        raise error

    return raising


@pytest.mark.parametrize("column", ["latency", "3"])
@pytest.mark.parametrize(("delay", "stable"), [(0.25, True), (0.75, False)])
def test_with_delays_a_margin_is_a_factor_and_the_guarantee_a_delay(margin, column, delay, stable):
    printed = json.loads(margin(f"--delays {column} --json", f"a,b,{delay}").stdout)
    assert printed["uniform"]["tau"] == approx(PAIR / delay)
    assert printed["guarantee"]["uniform"]["tau"] == approx(PAIR)
    assert printed["stable"] == {"neighbor": True, "uniform": stable}


def test_the_text_says_whether_the_network_is_stable_as_it_stands(margin):
    done = margin("--delays latency", "a,b,0.75")
    assert "factor tau by which all your delays may grow" in done.stdout
    assert section(done, "With your delays").startswith("neighbor stable uniform unstable")
    assert "delays, not factors. Your longest is 0.75." in section(done, "Guarantee")


def test_delays_that_differ_each_way_are_outside_an_undirected_guarantee(margin):
    assert "not covered" in margin("--delays latency --directed", "a,b,0.2", "b,a,0.3").stdout
    assert "not covered" not in margin("--delays latency --directed", "a,b,0.2", "b,a,0.2").stdout


def test_past_the_margin_without_roots_stability_cannot_be_told(margin, monkeypatch):
    monkeypatch.setattr(Consensus, "roots", fail(ValueError("Too many.")))
    done = margin("--delays latency", "a,b,0.75")
    assert section(done, "With your delays").startswith("neighbor stable uniform cannot be told")
    printed = json.loads(margin("--delays latency --json", "a,b,0.75").stdout)
    assert printed["stable"] == {"neighbor": True, "uniform": None}


def test_links_with_no_delay_have_an_infinite_margin(margin):
    printed = json.loads(margin("--delays latency --json", "a,b,0", "b,c,0").stdout)
    assert (printed["neighbor"]["tau"], printed["uniform"]["tau"]) == (None, None)
    assert printed["stable"] == {"neighbor": True, "uniform": True}


@pytest.mark.parametrize("row", ["b,c,", "b,c,-0.1", "b,a,0.3"], ids=["missing", "negative", "contradictory"])
def test_a_bad_delay_is_refused_with_its_line(margin, row):
    done = margin("--delays latency --undirected", "a,b,0.2", row, "c,a,0.1")
    assert (done.exit_code, done.stdout) == (2, "")
    assert "delay" in done.stderr
    assert "line 3" in done.stderr.lower() or "lines 2 and 3" in done.stderr.lower()


def test_own_concerns_only_the_neighbor_protocol(margin):
    printed = json.loads(margin("path:2 --own 1 --json").stdout)
    assert printed["neighbor"]["tau"] == approx(
        PAIR
    )  # own states as late as the links are the uniform protocol
    assert json.loads(margin("path:2 --own 0.5 --json").stdout)["uniform"]["tau"] == approx(PAIR)


def test_a_long_own_delay_gives_a_margin_of_0_with_its_reason_and_no_guarantee(margin):
    done = margin("cycle:9 --own 1.5")
    assert "own states are late by 1.5 tau) 0: it bears no delay" in section(done, "Delay margins")
    assert section(done, "Delay margins").count("speeds up") == 1
    assert section(done, "Guarantee").startswith("neighbor no delay is proven safe")
    printed = json.loads(margin("cycle:9 --own 1.5 --json").stdout)
    assert printed["guarantee"]["tau"] == 0
    assert "speeds up" in printed["notices"][0]


def test_a_warning_on_both_margins_is_printed_once(margin):
    platoon = [f"car{k + 1},car{k},1" for k in range(30)]
    assert margin("--directed", *platoon).stdout.count("far from normal") == 1
    notices = json.loads(margin("--directed --json", *platoon).stdout)["notices"]
    assert sum("far from normal" in notice for notice in notices) == 1


def test_the_guarantee_stands_apart_from_the_margin_and_is_rounded_outward(margin):
    printed, done = json.loads(margin("cycle:9 --json").stdout), margin("cycle:9")
    safe, fails = printed["guarantee"]["tau"], printed["guarantee"]["upper"]
    assert 1 < safe <= fails < printed["neighbor"]["tau"]
    low, high = [float(word) for word in section(done, "Guarantee").split() if word[0].isdigit()][:2]
    assert safe - 0.01 < low <= safe
    assert fails <= high < fails + 0.01
    assert "if every link has the same delay" in done.stdout
    assert "Guarantee, if each link has its own unknown delay, the same both ways" in done.stdout


@pytest.mark.parametrize("error", [ValueError("Too hard."), MemoryError()])
def test_a_failed_guarantee_loses_no_margin(margin, monkeypatch, error):
    monkeypatch.setattr(Consensus, "guarantee", fail(error))
    done = margin("cycle:9")
    assert (done.exit_code, done.stdout.count("No guarantee")) == (0, 1)
    assert "1.238947652" in done.stdout
    printed = json.loads(margin("cycle:9 --json").stdout)
    assert printed["neighbor"]["tau"] == approx(1.238947653)
    assert (printed["guarantee"]["tau"], printed["guarantee"]["upper"]) == (0, None)
    assert printed["notices"][0].startswith("No guarantee")


def test_ctrl_c_in_the_guarantee_leaves_the_margins_on_the_screen(margin, monkeypatch):
    monkeypatch.setattr(Consensus, "guarantee", fail(KeyboardInterrupt()))
    done = margin("cycle:9")
    assert done.exit_code == 130
    assert "1.238947652" in done.stdout


def test_long_work_shows_progress_on_standard_error(margin, monkeypatch):
    monkeypatch.setattr("lwtools.study.terminal.PATIENCE", 0)
    done = margin("path:3 --json")
    assert json.loads(done.stdout)["agents"] == 3
    assert "neighbor margin" in done.stderr
    assert "neighbor guarantee" in done.stderr

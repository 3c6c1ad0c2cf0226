import networkx as nx
import pytest

from lwtools.network.topology import topology


@pytest.mark.parametrize(
    ("name", "graph"),
    [
        ("cycle:9", nx.cycle_graph(9)),
        ("cycle:2", nx.path_graph(2)),
        ("Path: 8", nx.path_graph(8)),
        ("star:6", nx.star_graph(5)),
        ("complete:5", nx.complete_graph(5)),
        ("grid:3x4", nx.grid_2d_graph(3, 4)),
        ("grid:1x3", nx.path_graph(3)),
        ("paper:cycle", nx.cycle_graph(9)),
        ("paper:line", nx.path_graph(8)),
        ("karate", nx.karate_club_graph()),
    ],
)
def test_names(name, graph):
    network = topology(name)
    assert (network.A.toarray() == nx.to_numpy_array(graph, weight=None)).all()
    assert (network.name, network.nodes, network.notices) == (name, list(range(len(graph))), ())


def test_the_stand_in():
    assert topology("paper:stand-in").describe() == "6 agents, 7 links, undirected, unweighted"


@pytest.mark.parametrize(
    ("name", "message"),
    [
        *((name, "cycle:9") for name in ("cycle", "cycle:x", "cycle:-3", "grid:3", "paper:x", "ring:5", "")),
        *((name, "at least 2") for name in ("path:1", "star:0", "grid:0x4")),
        *((name, "too large") for name in ("complete:10000000", "complete:4000", "grid:99999x99999")),
    ],
)
def test_refusals(name, message):
    with pytest.raises(ValueError, match=message):
        topology(name)


def test_a_file_wins_over_a_name(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "karate").write_text("a b\n")
    assert topology("karate").nodes == ["a", "b"]

"""What the paper prints, read from data/published.toml. Nothing here is computed."""

import tomllib

from lwtools.resources import shipped

_VALUES = tomllib.loads((shipped("data") / "published.toml").read_text(encoding="utf-8"))

GAMMA: float = _VALUES["gamma"]
STEP: float = _VALUES["step"]
TAU: float = _VALUES["table_2"]["tau"]
T_FINAL: float = _VALUES["table_2"]["t_final"]
TABLE_1: dict[str, list[float]] = _VALUES["table_1"]
TABLE_2: dict[str, list[float]] = {name: _VALUES["table_2"][name] for name in ("neighbor", "uniform")}

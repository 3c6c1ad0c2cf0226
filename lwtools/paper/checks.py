"""One check of a claim, and the grid in which a reader sees many."""

import operator
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

import numpy as np

from lwtools.show import fixed, markdown_table

PRINTED, REPAIRED, EVIDENCE, BEYOND = "as printed", "repaired", "evidence", "repaired, without its conditions"
ROLES = (PRINTED, REPAIRED, EVIDENCE, BEYOND)
RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
WORDS = {"below": "<", "at_most": "<=", "above": ">", "at_least": ">=", "equals": "=="}
SYMBOLS = {"<=": "≤", ">=": "≥", "==": "="}
RESIDUAL = 1e-5  # under a tolerance this small, a passing value is rounding: show the tolerance instead


@dataclass(frozen=True)
class Check:
    """Whether ``value relation tolerance`` held on one case. ``shown`` is the value as text."""

    name: str
    case: str
    value: float
    relation: str
    tolerance: float
    role: str
    passed: bool
    shown: str

    @classmethod
    def of(cls, role: str, name: str, case: str, value: Any, relation: str, tolerance: float) -> "Check":
        count = isinstance(value, int | np.integer | np.bool_)
        value, tolerance = float(value), float(tolerance)
        passed = bool(RELATIONS[relation](value, tolerance))
        rounding = passed and relation == "<" and 0 < tolerance <= RESIDUAL and abs(value) < tolerance
        text = f"< {tolerance:g}" if rounding else fixed(int(value) if count else value)
        return cls(name, case, value, relation, tolerance, role, passed, text)

    @property
    def needs(self) -> str:
        return f"{SYMBOLS.get(self.relation, self.relation)} {self.tolerance:.4g}"


Row = dict[str, Check]  # one check, by the name of each case


def _line(row: Row, cases: Iterable[str]) -> list[str]:
    needs = [check.needs for check in row.values()]
    cells = {case: f"{'✓' if check.passed else '✗'} {check.shown}" for case, check in row.items()}
    name = next(iter(row.values())).name
    return [name, needs[0] if len(set(needs)) == 1 else ", ".join(needs), *(cells.get(c, "") for c in cases)]


def grid(checks: Iterable[Check]) -> str:
    """A Markdown table for each role, with a row for each check and a column for each case."""
    roles: dict[str, dict[str, Row]] = {}
    for check in sorted(checks, key=lambda check: ROLES.index(check.role)):
        roles.setdefault(check.role, {}).setdefault(check.name, {})[check.case] = check
    tables = []
    for role, rows in roles.items():
        for cases, group in _sharing_cases(rows.values()):
            tables.append(
                markdown_table([f"check, {role}", "needs", *cases], [_line(r, cases) for r in group])
            )
    return "\n\n".join(tables)


def _sharing_cases(rows: Iterable[Row]) -> list[tuple[Row, list[Row]]]:
    """Rows in groups that share a case, so that no table is mostly empty. Each comes with all its cases."""
    groups: list[tuple[Row, list[Row]]] = []
    for row in rows:
        group = next((group for group in groups if group[0].keys() & row.keys()), None)
        if group is None:
            groups.append(group := ({}, []))
        group[0].update(row)
        group[1].append(row)
    return groups

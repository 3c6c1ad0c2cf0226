"""A claim of the paper, its checks, and the verdict that follows from them."""

import math
import operator
from dataclasses import asdict, dataclass
from typing import Any

from lwtools.paper.cases import Case
from lwtools.show import NOISE, Output, escaped, markdown_table, shown

RELATIONS = {"<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge, "==": operator.eq}
ROLES = PRINTED, REPAIRED, EVIDENCE = "as printed", "repaired", "evidence"
RESIDUAL = 1e-5  # under a tolerance this small, a passing value is rounding: show the tolerance instead


@dataclass(frozen=True)
class Check:
    name: str
    case: str
    value: float
    relation: str
    tolerance: float
    role: str
    passed: bool
    shown: str


class Claim:
    """Collects checks of three kinds, and computes a verdict from them.

    If every check of the ``printed`` statement passes, the verdict is ``if_true``. If one fails and every
    check of the ``repaired`` statement passes, it is ``if_repaired``. ``evidence`` checks our grounds:
    if that fails, or nothing was checked, the verdict is "undetermined".
    """

    def __init__(
        self,
        id: str,
        title: str,
        yours: Case | None = None,
        if_true: str = "holds",
        if_repaired: str = "differs",
    ) -> None:
        self.id, self.title, self.yours, self.if_true, self.if_repaired = (
            id,
            title,
            yours,
            if_true,
            if_repaired,
        )
        self._checks: dict[tuple[bool, str, str, str], Check] = {}  # running a cell again replaces its checks

    def _add(
        self, role: str, name: str, case: Case | str, value: Any, relation: str, tolerance: float
    ) -> None:
        value, label = float(value), case if isinstance(case, str) else case.name
        passed = bool(RELATIONS[relation](value, tolerance))
        rounding = passed and relation == "<" and 0 < tolerance <= RESIDUAL and abs(value) < tolerance
        text = f"< {tolerance:g}" if rounding else "0" if abs(value) < NOISE else shown(value)
        self._checks[case is self.yours, role, name, label] = Check(
            name, label, value, relation, tolerance, role, passed, text
        )

    def printed(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """A check of the statement as the paper prints it: does ``value relation tolerance`` hold?"""
        self._add(PRINTED, name, case, value, relation, tolerance)

    def repaired(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """A check of the statement that we offer in its place."""
        self._add(REPAIRED, name, case, value, relation, tolerance)

    def evidence(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """A check that we have grounds to decide: our calculation is sound, and its inputs are known."""
        self._add(EVIDENCE, name, case, value, relation, tolerance)

    def checks(self, yours: bool = False) -> list[Check]:
        return [check for key, check in self._checks.items() if key[0] == yours]

    def _judge(self, checks: list[Check]) -> str:
        printed, repaired, evidence = _outcomes(checks).values()
        if not printed or not all(evidence):
            return "undetermined"
        if all(printed):
            return self.if_true
        if not repaired:
            return "differs"
        if all(repaired):
            return self.if_repaired
        return "undetermined" if self.if_repaired == "differs" else "differs"

    @property
    def verdict(self) -> str:
        """The verdict on the paper, at its own settings."""
        return self._judge(self.checks())

    def conclude(
        self, if_true: str = "", if_repaired: str = "", if_open: str = "", not_for_yours: str = ""
    ) -> Output:
        """The checks and the verdict. Each sentence is shown only if the checks bear it out.

        ``if_open`` is for a claim that passes while the evidence does not. ``not_for_yours`` is a reason
        why the claim says nothing about the reader's parameters.
        """
        checks = self.checks()
        printed, repaired, evidence = _outcomes(checks).values()
        as_printed, sound = all(printed), all(repaired + evidence)
        sentence = {(True, True): if_true, (False, True): if_repaired, (True, False): if_open}.get(
            (as_printed, sound), ""
        )
        record = {
            "kind": "claim",
            "id": self.id,
            "title": self.title,
            **_record(self.verdict, sentence, checks),
        }
        parts = [_grid([*checks, *self.checks(yours=True)]), f"**Verdict on `{self.id}`: {self.verdict}.**"]
        parts[-1] += f" {escaped(record['summary'])}"
        outside = {"case": "your parameters", **_record("not applicable", not_for_yours, [])}
        record["yours"] = yours = outside if not_for_yours else self._for_reader()
        if yours:
            parts.append(f"**For {escaped(yours['case'])}: {yours['verdict']}.** {escaped(yours['summary'])}")
        return Output(
            {"text/markdown": "\n\n".join(parts), "text/plain": f"{self.id}: {self.verdict}"}, record
        )

    def _for_reader(self) -> dict[str, Any] | None:
        if self.yours is None:
            return None
        checks, notes = self.checks(yours=True), list(self.yours.skipped)
        verdict = self._judge(checks)
        if self.yours.unmet:
            verdict = "not applicable"
            notes.insert(0, f"It is outside the paper's assumptions: {'; '.join(self.yours.unmet)}.")
        elif notes and verdict == self.if_true:  # a check that did not run might have failed
            verdict = "undetermined"
        return {"case": self.yours.name, **_record(verdict, " ".join(notes), checks)}


def _outcomes(checks: list[Check]) -> dict[str, list[bool]]:
    """Whether each check passed, for each role in turn."""
    return {role: [c.passed for c in checks if c.role == role] for role in ROLES}


def _record(verdict: str, sentence: str, checks: list[Check]) -> dict[str, Any]:
    groups = _outcomes(checks)
    counts = "; ".join(f"{role}, {sum(passed)} of {len(passed)}" for role, passed in groups.items() if passed)
    rows = [asdict(c) | {"value": c.value if math.isfinite(c.value) else None} for c in checks]
    return {
        "verdict": verdict,
        "summary": f"{sentence} {counts and f'Checks passed: {counts}.'}".strip(),
        "checks": rows,
    }


def _grid(checks: list[Check]) -> str:
    """A row for each check and a column for each case, in one table for each set of cases that overlap."""
    rows: dict[tuple[str, str], dict[str, Check]] = {}
    for check in sorted(checks, key=lambda c: ROLES.index(c.role)):
        rows.setdefault((check.role, check.name), {})[check.case] = check
    tables: list[tuple[dict[str, Any], list[tuple[str, str]]]] = []
    for key, row in rows.items():
        match = next((t for t in tables if t[0].keys() & row.keys()), None)
        if match is None:
            tables.append(match := ({}, []))
        match[0].update(row)
        match[1].append(key)

    def line(key: tuple[str, str], cases: dict[str, Any]) -> list[str]:
        needs = {case: f"{c.relation} {c.tolerance:.4g}" for case, c in rows[key].items()}
        cells = {case: f"{'✓' if c.passed else '✗'} {c.shown}" for case, c in rows[key].items()}
        shared = set(needs.values())
        return [
            *key,
            shared.pop() if len(shared) == 1 else ", ".join(needs.values()),
            *(cells.get(c, "") for c in cases),
        ]

    return "\n\n".join(
        markdown_table(["", "check", "needs", *cases], [line(k, cases) for k in keys])
        for cases, keys in tables
    )

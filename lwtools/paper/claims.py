"""A claim of the paper, its checks, and the verdict that follows from them.

A check is a function that measures one number on a case. Its decorator says what that number must be,
runs it on each case, and shows the row of results under the cell:

    @claim.as_printed(below=0)
    def larger_eigenvalue(case):
        "The larger of η₁ and μ₁"
        return max(eta_1(case), mu_1(case))
"""

import math
import tomllib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import asdict
from typing import Any

from lwtools.delay import inputs
from lwtools.paper.cases import Case, Cases, measure
from lwtools.paper.checks import BEYOND, EVIDENCE, PRINTED, REPAIRED, ROLES, WORDS, Check, grid
from lwtools.resources import shipped
from lwtools.show import Output, display, escaped

WORDING = tomllib.loads((shipped("data") / "claims.toml").read_text(encoding="utf-8"))
# By whether the printed statement passed, and whether our repair and our evidence did.
OUTCOMES = {(True, True): "if_true", (False, True): "if_repaired", (True, False): "if_open"}

Measurement = Callable[[Any], Any]
Decorator = Callable[[Measurement], Measurement]
Subjects = Iterable[Case] | Mapping[str, Any]  # cases, or anything else by the name of its column


class Claim:
    """Collects checks, and computes a verdict from them.

    If every check of the statement as printed passes, the verdict is ``if_true``. If one fails and every
    check of the repaired statement passes, it is ``if_repaired``. Evidence checks our grounds: if that
    fails, or nothing was checked, the verdict is "undetermined".

    Checks run ``on`` these cases unless they name others. The reader's case, ``yours``, is judged apart.
    """

    def __init__(
        self,
        id: str,
        title: str,
        yours: Case | None = None,
        if_true: str = "holds",
        if_repaired: str = "differs",
        *,
        on: Subjects = (),
    ) -> None:
        self.id, self.title, self.on = id, title, on
        self.yours = on.yours if isinstance(on, Cases) else yours
        self.if_true, self.if_repaired = if_true, if_repaired
        self.sentences: dict[str, str] = {}  # for `conclude`, by the names of its arguments
        self.numbers: dict[str, Any] = {}  # for their blanks
        # By role and source, so that running a cell again replaces its checks.
        self._checks: dict[tuple[str, object], list[tuple[bool, Check]]] = {}
        self._skipped: dict[tuple[str, object], list[str]] = {}

    @classmethod
    def of(cls, id: str, on: Subjects = ()) -> "Claim":
        """One of the paper's claims, with the title and the sentences that data/claims.toml has for it."""
        entry = WORDING[inputs.choice(id, "The claim's id", tuple(WORDING))]
        claim = cls(id, entry["title"], on=on, **entry.get("verdicts", {}))
        claim.sentences = entry["sentences"]
        return claim

    def as_printed(self, on: Subjects | None = None, **bound: Any) -> Decorator:
        """A check of the statement as the paper prints it.

        Give one of ``below``, ``at_most``, ``above``, ``at_least`` and ``equals``: a number, or a dictionary
        with one for each case. The function's docstring names the check. If the function returns a
        dictionary, each entry is a check.
        """
        return self._decorator(PRINTED, on, bound)

    def as_repaired(self, on: Subjects | None = None, **bound: Any) -> Decorator:
        """A check of the statement that we offer in its place. The arguments are those of `as_printed`."""
        return self._decorator(REPAIRED, on, bound)

    def as_evidence(self, on: Subjects | None = None, **bound: Any) -> Decorator:
        """A check that we have grounds to decide: our calculation is sound, and its inputs are known."""
        return self._decorator(EVIDENCE, on, bound)

    def without_conditions(self, on: Subjects | None = None, **bound: Any) -> Decorator:
        """The repaired statement where its conditions are not met. It is reported, and moves no verdict."""
        return self._decorator(BEYOND, on, bound)

    def _decorator(self, role: str, on: Subjects | None, bound: dict[str, Any]) -> Decorator:
        if len(bound) != 1 or not bound.keys() <= WORDS.keys():
            raise ValueError(f"A check needs exactly one of {', '.join(WORDS)}, as in below=1e-9.")
        [(word, limit)] = bound.items()
        on = self.on if on is None else on
        subjects = list(on.items()) if isinstance(on, Mapping) else [(case.name, case) for case in on]

        def run(function: Measurement) -> Measurement:
            name = " ".join((function.__doc__ or function.__name__).split()).removesuffix(".")
            found, skipped = [], []
            for label, subject in subjects:
                result = measure(function, subject)
                if isinstance(result, ValueError):
                    skipped.append(str(result))
                    continue
                tolerance = limit[subject] if isinstance(limit, Mapping) else limit
                for row, value in (result if isinstance(result, Mapping) else {name: result}).items():
                    check = Check.of(role, row, label, value, WORDS[word], tolerance)
                    found.append((subject is self.yours, check))
            self._checks[role, function.__name__], self._skipped[role, function.__name__] = found, skipped
            notes = [escaped(f"Not checked on your network. {reason}") for reason in skipped]
            text = "\n\n".join([grid(check for _, check in found), *notes])
            display(Output({"text/markdown": text, "text/plain": f"<check: {function.__name__}>"}))
            return function

        return run

    def _add(
        self, role: str, name: str, case: Case | str, value: Any, relation: str, tolerance: float
    ) -> None:
        label, yours = case if isinstance(case, str) else case.name, case is self.yours
        self._checks[role, (name, label, yours)] = [
            (yours, Check.of(role, name, label, value, relation, tolerance))
        ]

    def printed(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """One value for `as_printed`, added without being shown: does ``value relation tolerance`` hold?"""
        self._add(PRINTED, name, case, value, relation, tolerance)

    def repaired(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """The same for `as_repaired`."""
        self._add(REPAIRED, name, case, value, relation, tolerance)

    def evidence(self, name: str, case: Case | str, value: Any, relation: str, tolerance: float) -> None:
        """The same for `as_evidence`."""
        self._add(EVIDENCE, name, case, value, relation, tolerance)

    def checks(self, yours: bool = False) -> list[Check]:
        return [check for found in self._checks.values() for whose, check in found if whose == yours]

    def _judge(self, checks: list[Check]) -> str:
        printed, repaired, evidence, _ = _outcomes(checks).values()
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
        self,
        if_true: str = "",
        if_repaired: str = "",
        if_open: str = "",
        not_for_yours: str = "",
        **numbers: Any,
    ) -> Output:
        """The verdict in words, with all the checks folded. A sentence is shown only if they bear it out.

        ``if_open`` is for a claim that passes while the evidence does not. ``not_for_yours`` is a reason
        why the claim says nothing about the reader's parameters. ``numbers`` fill the blanks in the
        sentences of a claim that came from `of`.
        """
        self.numbers |= numbers
        checks = self.checks()
        printed, repaired, evidence, _ = _outcomes(checks).values()
        as_printed, sound = all(printed), all(repaired + evidence)
        outcome = OUTCOMES.get((as_printed, sound), "")
        given = {"if_true": if_true, "if_repaired": if_repaired, "if_open": if_open}.get(outcome)
        sentence = given or self.sentences.get(outcome, "").format(**self.numbers)
        finding = " ".join(sentence.split()) or _in_words(checks)
        record = {
            "kind": "claim",
            "id": self.id,
            "title": self.title,
            **_record(self.verdict, finding, checks),
        }
        outside = {"case": "your parameters", **_record("not applicable", not_for_yours, [])}
        record["yours"] = yours = outside if not_for_yours else self._for_reader()

        parts = [f"**Verdict on `{self.id}`: {self.verdict}.** {escaped(finding)}"]
        if yours:
            parts.append(f"**For {escaped(yours['case'])}: {yours['verdict']}.** {escaped(yours['finding'])}")
        parts += [
            "<details><summary>All the checks</summary>",
            grid(checks + self.checks(yours=True)),
            "</details>",
        ]
        return Output(
            {"text/markdown": "\n\n".join(parts), "text/plain": f"{self.id}: {self.verdict}"}, record
        )

    def _for_reader(self) -> dict[str, Any] | None:
        if self.yours is None:
            return None
        checks = self.checks(yours=True)
        skipped = [*self.yours.skipped, *(reason for found in self._skipped.values() for reason in found)]
        verdict, notes = self._judge(checks), [_in_words(checks), *dict.fromkeys(skipped)]
        if self.yours.unmet:
            verdict = "not applicable"
            notes[0] = f"It is outside the paper's assumptions: {'; '.join(self.yours.unmet)}."
        elif skipped and verdict == self.if_true:  # a check that did not run might have failed
            verdict = "undetermined"
        return {"case": self.yours.name, **_record(verdict, " ".join(notes), checks)}


def _outcomes(checks: list[Check]) -> dict[str, list[bool]]:
    """Whether each check passed, for each role in turn."""
    return {role: [c.passed for c in checks if c.role == role] for role in ROLES}


def _in_words(checks: list[Check]) -> str:
    """What the checks came to, where the notebook has no sentence of its own."""
    printed, repaired, evidence, beyond = _outcomes(checks).values()
    if not printed:
        return "The statement could not be checked."
    if not all(evidence):
        return "A check of our own evidence fails, so the others decide nothing."
    if all(printed):
        return "The statement passes every check that was made."
    if not repaired:
        return "The statement fails as printed, and no repair of ours covers this case."
    if not all(repaired):
        return "The statement fails as printed, and so does our repair."
    limit = "" if all(beyond) else " It fails once its conditions are dropped."
    return f"The statement fails as printed, and our repair passes.{limit}"


def _record(verdict: str, finding: str, checks: list[Check]) -> dict[str, Any]:
    groups = _outcomes(checks)
    counts = "; ".join(f"{role}, {sum(passed)} of {len(passed)}" for role, passed in groups.items() if passed)
    return {
        "verdict": verdict,
        "finding": finding,
        "summary": f"{finding} {counts and f'Checks passed: {counts}.'}".strip(),
        "checks": [asdict(c) | {"value": c.value if math.isfinite(c.value) else None} for c in checks],
    }

"""The index pages of a report and of a sweep."""

import json
from collections import Counter
from decimal import ROUND_DOWN

from jinja2 import Environment, PackageLoader

from lwtools.show import rounded
from lwtools.suite.runs import Record, encode, slug

VERDICTS = {
    "reproduced": "a published number, matched to its printed digits",
    "holds": "passed every check",
    "holds with conditions": "false as printed, true under an added condition",
    "differs": "the right number or formula is another one",
    "undetermined": "what is needed to decide was not published",
    "not applicable": "the case is outside the claim's assumptions",
}


def as_text(value: object) -> str:
    """A parameter or a result as it would be typed."""
    return value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)


def cut(value: float, digits: int) -> str:
    """Digits are dropped, not rounded: a margin that is rounded up is no longer safe."""
    return f"{float(rounded(value, digits, ROUND_DOWN)):.{digits}g}"


def render(template: str, **context: object) -> bytes:
    pages = Environment(
        loader=PackageLoader("lwtools.suite.report"), autoescape=True, trim_blocks=True, lstrip_blocks=True
    )
    pages.filters |= {"as_text": as_text, "cut": cut, "slug": slug}
    return encode(pages.get_template(template).render(meanings=VERDICTS, **context))


def tally(claims: list[Record]) -> dict[str, int]:
    """How many claims got each verdict, in the order of ``VERDICTS``."""
    counts = Counter(claim["verdict"] for claim in claims)
    return {verdict: counts[verdict] for verdict in (*VERDICTS, *counts) if counts[verdict]}


def report(results: Record) -> bytes:
    return render("report.html.j2", tally=tally(results["claims"]), **results)

"""The answer on one network, which opens its report."""

import os
from types import SimpleNamespace

from lwtools.parameters import is_number
from lwtools.show import margin_text
from lwtools.suite.runs import Record, Run

PROTOCOLS = ("neighbor", "uniform")


def answers(run: Run, parameters: Record) -> list[Record]:
    """The run's ``answer`` records. A copy of 14_your_network from lwtools 0.1 has only its values."""
    return run.records("answer") or _from_values(run.values(), parameters)


def _from_values(values: Record, parameters: Record) -> list[Record]:
    try:
        lines = [["Network", f"{values['agents']} agents, {values['links']} links"]]
        lines += [[f"{protocol.capitalize()} margin", _margin(values, protocol)] for protocol in PROTOCOLS]
    except (KeyError, TypeError, ValueError):  # some other notebook
        return []
    if "gamma" in parameters:
        lines.insert(1, ["Gain", f"gamma = {parameters['gamma']}"])
    network = parameters.get("network")
    title = f"Delay margins of {os.path.basename(network) if isinstance(network, str) else 'your network'}"
    return [{"kind": "answer", "title": title, "lines": lines, "figures": ["network", "your-gains"]}]


def _margin(values: Record, protocol: str) -> str:
    tau, upper = float(values[f"{protocol}_margin"]), float(values[f"{protocol}_upper"])
    exact, omega = values[f"{protocol}_exact"], values[f"{protocol}_omega"]
    text = margin_text(SimpleNamespace(tau=tau, upper=upper, exact=exact))
    if exact and tau == 0:
        return f"{text} (unstable even without delay)"
    return f"{text} (oscillates at omega = {omega:.4g})" if exact and is_number(omega) else text

"""Delay margins of consensus networks: the library behind the notebooks on arXiv:2505.09897."""

import sys
from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from lwtools.delay.lambert import lambertw, lambertwm
    from lwtools.delay.margin import Margin
    from lwtools.delay.system import DelaySystem
    from lwtools.network.consensus import Consensus
    from lwtools.network.guarantee import Guarantee
    from lwtools.network.reading import read_network
    from lwtools.paper.algorithm import algorithm1
    from lwtools.paper.solvents import solvent

__all__ = [
    "Consensus",
    "DelaySystem",
    "Guarantee",
    "Margin",
    "algorithm1",
    "lambertw",
    "lambertwm",
    "read_network",
    "solvent",
]

# Each name loads on first use, so that `lwtools --help` does not wait for SciPy.
_MODULES = {
    "Consensus": "network.consensus",
    "DelaySystem": "delay.system",
    "Guarantee": "network.guarantee",
    "Margin": "delay.margin",
    "algorithm1": "paper.algorithm",
    "lambertw": "delay.lambert",
    "lambertwm": "delay.lambert",
    "read_network": "network.reading",
    "solvent": "paper.solvents",
}

if "ipykernel" in sys.modules:
    import_module("lwtools.notices").show_in_notebook()


def __getattr__(name: str) -> Any:
    if name == "parameters":
        return import_module("lwtools.parameters")
    if name not in _MODULES:
        raise AttributeError(f"module 'lwtools' has no attribute {name!r}")
    return getattr(import_module(f"lwtools.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return __all__

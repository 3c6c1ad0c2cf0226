"""Where the notebooks and data that ship with lwtools are."""

from pathlib import Path


def shipped(name: str) -> Path:
    """The folder ``notebooks`` or ``data``: inside the package in a wheel, beside it in a checkout."""
    package = Path(__file__).resolve().parent
    return package / name if (package / name).is_dir() else package.parent / name

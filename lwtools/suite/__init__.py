"""Running notebooks: ``reproduce``, ``sweep``, ``refresh`` and the reports that they write."""

import sys

# jsonschema, which nbformat loads, spends two seconds compiling an optional grammar of web addresses that no
# notebook is checked against. The command and each worker would pay that before the first kernel starts.
if "rfc3987_syntax" not in sys.modules:
    sys.modules["rfc3987_syntax"] = None  # type: ignore[assignment]
    try:
        import nbformat  # noqa: F401
    finally:
        del sys.modules["rfc3987_syntax"]

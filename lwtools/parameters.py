"""What each parameter of a notebook takes, and how typed text becomes such a value.

Papermill hands over ``-p directed false`` as the text "false", which Python counts as true, and YAML reads
``1e-1`` as text too. So a notebook calls `check` on its own parameters. ``lwtools reproduce`` and
``lwtools sweep`` apply the same rules through `parse`, before any kernel starts.
"""

import ast
import json
import os
import re
import warnings
from collections.abc import Callable, MutableMapping
from typing import Any, NamedTuple

NETWORKS = ("network", "graph_a", "graph_b", "graph_c")
REALS = ("gamma", "tau", "t_final", "step", "own")
WORDS = {"true": True, "false": False, "none": None, "null": None}
EXPONENT = re.compile(r"[+-]?[\d.]+[eE][+-]?\d+")  # the numbers that YAML leaves as text
DECLARED = "_lwtools_parameters"


class Rule(NamedTuple):
    """``convert`` takes text or a value, and returns the value that was meant or raises ValueError."""

    wanted: str
    convert: Callable[[Any], Any]

    def fits(self, value: Any) -> bool:
        """Whether typing ``value`` would give that very value."""
        try:
            return repr(self.convert(str(value))) == repr(value)
        except ValueError:
            return False

    def apply(self, name: str, value: Any) -> Any:
        try:
            return self.convert(value)
        except ValueError:
            raise ValueError(f"{name} must be {self.wanted}, not {value!r:.200}.") from None


def check(namespace: MutableMapping[str, Any]) -> None:
    """Check and convert, in place, those parameters in ``namespace`` that lwtools has a rule for.

    A notebook calls ``check(globals())`` in the cell after its parameters. A wrong value raises ValueError.

    >>> given = {"directed": "false", "tau": "1e-1"}
    >>> check(given)
    >>> given["directed"], given["tau"]
    (False, 0.1)
    """
    # When a notebook is run again in one kernel, its later cells may have used such a name for other things.
    declared = namespace.setdefault(DECLARED, [name for name in BY_NAME if name in namespace])
    for name in filter(namespace.__contains__, declared):
        value = BY_NAME[name].apply(name, namespace[name])
        namespace[name] = float(value) if name in REALS else value


def parse(name: str, text: str, default: Any, by_name: bool = True) -> Any:
    """The value that ``text`` means for a parameter, as JSON can hold it.

    The rule is that of its name, unless ``by_name`` is off or the default shows that a user's notebook
    means something else by that name. Then it is that of the default's type.
    """
    rule = BY_NAME.get(name) if by_name else None
    if rule is None or not (default is None or rule.fits(default)):
        rule = BY_TYPE.get(type(default), Rule("a value", _literal))
    if default is None and _literal(text) is None:
        return None
    value = rule.apply(name, text)
    if isinstance(value, dict) and any(isinstance(key, tuple) for key in value):
        return text  # JSON has no such keys, so the notebook's own check converts it
    if isinstance(default, float) and is_number(value):
        return float(value)
    return list(value) if isinstance(value, tuple) else value


def is_number(value: Any) -> bool:
    return not isinstance(value, bool) and isinstance(value, int | float) and abs(value) < 1e308


def _require(condition: object, value: Any) -> Any:
    if not condition:
        raise ValueError(value)
    return value


def _literal(value: Any) -> Any:
    """The number, list, dictionary, truth value or None that a text spells; otherwise the text."""
    if not isinstance(value, str):
        return value.item() if getattr(value, "shape", None) == () else value  # NumPy's scalars
    if value.strip().lower() in WORDS:
        return WORDS[value.strip().lower()]
    for read in (int, float, json.loads, _python):
        try:
            # Through JSON, so that tuples become lists, and sets, infinities and NaN are no values.
            return json.loads(json.dumps(read(value.strip()), allow_nan=False))
        except (ValueError, TypeError, RecursionError):
            continue
    return value


def _python(text: str) -> Any:
    try:
        with warnings.catch_warnings(action="ignore"):  # the compiler has opinions on file names
            return ast.literal_eval(text)
    except (SyntaxError, TypeError, RecursionError, MemoryError):
        raise ValueError(text) from None


def _is_object(value: Any) -> bool:
    """An array, a graph or a path, set in the notebook itself. The library checks those."""
    return not isinstance(value, str | int | float | list | dict | None)


def _optional(convert: Callable[[Any], Any]) -> Callable[[Any], Any]:
    return lambda value: None if _literal(value) is None else convert(value)


def _instance(kind: type) -> Callable[[Any], Any]:
    return lambda value: _require(isinstance(_literal(value), kind), _literal(value))


def _number(value: Any) -> Any:
    return _require(is_number(_literal(value)), _literal(value))


def _whole_if_it_can_be(value: Any) -> Any:
    number = _number(value)
    return int(number) if number == int(number) else number


def _whole(value: Any, least: int = 0) -> int:
    number = _whole_if_it_can_be(value)
    return _require(isinstance(number, int) and number >= least, number)


def _flag(value: Any) -> bool:
    flag = _literal(value)
    return bool(_require(isinstance(flag, int) and flag in (0, 1), flag))


def _vector(value: Any) -> Any:
    if _is_object(value):
        return value
    items = value.strip("[]() ").replace(",", " ").split() if isinstance(value, str) else value
    _require(isinstance(items, list) and items and not is_number(_literal(value)), value)
    return [_number(item) for item in items]


def _network(value: Any) -> Any:
    """A file may be called 007 or none, so text stays text unless it spells a list."""
    if isinstance(value, str) and value.lstrip().startswith("[") and not os.path.exists(value):
        value = _literal(value)
    if isinstance(value, list):
        value = [list(map(_exponent, row)) if isinstance(row, list) else row for row in value]
    return _require(_is_object(value) or (isinstance(value, str | list | dict) and value), value)


def _exponent(entry: Any) -> Any:
    return _literal(entry) if isinstance(entry, str) and EXPONENT.fullmatch(entry) else entry


def _column(value: Any) -> str | int:
    """A column may be called 2020, so text stays text; the reader tries it as a name and as a number."""
    return _require(value.strip(), value) if isinstance(value, str) else _whole(value, least=1)


def _pair(value: Any) -> tuple[Any, Any]:
    """Two things, from a list or from text such as ``from,to`` or ``('a', 'b')``."""
    pair = _literal(value)
    if isinstance(pair, str):
        inside = pair.strip("[]() ")
        pair = [piece.strip() for piece in inside.split("," if "," in inside else None)]
    _require(isinstance(pair, list | tuple) and len(pair) == 2, value)
    return pair[0], pair[1]


def _delays(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip().startswith("{"):
        value = _require(isinstance(spelled := _python(value.strip()), dict), spelled)
    elif isinstance(value, str) and value.lstrip().startswith("["):
        value = spelled if isinstance(spelled := _literal(value), list) else value.split(";")
    if isinstance(value, dict):
        return {_pair(link): _not_negative(delay) for link, delay in value.items()}
    if isinstance(value, list):
        return [_vector(row) for row in value]
    return value if _is_object(_literal(value)) else _column(value)


def _not_negative(value: Any) -> Any:
    return _require(_number(value) >= 0, _number(value))


def _format(value: Any) -> str:
    from lwtools.network.reading import FORMATS  # loads SciPy, so only when a format is given

    return _require(str(value).lower() in FORMATS, value)


BY_TYPE: dict[type, Rule] = {
    bool: Rule("true or false", _flag),
    int: Rule("a finite number such as 2 or 0.5", _whole_if_it_can_be),  # `gain = 1` is often a real number
    float: Rule("a finite number such as 0.5", _number),
    str: Rule("text", str),
    **dict.fromkeys((list, tuple), Rule("a list such as [1, 2]", _instance(list))),
    dict: Rule("a dictionary such as {'a': 1}", _instance(dict)),
}
POSITIVE = Rule("a positive, finite number such as 0.5", lambda v: _require(_number(v) > 0, _number(v)))
BY_NAME: dict[str, Rule] = {
    **dict.fromkeys(NETWORKS, Rule("a name, a file, or a matrix such as [[0, 1], [1, 0]]", _network)),
    **dict.fromkeys(("gamma", "t_final", "step"), POSITIVE),
    **dict.fromkeys(("tau", "own"), Rule("a finite number, 0 or more", _not_negative)),
    "seed": Rule("a whole number, 0 or more", _whole),
    "history": Rule("constant or zero", lambda v: _require(str(v) in ("constant", "zero"), v)),
    **dict.fromkeys(("x0", "v0"), Rule("a list of numbers such as [1, 0, -1]", _optional(_vector))),
    **dict.fromkeys(("directed", "header"), Rule("true, false or none", _optional(_flag))),
    **dict.fromkeys(("reverse", "largest_component", "unweighted"), BY_TYPE[bool]),
    "weight": Rule("a column's name or number, or none", _optional(_column)),
    "part": Rule("a name, or none", _optional(lambda v: str(_column(v)))),
    "format": Rule("one of those that `lwtools margin --format` takes", _optional(_format)),
    "ends": Rule(
        "two columns' names or numbers such as [from, to], or none",
        _optional(lambda v: tuple(map(_column, _pair(v)))),
    ),
    "delays": Rule(
        "a column's name or number, a matrix, or delays by link such as {('a', 'b'): 0.5}", _optional(_delays)
    ),
}

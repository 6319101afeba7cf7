"""The options of the program's commands, from keywords."""

import difflib
from collections.abc import Iterable, Mapping
from typing import Any, TypeAlias

import numpy

from . import _core
from ._errors import InputError
from ._numbers import formula_of

Options: TypeAlias = dict[str, list[str]]  # As a command line gives them. A flag has no value.

_SYNONYMS = {
    "probes": "probe", "outputs": "output", "parameters": "set", "orders": "order",
    "factors": "factor", "tolerances": "tolerance",
}


def is_list(value: object) -> bool:
    if isinstance(value, numpy.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, (str, bytes, Mapping))


def items_of(value: Any) -> list[Any]:
    return list(value) if is_list(value) else [value]


def cells_text(cells: Any) -> str:
    """"8x16" for (8, 16)."""
    return "x".join(map(str, items_of(cells)))


def options_of(command: str, keywords: Mapping[str, Any], without: Iterable[str] = ()) -> Options:
    """`time_limit=5` is `--time-limit 5`. A list repeats an option, and a dict gives NAME=VALUE."""
    known = dict(_core.options[command])
    for name in ("json", *without):
        known.pop("--" + name, None)
    options: Options = {}
    for keyword, value in keywords.items():
        name = "--" + _SYNONYMS.get(keyword, keyword).replace("_", "-")
        if name not in known:
            valid = [option[2:].replace("-", "_") for option in known]
            close = difflib.get_close_matches(keyword, valid, 1)
            hint = f"did you mean '{close[0]}'?" if close else "it takes " + ", ".join(valid)
            raise InputError(f"{command} has no option '{keyword}'; {hint}")
        if value is None:
            continue
        if not known[name]:
            if not isinstance(value, (bool, numpy.bool_)):
                raise InputError(f"{keyword} must be True or False, not {value!r}")
            options.update({name: []} if value else {})
        elif texts := _texts(command, name, value):
            options.setdefault(name, []).extend(texts)
        elif known[name] == "LIST":
            raise InputError(f"the list of {keyword} is empty")
    return options


def _texts(command: str, name: str, value: Any) -> list[str]:
    if isinstance(value, Mapping):
        if name == "--set":
            value = {key: list(map(formula_of, items_of(entry))) for key, entry in value.items()}
        return [f"{key}={_listed(entry)}" for key, entry in value.items()]
    items = items_of(value)
    if name == "--cells":
        return list(map(cells_text, items)) if command == "study" else [cells_text(items)]
    if name == "--probe":
        is_one_point = not any(is_list(item) or "," in str(item) for item in items)
        return list(map(_listed, [items] if items and is_one_point else items))
    return [
        ("on" if item else "off") if isinstance(item, (bool, numpy.bool_)) else str(item)
        for item in items
    ]


def _listed(value: Any) -> str:
    return ",".join(map(str, items_of(value)))

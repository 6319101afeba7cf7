"""The text of a problem file, from keywords."""

import json
from collections.abc import Iterable, Mapping
from typing import Any, NoReturn

import numpy

from ._errors import InputError
from ._formula import Formula, trace
from ._numbers import formula_of, is_number

_DOMAIN_KEYS = ("box", "levelset", "periodic", "mean_gradient", "axisymmetric")
_PLURALS = {
    "materials": "material", "interfaces": "interface", "boundaries": "boundary",
    "outputs": "output",
}


def problem_text(keys: Mapping[str, Any]) -> str:
    tables: dict[str, Any] = {"parameters": {}, "domain": {}}
    for name in tables:
        if not isinstance(keys.get(name) or {}, Mapping):
            raise InputError(f"{name} must be a dict")
        tables[name].update(keys.get(name) or {})
    for key, value in keys.items():
        if key in ("parameters", "domain") or value is None:
            continue
        table = tables["domain"] if key in _DOMAIN_KEYS else tables
        name = _PLURALS.get(key, key)
        if name in table:
            raise InputError(f"{name} is given twice")
        table[name] = value

    writer = _Writer()
    own = writer.entries(tables.pop("parameters"), "parameters.")
    return "\n".join([*writer.entries(tables, ""), "[parameters]", *own, *writer.parts, ""])


def parameter_texts(parameters: Mapping[str, object]) -> dict[str, str]:
    """New values of parameters, as formulas."""
    def refuse_part(_: str) -> NoReturn:
        raise InputError("a traced function is too long for a parameter; give it to Problem")

    def text_of(value: Any) -> str:
        formula = trace(value) if callable(value) else value
        return formula.text(refuse_part) if isinstance(formula, Formula) else formula_of(value)

    return {name: text_of(value) for name, value in parameters.items()}


def _quoted(text: str) -> str:
    return json.dumps(text, ensure_ascii=False)


class _Writer:
    """Writes values as TOML. `parts` are the parameters that traced functions have needed."""

    def __init__(self) -> None:
        self.parts: list[str] = []

    def entries(self, table: Mapping[str, Any], prefix: str) -> list[str]:
        return [
            f"{_quoted(str(key))} = {self._value(value, f'{prefix}{key}')}"
            for key, value in table.items()
            if value is not None
        ]

    def _value(self, value: Any, key: str) -> str:
        if isinstance(value, numpy.ndarray):
            value = value.tolist()
        if isinstance(value, (bool, numpy.bool_)):
            return "true" if value else "false"
        if isinstance(value, str) or is_number(value):
            return _quoted(formula_of(value))
        if isinstance(value, Formula) or callable(value):
            formula = value if isinstance(value, Formula) else trace(value)
            return _quoted(formula.text(self._define))
        if isinstance(value, Mapping):
            return "{" + ", ".join(self.entries(value, key + ".")) + "}"
        if isinstance(value, Iterable) and not isinstance(value, bytes):
            return "[" + ", ".join(self._value(item, key) for item in value) + "]"
        raise InputError(f"{key} cannot be {value!r}")

    def _define(self, text: str) -> str:
        name = f"traced_part_{len(self.parts) + 1}"
        self.parts.append(f"{name} = {_quoted(text)}")
        return name

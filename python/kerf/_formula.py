"""Formulas from Python functions, by recording what a function does with its arguments."""

from __future__ import annotations

import inspect
from collections import Counter
from collections.abc import Callable
from typing import Any, NoReturn

import numpy

from ._errors import InputError
from ._numbers import formula_of, is_number

_VARIABLES = ("x", "y", "z", "nx", "ny", "nz", "u", "ux", "uy", "uz")

# The formula for each universal function of NumPy and SciPy that has one.
_UFUNCS = {
    "add": "({} + {})", "subtract": "({} - {})", "multiply": "({} * {})", "divide": "({} / {})",
    "power": "({} ^ {})", "negative": "(-{})", "positive": "{}", "square": "({} ^ 2)",
    "less": "({} < {})", "less_equal": "({} <= {})",
    "greater": "({} > {})", "greater_equal": "({} >= {})",
    "logical_and": "({} and {})", "logical_or": "({} or {})", "logical_not": "(not {})",
    "absolute": "abs({})", "fabs": "abs({})", "minimum": "min({}, {})", "maximum": "max({}, {})",
    "hypot": "hypot({}, {})", "arctan2": "atan2({}, {})",
    "arcsin": "asin({})", "arccos": "acos({})", "arctan": "atan({})",
    "log10": "(log({}) / log(10))", "log2": "(log({}) / log(2))", "exp2": "(2 ^ {})",
    "reciprocal": "(1 / {})",
    **{f"{kind}{n}": f"bessel{kind}({n}, {{}})" for kind in "jyik" for n in (0, 1)},
    "jv": "besselj({}, {})", "yv": "bessely({}, {})",
    "iv": "besseli({}, {})", "kv": "besselk({}, {})",
    **{name: name + "({})" for name in "sqrt exp log sin cos tan sinh cosh tanh".split()},
    **{name: name + "({})" for name in ("erf", "erfc", "gamma")},
}


def _operator(name: str, reflected: bool = False) -> Callable[..., Formula]:
    def method(*arguments: Any) -> Formula:
        if any(isinstance(argument, numpy.ndarray) for argument in arguments):
            return NotImplemented
        return Formula.apply(_UFUNCS[name], *(arguments[::-1] if reflected else arguments))

    return method


class Formula:
    """Stands in for a number in a function that kerf traces.

    It takes arithmetic, `abs` and NumPy's universal functions. A comparison gives a condition, and
    `&`, `|` and `~` join conditions. `Formula("pi / 3")` is any formula of a problem file.
    """

    def __init__(self, text: str) -> None:
        self._pattern = text if text.isidentifier() else f"({text})"
        self._arguments: tuple[Formula, ...] = ()

    @staticmethod
    def apply(pattern: str, *arguments: object) -> Formula:
        """The formula with the arguments for each {} of the pattern, such as "besselj(0, {})"."""
        formula = Formula(pattern)
        formula._pattern = pattern
        formula._arguments = tuple(map(_as_formula, arguments))
        return formula

    __add__, __radd__ = _operator("add"), _operator("add", True)
    __sub__, __rsub__ = _operator("subtract"), _operator("subtract", True)
    __mul__, __rmul__ = _operator("multiply"), _operator("multiply", True)
    __truediv__, __rtruediv__ = _operator("divide"), _operator("divide", True)
    __pow__, __rpow__ = _operator("power"), _operator("power", True)
    __neg__, __pos__, __abs__ = _operator("negative"), _operator("positive"), _operator("absolute")
    __lt__, __le__ = _operator("less"), _operator("less_equal")
    __gt__, __ge__ = _operator("greater"), _operator("greater_equal")
    __and__, __or__ = _operator("logical_and"), _operator("logical_or")
    __invert__ = _operator("logical_not")

    def __array_ufunc__(self, ufunc: numpy.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        if method != "__call__" or options or ufunc.__name__ not in _UFUNCS:
            raise InputError(f"formulas have no function {ufunc.__name__}")
        return numpy.frompyfunc(
            lambda *each: Formula.apply(_UFUNCS[ufunc.__name__], *each), len(inputs), 1
        )(*(numpy.array(value, dtype=object) for value in inputs))

    def __getattr__(self, name: str) -> Callable[..., Formula]:
        # On an array of objects, numpy.sqrt calls the method sqrt of each.
        if name not in _UFUNCS:
            raise AttributeError(f"a Formula has no attribute '{name}'")
        return lambda *others: Formula.apply(_UFUNCS[name], self, *others)

    def __repr__(self) -> str:
        return f"kerf.Formula({self.text(lambda _: '...')!r})"

    def __bool__(self) -> NoReturn:
        raise InputError(
            "a traced function cannot branch on its arguments; use numpy.minimum(a, b) and "
            "numpy.maximum(a, b) on single values, not on arrays, and join conditions with &, | "
            "and ~"
        )

    def __eq__(self, other: object) -> NoReturn:
        raise InputError("a traced function cannot test its arguments for equality")

    def __float__(self) -> NoReturn:
        raise InputError("a traced function needs the functions of numpy, and not those of math")

    def text(self, define: Callable[[str], str]) -> str:
        """The formula as text. `define` names each part that is repeated or long."""
        order, uses = self._parts()
        texts: dict[int, str] = {}
        for part in order:
            text = part._pattern.format(*(texts[id(argument)] for argument in part._arguments))
            # The parser limits the depth of brackets.
            is_unwieldy = text.count("(") > 80 or (uses[id(part)] > 1 and len(text) > 200)
            texts[id(part)] = define(text) if is_unwieldy else text
        return texts[id(self)]

    def _parts(self) -> tuple[list[Formula], Counter[int]]:
        """The distinct parts, each after its arguments, and how often each is used."""
        order, uses = [], Counter[int]()
        waiting = [(self, False)]
        while waiting:
            part, is_ready = waiting.pop()
            if is_ready:
                order.append(part)
                continue
            uses[id(part)] += 1
            if uses[id(part)] == 1:
                waiting += [(part, True)] + [(argument, False) for argument in part._arguments]
        return order, uses


def _as_formula(value: object) -> Formula:
    if isinstance(value, numpy.ndarray) and value.ndim == 0:
        value = value.item()
    if isinstance(value, Formula):
        return value
    if not is_number(value):
        raise InputError(f"a formula cannot hold {value!r}")
    return Formula(formula_of(value))


def trace(function: Callable[..., object]) -> Formula:
    """Calls the function once. Its arguments are x, y and z, or the variables that they name."""
    if isinstance(function, numpy.ufunc):
        raise InputError(f"write lambda x, y: numpy.{function.__name__}(...) to name the variables")
    names = [
        parameter.name
        for parameter in inspect.signature(function).parameters.values()
        if parameter.default is parameter.empty
        and parameter.kind in (parameter.POSITIONAL_ONLY, parameter.POSITIONAL_OR_KEYWORD)
    ]
    if not names or not set(names) <= set(_VARIABLES):
        if len(names) not in (2, 3):
            raise InputError("a traced function takes (x, y) or (x, y, z)")
        names = list(_VARIABLES[: len(names)])
    try:
        return _as_formula(function(*map(Formula, names)))
    except (TypeError, AttributeError) as error:
        if "Formula" not in str(error):
            raise
        raise InputError(
            f"each argument of a traced function is one coordinate, which takes only arithmetic "
            f"and the functions of formulas: {error}"
        ) from error

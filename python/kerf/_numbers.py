"""Numbers and arrays, on their way to and from the extension."""

import decimal
import math
import numbers
from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy
from numpy.typing import ArrayLike, NDArray

from ._errors import InputError

# A float, or beyond double a Decimal. A union of those two would fail every use in arithmetic.
Real: TypeAlias = float | Any
Array: TypeAlias = NDArray[Any]  # Of float64, or beyond double of Decimal objects.
Encoded: TypeAlias = bytearray | list[str]


def real_type(precision: str) -> Callable[[str], Real]:
    """What reads a decimal that was computed in the precision."""
    return float if precision == "double" else Decimal


def is_number(value: object) -> bool:
    return isinstance(value, (numbers.Real, Decimal)) and not isinstance(value, bool)


def formula_of(number: Any) -> str:
    """A number as a formula. A float that is a simple multiple of pi stands for that multiple."""
    if isinstance(number, float) and 0.01 < abs(number) < 1000:
        factor = Fraction(number / math.pi).limit_denominator(64)
        if abs(factor * math.pi - number) <= 2 * math.ulp(number):
            return "pi" if factor == 1 else f"({factor}) * pi"
    return str(number)


def _decimal_of(number: object) -> Decimal:
    if not isinstance(number, Fraction):
        return Decimal(str(number))
    with decimal.localcontext(prec=1010):  # More digits than any precision has.
        return Decimal(number.numerator) / number.denominator


def array_of(values: ArrayLike, precision: str, what: str) -> Array:
    """The values as finite numbers. A float stands for the shortest decimal that rounds to it."""
    try:
        if numpy.iscomplexobj(values):
            raise TypeError("a number is complex")
        array: Array = numpy.asarray(values, dtype=float)
        if not numpy.isfinite(array).all():
            raise ValueError("a number is not finite")
        if precision == "double":
            return array
        decimals = [_decimal_of(value) for value in numpy.asarray(values, dtype=object).flat]
        return numpy.array(decimals, dtype=object).reshape(array.shape)
    except (TypeError, ValueError, ArithmeticError) as error:
        raise InputError(f"{what} must be an array of real numbers: {error}") from None


def encode(array: Array) -> Encoded:
    if array.dtype == object:
        return [str(value) for value in array.flat]
    return bytearray(array.tobytes())


def decode(values: Encoded, precision: str) -> Array:
    if precision == "double" and isinstance(values, bytearray):
        return numpy.frombuffer(values, dtype=float)
    return numpy.array([Decimal(value) for value in values], dtype=object)

"""Problems, and their data at points."""

from __future__ import annotations

import os
import re
from collections.abc import Mapping, Sequence
from typing import Any

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._core import InterfaceDatum, MaterialDatum
from ._errors import InputError
from ._numbers import Array
from ._points import Materials, Points, position_of
from ._problem_text import parameter_texts, problem_text

_NO_FILE = "<keywords>"


class Problem:
    """A problem, from the keys of a problem file. It cannot be changed.

        Problem(box=[[0, 1], [0, 1]], levelset="hypot(x - 0.5, y - 0.5) - 0.3",
                inside={"coefficient": 1, "source": 1}, outside={"coefficient": 10})

    A table is a dict, and the keys of [domain] may stand alone. A formula is text, a number or a
    function of the coordinates. A problem with no coefficient at all can only be measured.

    The methods that take points of shape (n, d) give values of shape (n,), with NaN in a void.
    `material` is a name or a number, for all points or for each; by default the level sets decide.
    In a `precision` beyond double the values are Decimals.
    """

    text: str  # As a problem file.
    file: str | None
    overrides: Mapping[str, str]  # Of the parameters in `text`.

    def __init__(self, **keys: Any) -> None:
        self.__setstate__((problem_text(keys), None, {}))

    def __getstate__(self) -> tuple[str, str | None, Mapping[str, str]]:
        return self.text, self.file, self.overrides

    def __setstate__(self, state: tuple[str, str | None, Mapping[str, str]]) -> None:
        self.text, self.file, self.overrides = state
        self._has_data = "coefficient" in map(str.lower, _keys_in(self.text))
        self._domain = self._parse(self._has_data)

    def _parse(self, with_data: bool) -> _core.Problem:
        try:
            name = os.fsencode(self.file or _NO_FILE)
            return _core.Problem(self.text, name, list(self.overrides.items()), with_data)
        except InputError as error:
            raise InputError(re.sub(rf"^{_NO_FILE}(:\d+)?:? ", "", str(error))) from None

    @property
    def _whole(self) -> _core.Problem:
        """Without data, this raises the error that names the first missing key."""
        return self._domain if self._has_data else self._parse(True)

    def with_parameters(self, /, **parameters: object) -> Problem:
        """The problem with other values of some parameters."""
        if not parameters:
            return self
        overrides = parameter_texts(parameters)
        return _from_state(self.text, self.file, {**self.overrides, **overrides})

    def __repr__(self) -> str:
        name = self.title or self.file
        return f"<kerf.Problem{f' {name!r}' if name else ''}: {', '.join(self.materials)}>"

    @property
    def title(self) -> str:
        return self._domain.title

    @property
    def dimension(self) -> int:
        return self._domain.dimension

    @property
    def box(self) -> NDArray[numpy.float64]:
        """The interval along each axis."""
        return numpy.array(self._domain.box)

    @property
    def materials(self) -> tuple[str, ...]:
        """The names, in the order of their numbers."""
        return tuple(self._domain.materials)

    @property
    def has_solution(self) -> bool:
        return self._has_data and self._domain.has_solution

    def material(self, points: ArrayLike, *, precision: str = "double") -> NDArray[numpy.intc]:
        """The number of each point's material; on an interface, the last that is not void."""
        where = self._points(points, precision)
        return where.numbers(self._domain.materials_at(where.precision, where.encoded))

    def coefficient(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """a; of shape (n, d, d) if that of any material is a matrix."""
        return self._in_materials(MaterialDatum.coefficient, points, material, precision)

    def reaction(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """c in -div(a grad u) + c u = f."""
        return self._in_materials(MaterialDatum.reaction, points, material, precision)

    def source(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """f, given or derived from the solution."""
        return self._in_materials(MaterialDatum.source, points, material, precision)

    def dirichlet(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """u on the faces of the box that no [[boundary]] covers."""
        return self._in_materials(MaterialDatum.dirichlet, points, material, precision)

    def solution(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """The exact u."""
        return self._in_materials(MaterialDatum.solution, points, material, precision)

    def gradient(
        self, points: ArrayLike, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """The gradient of the exact u, of shape (n, d)."""
        return self._in_materials(MaterialDatum.gradient, points, material, precision)

    def jump(
        self, points: ArrayLike, between: Sequence[str | int] = (0, 1), *, precision: str = "double"
    ) -> Array:
        """The given jump of u, first minus second, at points of an interface."""
        return self._on_interface(InterfaceDatum.jump, points, between, precision)

    def flux_jump(
        self, points: ArrayLike, between: Sequence[str | int] = (0, 1), *, precision: str = "double"
    ) -> Array:
        """a du/dn of the first minus that of the second, with n from the first to the second."""
        return self._on_interface(InterfaceDatum.flux_jump, points, between, precision)

    def resistance(
        self, points: ArrayLike, between: Sequence[str | int] = (0, 1), *, precision: str = "double"
    ) -> Array:
        """The contact resistance at points of an interface."""
        return self._on_interface(InterfaceDatum.resistance, points, between, precision)

    def boundary_value(
        self, points: ArrayLike, on: str, material: Materials = None, *, precision: str = "double"
    ) -> Array:
        """The `value` of the condition at points of a face, such as "xmin", or of a void."""
        where = self._points(points, precision)
        place = position_of(on, self._whole.boundaries, "face or void")
        chosen = where.materials(material, self.materials)
        values = self._whole.boundary_data(place, where.precision, where.encoded, chosen)
        return where.values(values)

    def _points(self, points: ArrayLike, precision: str) -> Points:
        return Points(points, self.dimension, _core.Precision(precision))

    def _in_materials(
        self, datum: MaterialDatum, points: ArrayLike, material: Materials, precision: str
    ) -> Array:
        where = self._points(points, precision)
        values, components = self._whole.material_data(
            datum, where.precision, where.encoded, where.materials(material, self.materials)
        )
        size = self.dimension
        return where.values(values, *{1: (), size: (size,), size**2: (size, size)}[components])

    def _on_interface(
        self, datum: InterfaceDatum, points: ArrayLike, between: Sequence[str | int], precision: str
    ) -> Array:
        where = self._points(points, precision)
        if len(between) != 2:
            raise InputError("between must name two materials")
        first, second = (position_of(name, self.materials, "material") for name in between)
        return where.values(
            self._whole.interface_data(datum, first, second, where.precision, where.encoded)
        )


def _keys_in(text: str) -> list[str]:
    """The last part of each key of a TOML text. Comments and values are skipped as whole tokens."""
    token = r"""#.*|(\"{3}[\s\S]*?\"{3}|"(?:[^"\\\n]|\\.)*"|'[^'\n]*'|[\w-]+)([ \t]*=)?"""
    return [word.strip("\"'") for word, is_key in re.findall(token, text) if is_key]


def _from_state(text: str, file: str | None, overrides: Mapping[str, str]) -> Problem:
    problem = Problem.__new__(Problem)
    problem.__setstate__((text, file, overrides))
    return problem


def load(file: str | os.PathLike[str], /, **parameters: object) -> Problem:
    """Reads a problem file. The keywords override its parameters."""
    overrides = parameter_texts(parameters)
    return _from_state(_core.read_problem_file(os.fsencode(file)), os.fspath(file), overrides)


def as_problem(problem: Problem | str | os.PathLike[str]) -> Problem:
    return problem if isinstance(problem, Problem) else load(problem)

"""A computed solution, at points and as a picture."""

import tempfile
from pathlib import Path

import numpy
from numpy.typing import ArrayLike, NDArray

from . import _core
from ._numbers import Array, Encoded
from ._options import options_of
from ._points import Materials, Points
from ._problem import Problem


class Solution:
    """The u that a solve has found. It takes points as the methods of Problem do.

    It is evaluated in the precision of the solve, so beyond double it gives arrays of Decimals.
    """

    def __init__(self, solved: _core.Solved, problem: Problem) -> None:
        self._solved = solved
        self._problem = problem

    def __call__(self, points: ArrayLike, material: Materials = None) -> Array:
        """u at points of shape (n, d), as an array of shape (n,)."""
        where, (values, _) = self._at(points, material)
        return where.values(values)

    def gradient(self, points: ArrayLike, material: Materials = None) -> Array:
        """The gradient of u, of shape (n, d)."""
        where, (_, gradients) = self._at(points, material)
        return where.values(gradients, self._problem.dimension)

    def material(self, points: ArrayLike) -> NDArray[numpy.intc]:
        """The number of the material whose values each point takes by default."""
        return self._problem.material(points, precision=self._solved.precision.name)

    def svg(self, slice: str | None = None) -> str:
        """A picture. In 3-D it is that of a plane, such as "z=0.5"; by default the middle z."""
        with tempfile.TemporaryDirectory() as folder:
            file = Path(folder, "u.svg")
            self._solved.write(options_of("solve", {"svg": file, "slice": slice}))
            return file.read_text(encoding="utf-8")

    def __repr__(self) -> str:
        return f"<kerf.Solution in {self._solved.precision.name} of {self._problem!r}>"

    def _repr_svg_(self) -> str:
        return self.svg()

    def _at(self, points: ArrayLike, material: Materials) -> tuple[Points, tuple[Encoded, Encoded]]:
        where = Points(points, self._problem.dimension, self._solved.precision)
        chosen = where.materials(material, self._problem.materials)
        return where, self._solved.at(where.encoded, chosen)

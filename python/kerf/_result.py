"""The result of a solve."""

from __future__ import annotations

import copy
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from typing import Any

from ._display import Shown, Table, small
from ._errors import InputError
from ._numbers import Real, real_type
from ._solution import Solution


@dataclass(frozen=True)
class Errors:
    """Norms of u - u_h, grad(u - u_h) and sqrt(a) grad(u - u_h), and each over that norm of u."""

    l2: float
    h1: float
    energy: float
    relative_l2: float
    relative_h1: float
    relative_energy: float


@dataclass(frozen=True)
class Output:
    """An integral of the solution, with its estimated absolute error."""

    value: Real
    error: float | None


@dataclass(frozen=True)
class Probe:
    """u at a point. On an interface, `values` has that of each material that meets there."""

    point: tuple[float, ...]
    value: Real
    error: float | None
    values: dict[str, Real]


class Result(Shown):
    """What a solve gives. The attributes are the keys of `kerf solve --json`."""

    def __init__(self, document: Mapping[str, Any], solution: Solution | None = None) -> None:
        self.settings: dict[str, Any] = document["settings"]
        self.precision: str = document.get("precision", self.settings["precision"])
        real = real_type(self.precision)
        self.dofs: int = document["dofs"]
        self.iterations: int = document["iterations"]
        self.solver: str = document["solver"]
        # None without an exact solution. With Any, a type checker asks for no test of that.
        self.error: Errors | Any = Errors(**document["error"]) if "error" in document else None
        self.estimate: float | None = document.get("estimate")
        self.condition: float | None = document.get("condition")
        self.digits: int | None = document.get("digits")
        self.outputs = {
            name: Output(real(output["value"]), output.get("error"))
            for name, output in document["outputs"].items()
        }
        self.probes = [
            Probe(
                tuple(probe["point"]),
                real(probe["value"]),
                probe.get("error"),
                {name: real(value) for name, value in probe.get("values", {}).items()},
            )
            for probe in document["probes"]
        ]
        self.quantities: dict[str, float] = document["quantities"]
        self.seconds: dict[str, float] = document["seconds"]
        self.warnings: list[str] = document["warnings"]
        self._solution = solution

    @property
    def solution(self) -> Solution:
        if self._solution is None:
            raise InputError("a result from a study or a pickle keeps no solution; call kerf.solve")
        return self._solution

    def __copy__(self) -> Result:
        twin = Result.__new__(Result)
        twin.__dict__.update(self.__dict__)
        return twin

    def __deepcopy__(self, memo: dict[int, Any]) -> Result:
        twin = copy.copy(self)
        twin.__dict__.update(copy.deepcopy(self.__getstate__(), memo), _solution=self._solution)
        return twin

    def __getstate__(self) -> dict[str, Any]:
        return {**self.__dict__, "_solution": None}

    def _tables(self) -> list[Table]:
        facts = {
            "method": self.settings["method"], "precision": self.precision, "dofs": self.dofs,
            "solver": self.solver, "iterations": self.iterations, "digits": self.digits,
            "estimate": small(self.estimate), "condition": small(self.condition),
        }
        norms = asdict(self.error) if self.error else {}
        facts.update({f"error.{name}": small(norm) for name, norm in norms.items()})
        values = [(name, out.value, small(out.error)) for name, out in self.outputs.items()]
        values += [(f"u{probe.point}", probe.value, small(probe.error)) for probe in self.probes]
        columns = 3 if any(error for _, _, error in values) else 2
        return [
            [(name, fact) for name, fact in facts.items() if fact not in ("", None)],
            [row[:columns] for row in [("output", "value", "error"), *values]],
        ]

    def _notes(self) -> list[str]:
        return [f"warning: {warning}" for warning in self.warnings]

    def _pictures(self) -> list[str]:
        try:
            return [self.solution.svg()]
        except InputError:  # There is no solution, or the middle plane lies in a void.
            return []

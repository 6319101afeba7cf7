"""Sweeps over the options of a solve."""

import contextlib
import csv
import io
import os
import tempfile
from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from . import _core, _program
from ._display import Shown, Table
from ._errors import InputError, warn_caller
from ._numbers import Real, real_type
from ._options import options_of
from ._problem import Problem, as_problem
from ._result import Result


@dataclass(frozen=True)
class Run:
    """One solve of a study."""

    settings: dict[str, Any]
    status: str  # "ok", "rounding" where that has ended convergence, or "failed".
    result: Result | None
    order: dict[str, float | None]  # Of "l2", "h1" and "energy", from the next coarser mesh.
    failure: str | None


class Study(Shown):
    """The runs of a study. `study["l2"]` is a column of its table, which `csv` holds as text."""

    def __init__(self, document: Mapping[str, Any], table: str, plots: Mapping[str, str]) -> None:
        self.runs = [
            Run(run["settings"], run["status"], None if "failure" in run else Result(run),
                run.get("order", {}), run.get("failure"))
            for run in document["runs"]
        ]
        self.notes: list[str] = document["notes"]
        self.csv = table
        self.plots = dict(plots)  # As SVG, by name.

    @property
    def table(self) -> dict[str, list[Real | int | str | None]]:
        """By columns, with an entry for each run, as pandas.DataFrame takes it."""
        headings, *rows = csv.reader(io.StringIO(self.csv))
        return {
            heading: [_entry(heading, row[i], run) for row, run in zip(rows, self.runs)]
            for i, heading in enumerate(headings)
        }

    def __getitem__(self, column: str) -> list[Any]:
        return self.table[column]

    def __iter__(self) -> Iterator[str]:
        return iter(self.table)

    def _tables(self) -> list[Table]:
        has_errors = any(run.result and run.result.error for run in self.runs)
        hidden = ("relative_", "outputs_integral", "outputs_volume", "outputs_flux")
        columns = [
            [name, *(_for_reading(name, entry) for entry in entries)]
            for name, entries in self.table.items()
            if not (has_errors and name.startswith(hidden))
        ]
        return [list(zip(*columns))]

    def _notes(self) -> list[str]:
        return self.notes

    def _pictures(self) -> list[str]:
        return list(self.plots.values())


def study(problem: Problem | str | os.PathLike[str], /, **options: Any) -> Study:
    """Solves for every combination of the options of `kerf study`, each a value or a list.

        study(problem, degree=range(1, 4), cells=[8, 16, 32], set={"a_out": [1e-6, 1e6]})

    A run that fails gives a warning, and does not stop the rest. Only `out` keeps the reports.
    """
    problem = as_problem(problem)
    given = options_of("study", options)
    if own := [f"{name}={value}" for name, value in problem.overrides.items()]:
        given["--set"] = own + given.get("--set", [])
    if "--resume" in given and "--out" not in given:
        raise InputError("resume needs the folder out")
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(given.setdefault("--out", [os.path.join(scratch, "report")])[-1])
        document = _program.run("study", _file_of(problem, scratch), given, scratch)
        page = (out / "study.html").read_text(encoding="utf-8")
        plots = {file.stem: file.read_text(encoding="utf-8") for file in out.glob("plots/*.svg")}
        # The folder may also hold the plots of earlier studies.
        own_plots = {name: svg for name, svg in sorted(plots.items()) if svg.strip() in page}
        result = Study(document, (out / "study.csv").read_text(encoding="utf-8"), own_plots)
    warn_caller(note for note in result.notes if ": failed: " in note or ": warning: " in note)
    return result


def _file_of(problem: Problem, scratch: str) -> Path:
    """The problem's own file, unless it has none or that has changed."""
    with contextlib.suppress(InputError):
        if problem.file and _core.read_problem_file(os.fsencode(problem.file)) == problem.text:
            return Path(problem.file)
    file = Path(scratch, Path(problem.file or "problem.toml").name)
    file.write_text(problem.text, encoding="utf-8")
    return file


def _entry(column: str, text: str, run: Run) -> Real | int | str | None:
    if run.result and text and column.startswith(("outputs_", "probe_")):
        return real_type(run.result.precision)(text)
    for number in (int, float):
        with contextlib.suppress(ValueError):
            return number(text)
    return text or None


def _for_reading(column: str, entry: object) -> object:
    if not isinstance(entry, float) or column.startswith(("outputs_", "probe_")):
        return "" if entry is None else entry
    return f"{entry:.2f}" if column.startswith(("order_", "seconds")) else f"{entry:.3e}"

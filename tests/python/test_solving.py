import base64
import copy
import json
import math
import pickle
import re
import subprocess
import sys
from decimal import Decimal
from xml.etree import ElementTree

import numpy
import pytest
from numpy.testing import assert_allclose

import kerf

PI = Decimal("3.14159265358979323846264338327950288")


@pytest.mark.parametrize("method, degree", [("xfem", 3), ("fitted", 1), ("merged", 1)])
def test_gives_the_numbers_of_the_program(circle, method, degree):
    result = kerf.solve(
        circle, method=method, degree=degree, cells=8, set={"a_out": 3}, probe=(0.5, "1/3")
    )
    printed = json.loads(subprocess.check_output([
        sys.executable, "-m", "kerf", "solve", circle.file, "--method", method, "--degree",
        str(degree), "--cells", "8", "--set", "a_out=3", "--probe", "0.5,1/3", "--json",
    ]))
    assert (result.dofs, result.settings) == (printed["dofs"], printed["settings"])
    assert result.error.l2 == pytest.approx(printed["error"]["l2"], rel=1e-6)
    energy = result.outputs["energy"].value
    assert type(energy) is float
    assert energy == pytest.approx(float(printed["outputs"]["energy"]["value"]))
    assert result.solution([0.5, 1 / 3]) == pytest.approx(result.probes[0].value)


def test_the_solution_outlives_its_result(patch):
    solution = kerf.solve(patch, degree=2, cells=(4, 3)).solution
    points = numpy.random.default_rng(0).uniform(-1, 1, (50, 2))
    squares = (points**2).sum(axis=1)
    a = numpy.where(squares < 0.25, 1, 4)
    assert_allclose(solution(points), (squares - 0.25) / a + 0.25, atol=1e-9)
    assert_allclose(solution.gradient(points), 2 * points / a[:, None], atol=1e-8)
    assert solution.material(points).tolist() == (a == 4).tolist()
    assert_allclose(solution.gradient([[0.5, 0]] * 2, [0, 1])[:, 0], [1, 0.25])


@pytest.mark.parametrize("options", [
    {"degree": 2, "cells": 8}, {"method": "fitted", "cells": 16}, {"method": "merged", "cells": 16},
])
def test_a_named_material_extends_over_its_own_cells_only(patch, options):
    result = copy.deepcopy(kerf.solve(patch, **options))
    near, far = result.solution([[0.36, 0.36], [0.95, 0.95]], "inside")
    assert near == pytest.approx(2 * 0.36**2, abs=0.02)
    assert numpy.isnan(far)


@pytest.mark.parametrize("precision, error", [("extended", "1e-14"), ("mpfr:30", "1e-24")])
def test_values_beyond_double_are_decimals(patch, precision, error):
    result = kerf.solve(patch, degree=2, cells=2, precision=precision, probe=[(0.1, 0.2)])
    assert abs(result.outputs["volume.inside"].value - PI / 4) < Decimal(error)
    assert abs(result.probes[0].value - Decimal("0.05")) < Decimal(error)
    assert abs(result.solution([[0.1, 0.2]])[0] - Decimal("0.05")) < Decimal(error)


def test_a_search_gives_its_digits_or_raises(laminate):
    result = kerf.solve(laminate, digits=3, output=["integral", "energy"])
    assert result.digits >= 3
    assert result.solution([0.2, 0.5]) > 0
    with pytest.raises(kerf.TooFewDigits, match="of 14 digits") as caught:
        with pytest.warns(kerf.KerfWarning):
            kerf.solve(laminate, digits=14, time_limit=1e-3)
    assert caught.value.result.dofs > 0


def test_homogenises_a_laminate_to_its_means(laminate):
    found = kerf.homogenise(laminate, degree=1, cells=4)
    assert_allclose(found.tensor, [[2.5, 0], [0, 7]], atol=1e-10)
    assert_allclose(found.solves[1].solution.gradient([0.2, 0.3]), [0, 1], atol=1e-10)
    exact = kerf.homogenize(laminate, degree=1, cells=2, precision="mpfr:25")
    assert abs(exact.tensor[0, 0] - Decimal("2.5")) < Decimal("1e-20")
    assert "<table>" in found._repr_html_()


def test_measures_a_shape_without_data():
    disc = kerf.Problem(box=[[-1, 1]] * 2, levelset="hypot(x, y) - r", parameters={"r": 0.1})
    sizes = kerf.measure(disc, cells=2, precision="mpfr:30", set={"r": 0.5})
    assert abs(sizes.volumes["inside"] - PI / 4) < Decimal("1e-26")
    assert abs(sizes.interfaces["inside", "outside"] - PI) < Decimal("1e-26")
    assert kerf.measure(disc).interface_measure == pytest.approx(0.2 * math.pi)


@pytest.mark.parametrize("options, message", [
    ({"degre": 2}, "did you mean 'degree'"),
    ({"degree": 2.5}, "whole number"),
    ({"degree": [1, 2]}, "whole number"),
    ({"cells": (2, 2, 2)}, "cell"),
    ({"condition": "no"}, "True or False"),
    ({"method": "fem"}, "unknown method"),
    ({"probe": (0.5, 7)}, "outside"),
    ({"line": "0,0:1,1:5"}, "need csv"),
])
def test_refuses_bad_options(circle, options, message):
    with pytest.raises(kerf.InputError, match=message):
        kerf.solve(circle, **options)


def test_a_warning_points_at_the_caller():
    kinked = kerf.Problem(
        box=[[0, 1]] * 2, material=[{"name": "all", "coefficient": 1, "solution": "abs(x - 0.3)"}]
    )
    with pytest.warns(kerf.KerfWarning) as caught:
        result = kerf.solve(kinked, cells=4)
    assert [str(warning.message) for warning in caught] == result.warnings
    assert caught[0].filename == __file__


def test_writes_the_files_of_the_program(patch, tmp_path):
    kerf.solve(patch, cells=4, vtu=tmp_path / "u.vtu", line="0,0:1,0:3", csv=tmp_path / "u.csv")
    assert "VTKFile" in (tmp_path / "u.vtu").read_text()
    assert len((tmp_path / "u.csv").read_text().splitlines()) == 4


def test_shows_its_table_and_picture(patch):
    result = kerf.solve(patch, cells=4)
    page = ElementTree.fromstring(result._repr_html_())
    assert str(result.dofs) in [cell.text for cell in page.iter("td")]
    picture = base64.b64decode(page.find("img").get("src").partition(",")[2])
    assert ElementTree.fromstring(picture).tag.endswith("svg")
    assert re.search(rf"dofs +{result.dofs}\n", repr(result))
    assert pickle.loads(pickle.dumps(result)).outputs == result.outputs

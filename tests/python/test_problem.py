import math
import pickle
from decimal import Decimal
from fractions import Fraction

import numpy
import pytest
from numpy.testing import assert_allclose

import kerf

SQUARE = [[0, 1], [0, 1]]


def with_source(source, **keys):
    return kerf.Problem(
        box=SQUARE, material=[{"name": "all", "coefficient": 1, "source": source}], **keys
    )


@pytest.fixture
def pipe():
    return kerf.Problem(
        domain={"box": numpy.array(SQUARE)},
        materials=[
            {"name": "pipe", "levelset": lambda x, y: numpy.hypot(x - 0.5, y - 0.5) < 0.1,
             "void": True},
            {"name": "lagging", "levelset": "hypot(x - 0.5, y - 0.5) - 0.25", "coefficient": 0.5},
            {"name": "wall", "coefficient": numpy.array([[2, 0.5], [0.5, 1]]), "reaction": "y"},
        ],
        interfaces=[{"between": ("lagging", "wall"), "resistance": 0.2, "jump": "x",
                     "flux_jump": "nx"}],
        boundaries=[
            {"on": "pipe", "type": "neumann", "value": lambda nx, y: nx * y},
            {"on": "xmax", "where": "y < 0.5", "type": "neumann", "value": "3*nx"},
            {"on": "box", "type": "dirichlet", "value": 7},
        ],
    )


def test_derives_the_data_of_a_file_with_other_parameters(root):
    problem = kerf.load(root / "cases/examples/circle.toml", a_out=100)
    points = numpy.array([[0.5, 0.4], [0.1, 0.2]])
    waves = math.sin(0.1 * math.pi) * math.sin(0.2 * math.pi)
    assert (problem.dimension, problem.materials) == (2, ("inside", "outside"))
    assert problem.material(points).tolist() == [0, 1]
    assert problem.coefficient(points).tolist() == [1, 100]
    assert_allclose(problem.solution(points), [math.exp(0.2), waves / 100])
    assert_allclose(problem.source(points), [-0.41 * math.exp(0.2), 2 * math.pi**2 * waves])
    assert_allclose(problem.gradient(points)[0], numpy.array([0.4, 0.5]) * math.exp(0.2))
    assert_allclose(problem.solution(points, "inside"), numpy.exp([0.2, 0.02]))
    assert problem.coefficient(points, ["outside", "inside"]).tolist() == [100, 1]


def test_values_have_the_shape_of_the_points(patch):
    assert patch.source(numpy.zeros((3, 4, 2))).shape == (3, 4)
    assert patch.gradient(numpy.zeros((0, 2))).shape == (0, 2)
    assert patch.source([0, 0]) == -4
    assert_allclose(patch.gradient(numpy.array([[0.1, 0.3], [0.2, 0.0]]).T), [[0.2, 0.4], [0.6, 0]])


def test_data_of_materials_interfaces_and_boundaries(pipe):
    points = [[0.5, 0.5], [0.5, 0.7], [0.9, 0.8]]
    assert_allclose(pipe.reaction(points), [math.nan, 0, 0.8])
    assert pipe.coefficient(points)[1:].tolist() == [[[0.5, 0], [0, 0.5]], [[2, 0.5], [0.5, 1]]]
    between, right = ("lagging", "wall"), [0.75, 0.5]
    assert (pipe.jump(right, between), pipe.jump(right, between[::-1])) == (0.75, -0.75)
    assert (pipe.flux_jump(right, between), pipe.flux_jump(right, between[::-1])) == (1, 1)
    assert pipe.resistance(right, between) == 0.2
    assert pipe.boundary_value([[1, 0.2], [1, 0.8]], "xmax").tolist() == [3, 7]
    assert pipe.boundary_value([0.6, 0.5], "pipe") == pytest.approx(-0.5)


def test_numbers_stay_exact():
    for given, exact in (0.1, "0.1"), (Fraction(1, 8), "0.125"), (Decimal("1e-30"), "1e-30"):
        value = with_source(given).source([0, 0], precision="mpfr:50")
        assert abs(value / Decimal(exact) - 1) < Decimal("1e-25")
    x = Decimal("0.1234567890123456789012345678901234567890")
    assert abs(with_source("x").source([x, 0], precision="mpfr:50") - x) < Decimal("1e-48")


def test_multiples_of_pi_and_fractions_stay_exact():
    problem = with_source(lambda x, y: numpy.sin(-3 * numpy.pi * x))
    assert abs(problem.source([Fraction(1, 3), 0], precision="mpfr:50")) < Decimal("1e-45")
    assert with_source(3.14159).source([0, 0]) == 3.14159


def test_both_ways_of_setting_a_parameter_keep_pi(patch):
    result = kerf.solve(patch, degree=1, cells=2, set={"a": numpy.pi})
    assert result.settings["parameters"] == {"a": "pi"}
    assert patch.with_parameters(a=numpy.pi).overrides == {"a": "pi"}


def test_a_parameter_may_be_a_formula_or_a_function(patch):
    assert patch.with_parameters(a=kerf.Formula("1") + 2).coefficient([1, 1]) == 3
    assert patch.with_parameters(a=lambda x, y: 2 + x).coefficient([1, 1]) == 3


def test_a_title_does_not_pass_for_data():
    shape = kerf.Problem(title="the coefficient = 1", box=[[0, 1], [0, 1]], levelset="x - 0.25")
    assert kerf.measure(shape, cells=1).volume_inside == pytest.approx(0.25)


@pytest.mark.parametrize("function", [
    lambda x, y: 2 - x / (1 + y) ** -1.5 - (-x) ** 2 + 2**x,
    lambda x, y: numpy.maximum(abs(x - 0.5), numpy.float64(0.3) * numpy.sin(numpy.pi * y)),
    lambda a, b, scale=3: numpy.arctan2(b, a) * scale,
    lambda y, x: x - 2 * y,
    lambda x, y: numpy.sqrt(((numpy.array([x, y]) - [0.2, 0.1]) ** 2).sum()),
    lambda x, y: (x * numpy.array([1.0, 2.0])).sum() + numpy.exp(numpy.array([x, y])).sum(),
    lambda x, y: numpy.log10(x) + numpy.log2(y) * numpy.exp2(x) - numpy.reciprocal(y),
    lambda x, y: 4,
])
def test_a_traced_function_gives_its_own_values(function):
    names = function.__code__.co_varnames[:2]
    for x, y in numpy.random.default_rng(1).random((3, 2)):
        expected = function(y, x) if names == ("y", "x") else function(x, y)
        assert with_source(function).source([x, y]) == pytest.approx(expected, rel=1e-14)


def test_tracing_shares_what_a_loop_repeats():
    def iterated(x, y):
        for _ in range(150):
            x = numpy.sin(x) + x * y / 100
        return x

    assert with_source(iterated).source([0.3, 0.7]) == pytest.approx(iterated(0.3, 0.7))


@pytest.mark.parametrize("source, message", [
    (lambda x, y: min(x, y), "cannot branch"),
    (lambda x, y: math.sin(x), "functions of numpy"),
    (lambda x, y: numpy.floor(x), "no function floor"),
    (lambda x: x[0], "one coordinate"),
    (lambda x, y: x.shape, "one coordinate"),
    (numpy.hypot, "name the variables"),
    (lambda x, y: None, "cannot hold None"),
    (lambda p: p, r"takes \(x, y\)"),
    ("sinn(x)", "^material.all.source.*sinn"),
    (1j, "source cannot be 1j"),
    (math.nan, "source"),
])
def test_refuses_a_bad_formula(source, message):
    with pytest.raises(kerf.InputError, match=message):
        with_source(source)


def test_refuses_bad_keys_files_and_points(patch, tmp_path):
    for call, message in [
        (lambda: with_source(1, titel="x"), "title"),
        (lambda: with_source(1, domain={"box": SQUARE}), "box is given twice"),
        (lambda: kerf.load(tmp_path / "absent.toml"), "absent.toml"),
        (lambda: patch.with_parameters(b=1), "no parameter 'b'"),
        (lambda: patch.source([[0, 0, 0]]), r"shape \(n, 2\)"),
        (lambda: patch.source([[0, 2]]), "outside the box"),
        (lambda: patch.source([[0, math.nan]]), "not finite"),
        (lambda: patch.source([[0, 0]], "steel"), "no material 'steel'"),
        (lambda: patch.source([[0, 0]], [0, 1]), "one for each"),
        (lambda: patch.jump([[0, 0]], (0, 0)), "two different materials"),
        (lambda: with_source(1).solution([0, 0]), "no exact solution"),
        (lambda: kerf.solve(kerf.Problem(box=SQUARE, levelset="x - 0.5")), "coefficient"),
    ]:
        with pytest.raises(kerf.InputError, match=message):
            call()


def test_survives_a_pickle_and_a_file(patch, tmp_path):
    assert pickle.loads(pickle.dumps(patch.with_parameters(a=9))).coefficient([1, 1]) == 9
    (tmp_path / "p.toml").write_text(patch.text)
    assert kerf.load(tmp_path / "p.toml").coefficient([1, 1]) == 4

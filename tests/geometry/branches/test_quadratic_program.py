"""The quadratic program that slants the tubes, and what happens when its solver fails."""

import random

import clarabel
import pytest
from scipy.optimize import minimize
from scipy.sparse import issparse

from tests.cases import random_case
from tests.picture import Picture
from toytree_msc import MSCTree, MSCWarning
from toytree_msc.geometry.branches.quadratic_program import QuadraticProgram, constant


@pytest.mark.parametrize("seed", range(10))
def test_the_quadratic_solver_agrees_with_scipy(seed):
    rng = random.Random(seed)
    program = QuadraticProgram()
    xs = [program.variable(0.0) for _ in range(8)]

    def mix():
        one, other = rng.sample(xs, 2)
        return one * rng.uniform(-2, 2) + other * rng.uniform(-2, 2)

    program.squares += [x - rng.uniform(-9, 9) for x in xs] + [mix() for _ in range(4)]
    program.costs.append(mix())
    program.constraints += [mix() + rng.uniform(0, 3) for _ in range(12)]

    def cost(values):
        return sum(term.value_at(values) ** 2 for term in program.squares) + program.costs[0].value_at(values)

    def slacks(values):
        return [term.value_at(values) for term in program.constraints]

    found = program.solve()
    expected = minimize(cost, program.start, constraints={"type": "ineq", "fun": slacks})
    assert min(slacks(found)) > -1e-5
    assert cost(found) == pytest.approx(expected.fun, abs=0.02)


def test_a_program_without_a_solution_warns_and_gives_its_start():
    program = QuadraticProgram()
    x = program.variable(start=7.0)
    program.squares.append(x)
    program.constraints += [x - 3, constant(2) - x]
    with pytest.warns(MSCWarning, match="PrimalInfeasible"):
        assert program.solve() == [7.0]


@pytest.mark.parametrize("widths", ["lineages", "size"])
@pytest.mark.parametrize("seed", range(5))
def test_if_the_solver_gives_up_the_figure_says_so_and_is_still_true(seed, widths, monkeypatch):
    settings = clarabel.DefaultSettings()
    settings.max_iter = 1
    monkeypatch.setattr(clarabel, "DefaultSettings", lambda: settings)
    with pytest.warns(MSCWarning, match="could not be slanted.*MaxIterations"):
        canvas, _, mark = random_case(seed, 6, 14).msc().draw(widths=widths, width_scale="log")
    assert Picture(canvas).crossings() == mark.order.crossings


@pytest.mark.parametrize("height", [1e4, 1e5, 1e6, 1e8])
def test_branches_that_go_on_far_beyond_the_figure_do_not_stall_the_solver(height):
    msc = MSCTree(f"A[&dmv={{1000,1000}},dmt={height}];")
    canvas, _, _ = msc.draw(widths="size", max_time=1, time_scale="linear")  # a warning would be an error
    picture = Picture(canvas)
    bottom, top = picture.extent(0)
    assert picture.walls(0, bottom) == pytest.approx(picture.walls(0, top), abs=0.01)


def test_a_solver_that_refuses_our_matrices_gets_those_of_scipy(monkeypatch):
    solver = clarabel.DefaultSolver

    def strict_solver(quadratic_part, *arguments):
        if not issparse(quadratic_part):
            raise TypeError("not a csc_matrix")
        return solver(quadratic_part, *arguments)

    program = QuadraticProgram()
    x, y = program.variable(0.0), program.variable(0.0)
    program.squares += [x - 3, y - x * 2]
    program.constraints.append(constant(3) - x - y)
    expected = program.solve()
    monkeypatch.setattr(clarabel, "DefaultSolver", strict_solver)
    assert program.solve() == expected

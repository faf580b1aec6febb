"""Combinations that are solved eight at a time give what each gives alone."""

import numpy as np
import pytest

import alphacr as ac
from alphacr.design.route import Route
from alphacr.errors import InstabilityError
from alphacr.fem import equilibria, tangents
from alphacr.fem.equilibrium import Problem, deformed
from alphacr.fem.geometric import Terms
from alphacr.fem.solver import Solver
from tests.solver.models import HINGES, IZ, PUSH, A, E, L, at, bar, beam, changed, frame, general
from tests.solver.random_frames import space_frame


@pytest.fixture
def left_over(monkeypatch):
    """Small models go abreast too. Gives the names of the combinations that had to go alone."""
    names = []

    def alone(linear, *arguments):
        names.append(linear.name)
        return deformed(linear, *arguments)

    monkeypatch.setattr(equilibria, "_FEWEST_UNKNOWNS", 0)
    monkeypatch.setattr(equilibria, "deformed", alone)
    return names


def combined(model, rng, count, size):
    loads = model.to_data()["cases"]["c"]["loads"]
    cases = {name: {"loads": loads[i::3]} for i, name in enumerate("abc")}
    factors = [dict(zip("abc", rng.uniform(-size, size, 3).tolist(), strict=True)) for _ in range(count)]
    return changed(model, cases=cases, combinations={f"C{i}": {"factors": f} for i, f in enumerate(factors)})


def scaled(model, factors):
    return changed(model, combinations={f"C{i}": {"factors": {"c": f}} for i, f in enumerate(factors)})


def assert_same(problems, terms):
    for problem, state in zip(problems, equilibria.solve_each(problems, terms, ""), strict=True):
        plain = deformed(problem.linear, terms, problem.initial, problem.moved)
        for name in ("q", "ends", "holds", "trial", "slopes"):
            expected = getattr(plain, name)
            scale = np.abs(expected).max(initial=0)
            np.testing.assert_allclose(getattr(state, name), expected, rtol=0, atol=1e-7 * scale)
        assert (state.name, state.order, state.moved) == (plain.name, plain.order, plain.moved)
        assert state.slack.tolist() == plain.slack.tolist() and state.initial is problem.initial
        assert state.residual < 1e-8


def problems_of(model, rng, moved, imperfect):
    solver = Solver(model)
    return [
        Problem(s, rng.normal(0, 1e-2, s.ends.shape) if imperfect and (i or not moved) else None, moved)
        for i, s in enumerate(solver.solve(solver.mesh(3)))
    ]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("part", ["all", "flexural"])
@pytest.mark.parametrize("moved, imperfect", [(1.0, False), (1.0, True), (0.0, True)])
def test_frames_with_every_feature(left_over, seed, part, moved, imperfect):
    rng = np.random.default_rng(seed)
    model = space_frame(seed)
    model.cases["c"].add_load(node="C", uy=0.01, uz=-0.002)
    assert_same(problems_of(combined(model, rng, 3 + 2 * seed, 0.3), rng, moved, imperfect), Terms(part))
    assert not left_over


def braced_bays():
    """Two bays with hinged beams, and a cross of ties in each."""
    nodes = {f"{level}{i}": [4 * i, 0, z] for i in range(3) for level, z in (("A", 0), ("B", 3))}
    members = {f"post{i}": bar(f"A{i}", f"B{i}") for i in range(3)}
    loads = [{"node": "B0", "fx": 1}, {"node": "B2", "fx": -0.5, "fy": 0.2}, {"node": "B1", "fz": -40}]
    for i in range(2):
        members[f"beam{i}"] = bar(f"B{i}", f"B{i + 1}", releases=HINGES)
        members[f"up{i}"] = bar(f"A{i}", f"B{i + 1}", "rod", type="tension")
        members[f"down{i}"] = bar(f"B{i}", f"A{i + 1}", "rod", type="tension")
        loads += [{"member": f"beam{i}", "qz": -4, "qx": 0.1}, {"node": f"B{2 * i}", "fz": -50}]
    return frame(nodes, members, {f"A{i}": "fixed" for i in range(3)}, loads, {"rod": general(A=2e-4)})


@pytest.mark.parametrize("moved", [0.0, 1.0])
def test_ties_and_chords(left_over, moved):
    rng = np.random.default_rng(1)
    problems = problems_of(combined(braced_bays(), rng, 13, 1), rng, moved, True)
    straight = problems[0].linear.system.structure.pin_ended
    terms = Terms("flexural", inner=~straight, chords=straight)
    assert_same(problems, terms)
    found = equilibria.solve_each(problems, terms, "")
    assert any(np.any(state.slack != p.linear.slack) for state, p in zip(found, problems, strict=True))
    assert not left_over


def test_a_strut_has_the_closed_form_up_to_its_critical_load(left_over):
    euler, shares = np.pi**2 * E * IZ / L**2, np.array([0.1, 0.5, 0.8, 0.95])
    model = beam(PUSH, {"qy": 1e-3}, section=general(A=100 * A))
    forces = ac.second_order(scaled(model, (shares * euler).tolist()))
    for share, result in zip(shares, forces.values(), strict=True):
        moment = 1e-3 * E * IZ * (1 / np.cos(np.pi / 2 * np.sqrt(share)) - 1)
        assert abs(at(result, "Mz", L / 2)) == pytest.approx(moment, rel=2e-3)
    assert not left_over


def test_an_unstable_combination_is_refused_among_stable_ones(left_over):
    euler = np.pi**2 * E * IZ / L**2
    with pytest.raises(InstabilityError, match='"C2"'):
        ac.second_order(scaled(beam(PUSH), [0.2 * euler, 0.99 * euler, 1.01 * euler, -euler, 5 * euler]))
    assert left_over == ["C2"]


def test_the_design_route_notes_only_the_unstable_combinations(left_over):
    post = {"A": [0, 0, 0], "B": [0, 0, L]}, {"M": bar("A", "B")}, {"A": "fixed"}, [{"node": "B", "fz": -1}]
    critical = np.pi**2 * E * IZ / (2 * L) ** 2
    route = Route(scaled(frame(*post), [0.3 * critical, 1.05 * critical, 0.9 * critical]))
    assert list(route.unstable) == ["C1"] and set(left_over) == {"C1"}
    assert route.rows.tolist() == [0] * 4 + [1] + [2] * 4
    assert [state.moved for state in route.states] == [1] * 4 + [0] + [1] * 4


def test_a_factor_too_large_to_hold_eight_times_goes_alone(left_over, monkeypatch):
    monkeypatch.setattr(tangents, "_MOST_ENTRIES", 10)
    ac.second_order(scaled(beam(PUSH), [1, 2, 3]))
    assert left_over == ["C0", "C1", "C2"]

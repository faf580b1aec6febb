"""Each short cut gives what the plain way gives."""

import threading

import numpy as np
import pytest

from alphacr import fem, limits
from alphacr.errors import InputError, InstabilityError
from alphacr.fem import stability, threads
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.solver import Solver
from alphacr.fem.stations import sample
from tests.solver.models import PUSH, beam, changed, general, meshed
from tests.solver.random_frames import space_frame


def close(ours, plain, tolerance=1e-10):
    np.testing.assert_allclose(ours, plain, rtol=0, atol=tolerance * np.abs(plain).max())


def combined(seed, count=5):
    """A random frame with its loads dealt into three cases."""
    model, rng = space_frame(seed), np.random.default_rng(seed)
    loads = model.to_data()["cases"]["c"]["loads"]
    cases = {name: {"loads": loads[i::3]} for i, name in enumerate("abc")}
    factors = [dict(zip("abc", rng.uniform(-0.2, 0.2, 3).tolist(), strict=True)) for _ in range(count)]
    return changed(model, cases=cases, combinations={f"C{i}": {"factors": f} for i, f in enumerate(factors)})


@pytest.mark.parametrize("kh", [0.01, 0.09, 0.11, 0.9, 1.1, 4.0, 30.0, 500.0])
def test_a_load_on_a_whole_element_is_the_sum_of_its_parts(kh):
    """Whole loads are summed into a parabola with a closed form; parts are integrated one by one."""
    section = general(Iw=5**2 * 81 * general()["It"] / 210 / kh**2, ys=0.02, zs=-0.03)

    def load(start, end):
        ends = {"qx": (1, 3), "qy": (0.5, -1), "qz": (-2, -6), "torque": (0.3, -0.1)}
        given = {key: np.interp([start, end], [0, 5], values).tolist() for key, values in ends.items()}
        return given | {"start": start, "end": end, "height": "top"}

    x = np.linspace(0, 5, 11)
    whole, parts = (
        fem.linear(beam(*loads, section=section, a="fixed"))["c"].member("M", x)
        for loads in ([load(0, 5)], [load(0, 1.3), load(1.3, 3.1), load(3.1, 5)])
    )
    for name, values in vars(whole).items():
        close(values, getattr(parts, name), 1e-7)


@pytest.mark.parametrize("seed", range(3))
def test_forces_alone_are_the_same_forces(seed):
    solver = Solver(combined(seed, 1))
    at = solver.stations
    deformed = [solver.deformed_states(Terms(part))[0] for part in ("flexural", "all")]
    for state in (solver.linear_states[0], *deformed):
        close(
            at.places.sample(state, forces_only=True), sample(state, at.member, at.x, at.after)[:, :8], 1e-14
        )
        member, x, values = at.with_extremes(state)
        assert np.all((np.diff(x) > -1e-12) | (np.diff(member) > 0))
        between = ~np.isin(x, at.x)
        close(values[between], sample(state, member[between], x[between], np.ones(between.sum(), bool)))


@pytest.mark.parametrize("seed", range(3))
def test_cases_add_up_to_combinations_solved_alone(seed):
    model = combined(seed)
    together = fem.linear(model)
    for i, (name, combination) in enumerate(model.to_data()["combinations"].items()):
        alone = fem.linear(changed(model, combinations={name: combination}))[name]
        for array in ("end_forces", "displacements", "reactions"):
            close(getattr(together, array)[i], getattr(alone, array), 1e-8)
            close(getattr(together[name], array), getattr(alone, array), 1e-8)


def test_a_geometric_stiffness_keeps_nothing_of_the_one_that_it_overwrites():
    first, second = Solver(combined(0, 2)).linear_states
    some = Terms("flexural", inner=np.arange(len(first.system.structure.members)) % 2 == 0)
    for terms in (Terms(), some):
        recycled = Geometric(second, terms, spent=Geometric(first, Terms()))
        np.testing.assert_array_equal(recycled.elements, Geometric(second, terms).elements)


def test_saving_memory_changes_no_mode(monkeypatch):
    model = meshed(combined(1, 2), 8)
    plain = fem.buckling(model, 3)
    monkeypatch.setattr(stability, "_HUGE", 0)
    monkeypatch.setattr(stability, "_LARGE", 0)
    monkeypatch.setattr(stability, "_BATCH", 1)
    lean = fem.buckling(model, 3)
    close(lean.alpha_cr, plain.alpha_cr)
    close(*([mode.mesh_error for mode in modes["C1"]] for modes in (lean, plain)), 1e-6)


def test_combinations_that_start_from_others_modes_find_their_own():
    model = meshed(combined(4, 14), 8)
    together = fem.buckling(model, 4)
    for name, combination in model.to_data()["combinations"].items():
        alone = fem.buckling(changed(model, combinations={name: combination}), 4)[name]
        close(together[name].alpha_cr, alone.alpha_cr, 1e-8)


@pytest.fixture
def two_threads(monkeypatch):
    monkeypatch.setattr(threads, "available", lambda: 2)
    monkeypatch.setattr(threads, "_FEWEST_UNKNOWNS", 0)


def test_threads_change_no_result(request):
    def run():
        return fem.second_order(model).end_forces, fem.buckling(model, 3).alpha_cr

    model = meshed(combined(2), 8)
    plain = run()
    request.getfixturevalue("two_threads")
    assert threading.get_ident() not in threads.each(lambda _: threading.get_ident(), range(2), 1, "")
    for threaded, serial in zip(run(), plain, strict=True):
        close(threaded, serial)


def test_threads_name_the_first_unstable_combination(two_threads):
    factors = {"low": 10.0, "high": 5000.0, "higher": 9000.0}
    model = changed(beam(PUSH), combinations={name: {"factors": {"c": f}} for name, f in factors.items()})
    with pytest.raises(InstabilityError, match='"high"'):
        fem.second_order(model)


@pytest.mark.parametrize("asked", ["1", "1,4", "0"])
def test_one_thread_can_be_asked_for(monkeypatch, asked):
    monkeypatch.setenv("OMP_NUM_THREADS", asked)
    assert set(threads.each(lambda _: threading.get_ident(), range(4), 10**5, "")) == {threading.get_ident()}


def test_an_automatic_mesh_beyond_the_limit_is_refused(monkeypatch):
    monkeypatch.setattr(limits, "ELEMENTS", 3)
    with pytest.raises(InputError, match="4 elements, more than the limit of 3"):
        fem.buckling(beam(PUSH))

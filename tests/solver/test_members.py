"""Members, loads and results in first and second order."""

import math

import numpy as np
import pytest

import alphacr as ac
from alphacr.units import g
from tests.solver.models import (
    DENSITY,
    FORK,
    HINGES,
    IT,
    IY,
    IZ,
    PUSH,
    ROLLING_FORK,
    SAGGING,
    A,
    E,
    G,
    L,
    alpha,
    at,
    bar,
    beam,
    cantilever,
    changed,
    frame,
    general,
    linear,
    meshed,
    second_order,
    welded,
)

FIXED = {"a": "fixed", "b": "fixed"}


def test_signs():
    result = linear(cantilever({"node": "B", "fx": 1, "fy": 2, "fz": 3, "mx": 4}))
    assert result.end_forces[0, 0, :6] == pytest.approx([1, -2, -3, 4, 15, 10])
    assert result.reactions[0] == pytest.approx([-1, -2, -3, -4, 15, -10])


@pytest.mark.parametrize(("rotation", "key", "inertia"), [(0, "fx", IY), (90, "fy", IY), (90, "fx", IZ)])
def test_a_vertical_member_turned(rotation, key, inertia):
    members = {"M": bar("A", "B", rotation=rotation)}
    result = linear(frame({"A": [0, 0, 0], "B": [0, 0, L]}, members, {"A": "fixed"}, [{"node": "B", key: 1}]))
    assert result.displacement("B")["u" + key[1]] == pytest.approx(L**3 / (3 * E * inertia))
    assert abs(at(result, "My" if inertia == IY else "Mz", 0)) == pytest.approx(L)


@pytest.mark.parametrize("x", [0, L])
def test_a_load_exactly_at_a_hinged_end(x):
    result = linear(beam({"at": x, "fz": -10}, **FIXED, releases=HINGES))
    assert result.reactions[:, 2] == pytest.approx([10 - 2 * x, 2 * x], abs=1e-9)
    assert np.abs(result.member("M").My).max() < 1e-9 and np.abs(result.end_forces).max() < 1e-9


def test_a_partial_trapezoid_with_a_hinge():
    result = linear(beam({"qz": [-2, -8], "start": 1, "end": 4}, **FIXED, releases={"end": ["ry"]}))
    assert at(result, "My", L) == pytest.approx(0, abs=1e-10)
    assert result.reactions[:, 2].sum() == pytest.approx(15)
    assert result.reactions[0, 4] - L * result.reactions[1, 2] == pytest.approx(-15 * 2.8)


def test_stations_hold_the_ends_midspan_load_points_and_the_extreme():
    diagram = linear(beam({"qz": -10}, {"at": 1.1, "fz": -7})).member("M")
    left = 25 + 7 * 3.9 / 5
    for x in (0, 1.1, (left - 7) / 10, 2.5, L):
        assert np.abs(diagram.x - x).min() < 1e-7
    assert np.diff(diagram.Vz[np.isclose(diagram.x, 1.1)]) == pytest.approx([-7])
    assert np.all(np.diff(diagram.x) >= 0)


def test_a_member_is_joined_to_the_nodes_it_passes_through():
    model = beam({"qz": -8}, length=2 * L)
    model.add_node("C", L, 0, 0)
    model.add_support("C", ["uz"])
    assert at(linear(model), "My", L) == pytest.approx(-8 * L**2 / 8)
    model.members["M"] = model.members["M"].replace(through=False)
    assert at(linear(model), "My", L) == pytest.approx(8 * (2 * L) ** 2 / 8)


def test_warping_between_two_members():
    def twist(section="s", **keys):
        nodes = {"A": [0, 0, 0], "C": [L / 2, 0, 0], "B": [L, 0, 0]}
        members = {"M": bar("A", "C", **keys), "N": bar("B", "C", section)}
        loads, other = [{"node": "C", "mx": 1}], {"other": general(Iy=2 * IY)}
        return linear(frame(nodes, members, {"A": FORK, "B": ROLLING_FORK}, loads, other)).displacement("C")[
            "rx"
        ]

    continuous, free = at(linear(beam({"at": L / 2, "mx": 1})), "rx", L / 2), L / (4 * G * IT)
    assert continuous < 0.6 * free
    assert twist() == pytest.approx(continuous)
    assert twist(warping={"end": "free"}) == pytest.approx(free)
    assert twist("other") == pytest.approx(free)
    assert twist("other", warping={"end": "continuous"}) == pytest.approx(continuous)


@pytest.mark.parametrize("align", ["centroid", "top", "bottom"])
def test_a_haunch_is_a_taper_and_a_prismatic_member(align):
    loads, sections = (
        [{"node": "B", "fz": -1, "fx": -2}],
        {"s": welded(300, 150, 7, 11), "e": welded(600, 150, 7, 11)},
    )
    nodes, haunch = {"A": [0, 0, 0], "C": [2, 0, 0], "B": [L, 0, 0]}, {"start": {"length": 2, "h": 0.6}}
    whole, parts = (
        frame(nodes, members, {"A": "fixed"}, loads, sections)
        for members in (
            {"M": bar("A", "B", haunches=haunch, align=align)},
            {"M": bar("A", "C", "e", section_end="s", align=align), "N": bar("C", "B")},
        )
    )
    assert linear(whole).displacements == pytest.approx(linear(parts).displacements, rel=1e-6, abs=1e-12)
    assert alpha(whole) == pytest.approx(alpha(parts), rel=5e-4)


def test_an_offset_is_a_very_stiff_arm():
    nodes = {"A": [0, 0, 0], "B": [L, 0, 0], "C": [0.2, 0.1, 0.4], "D": [L, -0.1, 0.4]}
    supports, loads = (
        {"A": "fixed", "B": ROLLING_FORK},
        [{"node": "B", "fx": -30, "fy": 1}, {"member": "M", "qz": -3, "start": 1, "end": 4}],
    )
    keys = {"releases": {"end": {"ry": 500}}, "warping": {"start": "free"}}
    arms = {"M": bar("C", "D", **keys), "1": bar("A", "C", "stiff"), "2": bar("D", "B", "stiff")}
    stiff = {"stiff": general(A=5, Iy=1, Iz=1, It=1, Iw=0)}
    with_arms = frame(nodes, arms, supports, loads, stiff)
    offsets = {"start": [0.2, 0.1, 0.4], "end": [0, -0.1, 0.4]}
    loads[1] |= {"start": 1.2, "end": 4.2}
    with_offsets = frame(nodes, {"M": bar("A", "B", offsets=offsets, **keys)}, supports, loads)
    assert alpha(with_offsets) == pytest.approx(alpha(with_arms), rel=5e-4)
    for analysis in (linear, second_order):
        assert analysis(with_offsets).reactions == pytest.approx(analysis(with_arms).reactions, abs=0.01)


@pytest.mark.parametrize("released", [{"rx": 20}, {"ry": 20}, {"rz": 20}, {"ry": 9000, "rz": 3000}])
def test_a_release_is_a_very_short_soft_member(released):
    """In a kinked frame, where the hinge passes on forces and moments about all three axes."""
    gap, nodes = 2e-3, {"A": [0, 0, 0], "B": [3, 0, 0], "C": [5, 0, 0], "D": [5, 2, 1]}
    supports, loads = {"A": "fixed", "D": "fixed"}, [{"node": "C", "fx": -8, "fy": 2, "fz": -5}]
    k, plain = dict.fromkeys(("rx", "ry", "rz"), 1e6) | released, {"s": general(Iw=0)}
    rest = {"2": bar("B", "C"), "3": bar("C", "D")}
    hinged = frame(nodes, {"1": bar("A", "B", releases={"end": released})} | rest, supports, loads, plain)
    It, Iy, Iz = (k[key] * gap / modulus for key, modulus in (("rx", G), ("ry", E), ("rz", E)))
    members = {"1": bar("A", "H"), "soft": bar("H", "B", "soft")} | rest
    soft = plain | {"soft": general(Iy=Iy, Iz=Iz, It=It, Iw=0, A=10)}
    assert alpha(hinged) == pytest.approx(
        alpha(frame(nodes | {"H": [3 - gap, 0, 0]}, members, supports, loads, soft)), rel=5e-3
    )


def test_self_weight():
    weighed = {"cases": {"c": {"self_weight": True}}}
    assert at(linear(changed(beam(), **weighed)), "My", L / 2) == pytest.approx(DENSITY * g * A * L**2 / 8)
    cone = changed(
        cantilever(section={"shape": "round", "d": 0.2}, end={"shape": "round", "d": 0.1}), **weighed
    )
    volume = math.pi * L * (0.2**2 + 0.2 * 0.1 + 0.1**2) / 12
    assert linear(cone).reaction("A")["fz"] == pytest.approx(DENSITY * g * volume)


def test_forces_of_restraints():
    model = beam({"qy": 8}, restraints=[{"at": L / 2, "fix": "uy"}])
    assert linear(model).restraint_forces("M") == [(L / 2, "uy", pytest.approx(-1.25 * 8 * L / 2))]


def test_a_stiff_spring_at_a_height_is_a_rigid_restraint():
    for rigid, sprung in (
        ({"at": 2, "fix": "uy"}, {"at": 2, "springs": {"uy": 1e9}}),
        ({"continuous": True, "fix": "uy"}, {"continuous": True, "springs": {"uy": 1e8}}),
        ({"continuous": True, "fix": "uy"}, {"continuous": True, "shear_stiffness": 1e8}),
    ):
        first, second = (alpha(beam({"qz": 1}, restraints=[r | {"height": "top"}])) for r in (rigid, sprung))
        assert first == pytest.approx(second, rel=1e-3)


def test_settlement_of_a_spring_and_of_a_rotation():
    sprung = cantilever({"node": "B", "uz": -0.01}, b={"uz": 3 * E * IY / L**3})
    assert linear(sprung).displacement("B")["uz"] == pytest.approx(-0.005)
    assert linear(cantilever({"node": "A", "ry": 1})).displacement("B")["uz"] == pytest.approx(
        -L * math.pi / 180
    )


def test_warming_in_second_order():
    warm = beam({"temperature": 20}, {"qz": -1}, b=FORK, model={"plane": "XZ"})
    u = L / 2 * math.sqrt(A * 1.2e-5 * 20 / IY)
    assert at(second_order(warm), "My", L / 2) == pytest.approx(
        (L / 2 / u) ** 2 * (1 / math.cos(u) - 1), rel=1e-4
    )


def test_second_order_forces_between_the_points_of_the_mesh():
    model = beam({"qz": -12, "height": "top"}, {"qy": 0.5}, {"node": "B", "fx": -100}, {"at": 2, "mx": 0.3})
    places = np.linspace(0.07, 4.93, 9)
    ours, fine = (second_order(m).member("M", places) for m in (model, meshed(model, 100)))
    for key in ("N", "Vz", "My", "Mz", "uy", "uz", "rx", "Vy", "T", "B", "Tt"):
        exact = getattr(fine, key)
        assert getattr(ours, key) == pytest.approx(exact, abs=0.01 * np.abs(exact).max()), key


def test_combinations_and_their_envelope():
    factors = {"up": -0.5, "down": 2, "more": 3}
    model = beam({"qz": -8}, model={"combinations": {n: {"factors": {"c": f}} for n, f in factors.items()}})
    forces = ac.linear(model)
    assert forces.end_forces.shape == (3, 1, 2, 7) and not forces.end_forces.flags.writeable
    least, most = forces.envelope("M", "My")
    assert (least.combination, most.combination, most.x) == ("up", "more", pytest.approx(L / 2))
    assert (least.value, most.value) == pytest.approx((-12.5, 75))
    assert list(ac.linear(model, "down")) == ["down"]


def test_bad_look_ups_name_the_mend():
    result = linear(beam(PUSH))
    with pytest.raises(ac.InputError, match="from 0 to 5 m"):
        result.member("M", 6)
    with pytest.raises(ac.InputError, match='unknown node "b"'):
        result.displacement("b")
    with pytest.raises(ac.InputError, match="carries no torque"):
        linear(beam({"torque": 1}, type="truss"))


def test_vibration_carries_its_evidence():
    found = ac.vibration(beam(model={"plane": "XZ"}), 3)
    assert found.mass == pytest.approx(DENSITY * A * L)
    assert found.sturm_count == 2 and found.frequencies[1] < found.sturm_bound < found.frequencies[2]
    assert found[0].mass_share[2] == pytest.approx(8 / math.pi**2, rel=1e-3)
    assert found[0].shares["M"].kind == "in_plane" and found[0].mesh_error < 1e-3


def test_vibration_needs_mass():
    with pytest.raises(ac.InputError, match="no downward load"):
        ac.vibration(beam(*SAGGING), masses={"c": 1})


def test_mass_on_a_fixed_span_between_clamps():
    clamps = [{"at": [2, 3], "fix": ["ux", "uz", "ry"]}]
    model = beam(
        {"qz": -g, "start": 2, "end": 3}, restraints=clamps, section=general(A=1), model={"plane": "XZ"}
    )
    assert ac.vibration(model, 1, {"c": 1}).frequencies == pytest.approx(
        [22.3733 * math.sqrt(E * IY) / (2 * math.pi)], rel=1e-3
    )


@pytest.mark.parametrize("symmetric_at", ["start", "end"])
def test_an_axial_load_follows_the_centroid_of_a_taper(symmetric_at):
    """One end is doubly symmetric, so only at the other does the shear centre leave the centroid."""
    sections = [welded(300, 200, 8, 14), welded(300, 200, 8, 14, b_bottom=100)]
    first, last = sections[:: 1 if symmetric_at == "start" else -1]
    model = meshed(cantilever({"qx": 10}, section=first, end=last, align="centroid"), 1)
    reaction = linear(model).reaction("A")
    assert (reaction["fx"], reaction["my"]) == pytest.approx((-10 * L, 0), abs=1e-9)

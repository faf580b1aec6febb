"""The short cuts between a model and its equations give what the plain way gives."""

import numpy as np
import pytest
from scipy import linalg, sparse
from scipy.sparse.csgraph import connected_components

import alphacr as ac
from alphacr.errors import InputError
from alphacr.fem import assembly, structure
from alphacr.fem import layout as at
from alphacr.fem.constraints import components, eliminate
from alphacr.fem.holds import Hold
from alphacr.fem.kernels.elastic import elastic_blocks
from alphacr.fem.kernels.loads import equivalent_forces
from alphacr.fem.load_table import LoadTable
from alphacr.fem.solver import Solver
from alphacr.fem.stations import sample
from alphacr.fem.system import System
from alphacr.model import Combination, validation
from tests.solver.models import PUSH, bar, beam, changed, frame, meshed
from tests.solver.random_frames import space_frame


def close(ours, plain, tolerance=1e-12):
    np.testing.assert_allclose(ours, plain, rtol=0, atol=tolerance * np.abs(plain).max())


def same_matrix(ours, dense):
    assert ours.has_canonical_format
    assert ours.nnz == np.count_nonzero(dense)
    close(ours.toarray(), dense)


def thinned(rng, share, *shape):
    return rng.standard_normal(shape) * (rng.random(shape) < share)


def system_of(model):
    solver = Solver(model)
    return System(solver.mesh(3), solver.table)


@pytest.mark.parametrize("seed", range(4))
def test_sparse_matrices_against_dense_ones(seed):
    rng = np.random.default_rng(seed)
    blocks, rows, columns = (
        thinned(rng, 0.6, 9, 2, 3),
        rng.integers(8, size=(9, 2)),
        rng.integers(7, size=(9, 3)),
    )
    left, right = np.zeros((10, 7)), thinned(rng, 0.3, 7, 12)
    np.add.at(left, (rows[:, :, None], columns[:, None]), blocks)
    a, b = assembly.from_blocks(blocks, rows, columns, left.shape), sparse.csr_array(right)
    same_matrix(a, left)
    same_matrix(assembly.product(a, b), left @ right)
    same_matrix(assembly.rows_of(a, np.array([3, 9, 0, 3])), left[[3, 9, 0, 3]])
    same_matrix(assembly.stacked(a, sparse.csr_array(right.T)), np.vstack([left, right.T]))
    same_matrix(assembly.picking(np.array([2, -1, 0]), 3), np.eye(4, 3)[[2, -1, 0]])
    with pytest.raises(ValueError, match="outside"):
        assembly.from_blocks(blocks, rows, columns, (10, columns.max()))
    with pytest.raises(ValueError, match="do not fit"):
        assembly.product(a, a)


@pytest.mark.parametrize("seed", range(4))
def test_the_pattern_of_several_families(seed):
    """Freedoms come in threes that share their row, and the last ones are not used at all."""
    rng = np.random.default_rng(seed)
    maps = {
        "a": (4, np.pad(thinned(rng, 0.08, 28, 10).repeat(3, axis=1), ((0, 0), (0, 3)))),
        "none": (9, np.zeros((0, 33))),
        "b": (1, np.pad(thinned(rng, 0.06, 5, 30), ((0, 0), (0, 3)))),
    }
    assembler = assembly.Assembler({name: (n, sparse.csr_array(m)) for name, (n, m) in maps.items()}, 33)
    pattern = np.eye(33)
    for name in "ab":
        size, rows = maps[name]
        blocks = rng.standard_normal((len(rows) // size, size, size))
        blocks += blocks.transpose(0, 2, 1)
        found = assembler.matrix(assembler.data(**{name: blocks}))
        close(found.toarray(), rows.T @ linalg.block_diag(*blocks) @ rows)
        pattern += np.abs(rows.T) @ linalg.block_diag(*np.abs(blocks)) @ np.abs(rows)
    same_matrix(assembler.matrix(np.ones(len(assembler.index))), np.sign(pattern))


@pytest.mark.parametrize("edges", [0, 30, 60, 200])
def test_components_are_scipys(edges):
    a, b = np.random.default_rng(edges).integers(80, size=(2, edges))
    label = connected_components(sparse.coo_array((np.ones(edges), (a, b)), shape=(80, 80)), directed=False)[
        1
    ]
    assert components(80, a, b).tolist() == np.unique(label, return_index=True)[1][label].tolist()


@pytest.mark.parametrize("seed", range(4))
def test_elimination_spans_what_the_constraints_allow(seed):
    rng = np.random.default_rng(seed)
    rows, alive = thinned(rng, 0.04, 16, 40), rng.random(40) < 0.8
    rows[-1] = rows[0] - 2 * rows[1]
    basis, particular, kept = eliminate(sparse.csr_array(rows), alive)
    assert len(kept) == alive.sum() - np.linalg.matrix_rank(rows[:, alive])
    np.testing.assert_array_equal(basis.toarray()[kept], np.eye(len(kept)))
    wanted = rows @ (alive * rng.random(40))
    q = basis @ rng.random(len(kept)) + particular @ wanted
    close(rows @ q, wanted, 1e-10)
    assert not q[~alive].any()


@pytest.mark.parametrize("turned", [False, True])
def test_the_search_finds_every_node_that_a_member_passes(monkeypatch, turned):
    """Nodes of a lattice lie up to a little more than the tolerance off their places."""
    rng = np.random.default_rng(1)
    xyz = 2.0 * np.array(list(np.ndindex(5, 5, 5))) + rng.uniform(-6e-4, 6e-4, (125, 3))
    xyz = xyz @ linalg.qr(rng.random((3, 3)))[0] if turned else xyz
    pairs = [(i, i + 4) for i in range(0, 125, 5)] + [rng.choice(125, 2, replace=False) for _ in range(200)]
    members = {f"M{m}": bar(f"N{a}", f"N{b}") for m, (a, b) in enumerate(pairs)}
    model = frame({f"N{n}": point for n, point in enumerate(xyz.tolist())}, members, {}, [])
    searched = structure.Structure(model)
    monkeypatch.setattr(structure, "_FEW_PAIRS", 10**9)
    tried = structure.Structure(model)
    assert len(tried.through_node) > 75
    for name in ("through_member", "through_node", "through_x"):
        np.testing.assert_array_equal(getattr(searched, name), getattr(tried, name))


@pytest.mark.parametrize("seed", range(6))
def test_equal_elements_share_only_what_each_would_have_alone(seed):
    system = system_of(changed(meshed(space_frame(seed), 5), cases={"c": loaded_all_along(seed)}))
    mesh, loads = system.mesh, system.loads
    for e, shared in enumerate(system.blocks):
        alone = np.empty((1, at.SIZE, at.SIZE))
        elastic_blocks(mesh.elements[e : e + 1], mesh.sections[e : e + 1], mesh.bedding, alone)
        close(shared, alone[0])
    for r, shared in enumerate(loads.equivalent):
        alone = np.zeros((1, at.SIZE))
        equivalent_forces(
            mesh.elements, mesh.sections, loads.records[r : r + 1], loads.element[r : r + 1], alone
        )
        close(shared, alone[0], 1e-9)


def loaded_all_along(seed):
    case = space_frame(seed).to_data()["cases"]["c"]
    return {"self_weight": True, "loads": [*case["loads"], {"member": "AD", "qy": [1, 2], "height": "top"}]}


def test_a_whole_load_adds_to_the_section_forces_what_its_parts_do():
    def in_span(*stretches):
        ends = {"qx": (1, 3), "qy": (0.5, -1), "qz": (-2, -6), "torque": (0.3, -0.1)}
        loads = [
            {key: np.interp(stretch, [0, 5], values).tolist() for key, values in ends.items()}
            | {"start": stretch[0], "end": stretch[1], "eccentricity": [0.02, 0.1]}
            for stretch in stretches
        ]
        return Solver(beam(*loads)).linear_states.system.loads.in_span.toarray()

    close(in_span((0, 5)), in_span((0, 1.3), (1.3, 5)))


@pytest.mark.parametrize("seed", range(3))
def test_the_closed_form_of_the_fields_is_what_the_stations_integrate(seed):
    loads = [{"at": x, "fx": 2, "fy": -1, "fz": 3, "mx": 0.5, "my": 1, "mz": -2} for x in (0, 1 + seed, 5)]
    loads.append({"start": 0.5, "end": 2 + seed, "qx": [1, 3], "qy": [2, -1], "qz": -4, "height": "top"})
    (state,) = Solver(beam(*loads, a="fixed")).linear_states
    values = sample(state, np.zeros(4, int), 5 * at.GAUSS_4[0], np.ones(4, bool))
    close(state.fields()[0], values[:, [0, 3, 4, 5]] * [1, 1, -1, 1])


@pytest.mark.parametrize("seed", range(3))
def test_loads_that_repeat_are_read_as_each_alone(seed):
    loads = space_frame(seed).to_data()["cases"]["c"]["loads"]
    lines = [load for load in loads if "qz" in load][:3]
    lines = [
        line | {"member": name, "axes": axes, "start": 0.5, "end": 1.5}
        for line in lines
        for name in ("AD", "DE")
        for axes in ("local", "global", "projected")
    ]
    model = space_frame(seed)
    together, *alone = (
        LoadTable(structure.Structure(changed(model, cases={"c": {"loads": some}})))
        for some in (lines, *([line] for line in lines))
    )
    for name in ("member", "first", "last", "spot", "yz", "values"):
        close(getattr(together, name), np.concatenate([getattr(table, name) for table in alone]))


@pytest.mark.parametrize("seed", range(4))
def test_a_rigid_motion_of_the_nodes_carries_the_points_and_strains_no_element(seed):
    system = system_of(space_frame(seed, exact=True))
    mesh, kinematics = system.mesh, system.kinematics
    shift, turn = np.random.default_rng(seed).standard_normal((2, 3))

    def moved(xyz):
        return np.stack([shift + np.cross(turn, xyz), np.broadcast_to(turn, xyz.shape)], axis=1)

    local = (moved(mesh.xyz) @ system.structure.axes[mesh.member].transpose(0, 2, 1)).reshape(-1, 6)
    own = np.pad(local * (mesh.node < 0)[:, None], ((0, 0), (0, 1)))
    q = np.concatenate([moved(system.structure.xyz).ravel(), own.ravel(), np.zeros(len(mesh.left))])
    close((kinematics.points @ q).reshape(-1, 7)[:, :6], local)
    close(kinematics.transfer @ (kinematics.points @ q), kinematics.elements @ q)
    assert np.abs(system.elastic_forces(system.motion(q))).max() < 1e-12 * system.stiffest


@pytest.mark.parametrize(("release", "idle"), [({}, 0), ({"uz": 0}, 0), ({"ry": 10}, 0), ({"ry": 0}, 1)])
def test_only_a_hinge_leaves_a_node_idle(release, idle):
    holds = system_of(beam(PUSH, a="fixed", releases={"end": release})).holds
    assert np.count_nonzero(holds.kind == Hold.IDLE) == idle


@pytest.mark.parametrize(
    "fault",
    [
        {"nodes": ["A", "X"]},
        {"nodes": ["X", "B"]},
        {"nodes": ["A", "A"]},
        {"section": "none"},
        {"material": "none"},
        {"section_end": "none"},
        {"offsets": {"start": [6, 0, 0]}},
        {"haunches": {"start": {"length": 9, "h": 0.9}}},
        {"restraints": [{"at": 9, "fix": "uy"}]},
        {"through": ["X"]},
    ],
)
def test_a_fault_is_found_after_a_sound_member_as_it_is_alone(fault):
    sound = beam(PUSH).to_data()["members"]["M"]
    faulty = {"F": sound | fault, "G": sound | fault}
    first, later = (
        validation.problems(changed(beam(PUSH), members=members))
        for members in (faulty | {"M": sound}, {"M": sound} | faulty)
    )
    assert {problem.place[1] for problem in first} == {"F", "G"}
    assert later == first


def test_an_analysis_validates_once_and_anew_each_time(monkeypatch):
    calls, model, plain = [], beam(PUSH), validation.problems
    monkeypatch.setattr(validation, "problems", lambda model: calls.append(model) or plain(model))
    ac.linear(model)
    assert len(calls) == 1
    model.cases["c"].add_load(node="X", fz=1)
    with pytest.raises(InputError, match='unknown node "X"'):
        ac.linear(model)


def test_a_valid_model_stays_valid():
    model = beam(PUSH)
    valid = validation.Valid(model)
    model.cases["c"].add_load(node="X", fz=1)
    with pytest.raises(InputError, match='unknown case "d"'):
        valid.combine({"C": Combination(factors={"d": 1.0})})
    assert validation.problems(valid.model) == []

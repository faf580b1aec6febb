"""The whole `check` of examples/hall.toml, against OpenSeesPy's P-Δ alone for the same combinations.

OpenSees has no warping, taper or load height in this element, so it gets a simpler hall: stepped
haunches, even loads and rigid joints.
"""

import numpy as np

import alphacr as ac
from alphacr.design.analysis import prepared
from alphacr.fem import layout as at
from alphacr.fem.geometric import Terms
from alphacr.fem.results import Forces
from alphacr.fem.solver import Solver
from alphacr.model.supports import FREEDOMS
from benchmarks import peers
from benchmarks.measuring import Row, agree, clocked, in_turns
from benchmarks.scale import EXAMPLES

#: What stands in for no stiffness.
_TRACE = 1e-8


def _add_elements(ops, mesh):
    structure = mesh.structure
    inner = mesh.node < 0
    node = np.where(inner, len(structure.xyz) + np.cumsum(inner) - 1, mesh.node)
    xyz = np.concatenate([structure.xyz, mesh.xyz[inner]])
    for n, place in enumerate(xyz.tolist()):
        ops.node(n + 1, *place)
    for name, support in structure.model.supports.items():
        ops.fix(structure.node_index[name] + 1, *(int(getattr(support, f) == "fixed") for f in FREEDOMS[:6]))
    free = np.zeros((len(mesh.x), 6), bool)
    free[mesh.end_points] = structure.releases == 0
    for e, left in enumerate(mesh.left.tolist()):
        ends = [left, left + 1]
        released = free[ends] | (~mesh.is_beam[e] & (np.arange(6) > 2))
        EA, EIz, EIy, GIt = mesh.sections[e, 1, [at.EA, at.EI_V, at.EI_W, at.GI_T]].tolist()
        EA, GIt = (k * (_TRACE if released[:, i].any() else 1) for k, i in ((EA, 0), (GIt, 3)))
        about_y, about_z = ([1, 2] @ released[:, 4:]).tolist()
        arms = (mesh.xyz[ends] - xyz[node[ends]]).ravel().tolist()
        ops.geomTransf("PDelta", e + 1, *mesh.global_frames[e, 2].tolist(), "-jntOffset", *arms)
        ops.element(
            "elasticBeamColumn", e + 1, *(node[ends] + 1).tolist(), EA, 1.0, 1.0, GIt, EIy, EIz, e + 1,
            "-releasez", about_z, "-releasey", about_y,
        )  # fmt: skip


def _add_loads(ops, solver, system):
    """Each element's loads are spread evenly over it."""
    mesh, loads = system.mesh, system.loads
    records = loads.records
    mean = (records[:, at.AT_FROM : at.AT_FROM + 3] + records[:, at.AT_TO : at.AT_TO + 3]) / 2
    span = records[:, at.TO] - records[:, at.FROM]
    even = np.zeros((solver.factors.shape[1], len(mesh.left), 3))
    np.add.at(even, (loads.case, loads.element), mean * np.where(span > 0, span, 1)[:, None])
    even /= mesh.length[:, None]
    nodal = loads.on_nodes.toarray()[:, : system.kinematics.first_own].reshape(len(even), -1, 6)
    for case, factors in enumerate(solver.factors.T):
        peers.add_pattern(ops, case, factors)
        for e in np.flatnonzero(even[case].any(axis=1)).tolist():
            ops.eleLoad("-ele", e + 1, "-type", "-beamUniform", *even[case, e, [1, 2, 0]].tolist())
        for n in np.flatnonzero(nodal[case].any(axis=1)).tolist():
            ops.load(n + 1, *nodal[case, n].tolist())


def _opensees(solver, system, name):
    ops, mesh = peers.start_opensees(), system.mesh
    _add_elements(ops, mesh)
    _add_loads(ops, solver, system)
    outer = np.column_stack([mesh.first_element[:-1], mesh.first_element[1:] - 1])
    recorded, place = np.unique(outer, return_inverse=True)
    seconds, forces = peers.run_opensees(ops, len(solver.names), (recorded + 1).tolist(), name, True)
    ends = forces.reshape(len(forces), -1, 2, 2, 3)[:, place.reshape(-1, 2), [0, 1]]
    # In a haunch the centroid's line is inclined to the member's axis.
    x = np.diff(mesh.local_points, axis=0)[mesh.left[outer]]
    x /= np.linalg.norm(x, axis=2, keepdims=True)
    y = np.broadcast_to([0.0, 1.0, 0.0], x.shape)
    turned = ends @ np.stack([x, y, np.cross(x, y)], axis=2)
    return seconds, turned.reshape(*ends.shape[:3], 6) * peers.SIGNS


def whole_check():
    model = ac.load(EXAMPLES / "hall.toml")
    rigid = model.clone()
    rigid.joints = {}
    solver = Solver(prepared(rigid))
    straight = solver.structure.pin_ended
    system = solver.solve(solver.mesh(np.where(straight, 1, 4))).system
    runs = {name: _opensees(solver, system, name) for name in ("Mumps", "SparseSYM", "BandSPD")}
    name = min(runs, key=lambda name: runs[name][0])
    theirs = runs[name][1]

    rows = np.arange(0, len(solver.names), 20)
    some = Solver(
        solver.structure.model, {solver.names[i]: solver.combinations[solver.names[i]] for i in rows}
    )
    forces = Forces(
        some, some.deformed_states(Terms("flexural", inner=~straight, chords=straight))
    ).end_forces
    miss = max(
        np.abs(forces - np.pad(theirs[rows], [(0, 0)] * 3 + [(0, 1)]))[..., i].max()
        / np.abs(forces[..., i]).max()
        for i in (0, 4)
    )
    agreed = agree(miss, 0.05, "N and My of the hall")

    (ours, checks), (seconds, _) = in_turns(
        clocked(lambda: ac.check(model)), lambda: _opensees(solver, system, name), patience=80
    )
    details = (
        f"ours {ours:.1f} s for {len(checks)} checks, OpenSeesPy ({name}, {len(system.mesh.left)} elements) "
        f"{seconds:.2f} s for {len(solver.names)} combinations; {agreed}"
    )
    yield Row(
        "The whole `check` of examples/hall.toml, over P-Δ alone", ours / seconds, "×", details, at_most=3
    )

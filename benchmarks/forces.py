"""Linear and second-order analysis against OpenSeesPy and PyNite."""

from functools import partial

import alphacr as ac
from alphacr.fem.geometric import Terms
from alphacr.fem.results import Forces
from alphacr.fem.solver import Solver
from benchmarks import models, peers
from benchmarks.measuring import Row, agree, clocked, difference, in_turns

#: The mesh error that a peer may have in any member's second-order forces. Ours is below 0.1 %.
MESH_ERROR = 0.015
#: P-Δ leaves out the second-order effects of moments, which we include.
_SECOND_ORDER = 0.01


def _ours(frame, analysis, elements=None):
    model = models.model(frame, elements=elements)
    return clocked(lambda: analysis(model).end_forces)


def _opensees(frame, elements, second_order=False):
    """With its quickest solver, which a short trial finds."""
    trial = models.hall(models.BAYS["10k"], len(frame.factors))
    times = {s: peers.opensees(trial, elements, s, second_order)[0] for s in peers.SYSTEMS if s != "Mumps"}
    # A small hall may favour the wrong one, so Mumps always runs too.
    return {
        f"OpenSeesPy ({system}, {elements} per member)": partial(
            peers.opensees, frame, elements, system, second_order
        )
        for system in ("Mumps", min(times, key=times.get))
    }


def _pynite(frame, elements, second_order=False):
    return {f"PyNite ({elements} per member)": partial(peers.pynite, frame, elements, second_order)}


def _row(work, ours, rivals, tolerance, target=None, patience=30):
    """Against the quickest of the `rivals`. A row that is only for information takes fewer rounds."""
    mine, *others = in_turns(ours, *rivals.values(), patience=patience if target else 5)
    name, (seconds, theirs) = min(zip(rivals, others, strict=True), key=lambda named: named[1][0])
    agreed = agree(difference(mine[1], theirs), tolerance, work)
    details = f"ours {mine[0]:.3f} s, {name} {seconds:.3f} s; {agreed}"
    return Row(work, seconds / mine[0], "×", details, target)


def linear():
    for count, target in ((50, 5), (1, 1)):
        frame = models.hall(models.BAYS["100k"], count)
        ours, work = _ours(frame, ac.linear), f"Linear, {count} combination{'s' * (count > 1)}, 100k hall"
        # One element to a member is exact in a linear analysis, and so the coarsest mesh.
        yield _row(work, ours, _opensees(frame, 1), 1e-8, target)
        yield _row("  with the peer at 100k freedoms", ours, _opensees(frame, 4), 1e-8)
    frame = models.storeys()
    peer = {"OpenSeesPy (Mumps, 1 per member)": partial(peers.opensees, frame, 1, "Mumps")}
    yield _row("Linear, 1 combination, 60k frame", _ours(frame, ac.linear), peer, 1e-8, 1)


def _own_mesh_error(frame, elements=None):
    converged, found = (ac.second_order(models.model(frame, elements=n)).end_forces for n in (16, elements))
    return difference(converged, found, by_member=True)


def _coarsest_for_opensees():
    """The elements per member that P-Δ needs, on a short hall of the same members."""
    frame = models.hall(models.BAYS["10k"], 10)
    fine = peers.opensees(frame, 16, "Mumps", True)[1]
    solver = Solver(models.model(frame))
    axial_only = Forces(solver, solver.deformed_states(Terms("flexural"))).end_forces
    agree(difference(axial_only, fine, by_member=True), MESH_ERROR, "Second order of N alone")
    errors = {}
    for elements in range(1, 16):
        errors[elements] = difference(fine, peers.opensees(frame, elements, "Mumps", True)[1], by_member=True)
        if errors[elements] <= MESH_ERROR:
            break
    return elements, errors, _own_mesh_error(frame)


def second_order():
    elements, errors, own = _coarsest_for_opensees()
    frame = models.hall(models.BAYS["100k"], 50)
    ours = _ours(frame, ac.second_order)
    row = _row(
        "Second order, 50 combinations, 100k hall", ours, _opensees(frame, elements, True), _SECOND_ORDER, 3
    )
    row.details += f"; mesh error ours {own:.2%}, theirs {errors[elements]:.2%}"
    yield row
    work = f"  with the peer at one element, and a mesh error of {errors[1]:.0%}"
    yield _row(work, ours, _opensees(frame, 1, True), _SECOND_ORDER)


def pynite():
    frame = models.hall(models.BAYS["10k"], 10)
    ours = _ours(frame, ac.linear)
    yield _row("Linear, 10 combinations, 10k hall", ours, _pynite(frame, 1), 1e-8, 100)
    yield _row("  with the peer at 10k freedoms", ours, _pynite(frame, 4), 1e-8)
    # Its geometric stiffness is cubic, as ours is, so equal meshes have about equal errors.
    fine = peers.pynite(frame, 4, True)[1]
    for work, own, theirs, target in (
        ("Second order, 10 combinations, 10k hall, at our automatic accuracy", None, 2, 100),
        ("Second order, 10 combinations, 10k hall, at that of one element", 1, 1, 100),
        ("  our automatic mesh against the peer's one element", None, 1, None),
    ):
        ours = _ours(frame, ac.second_order, own)
        row = _row(work, ours, _pynite(frame, theirs, True), _SECOND_ORDER, target, patience=45)
        error = difference(fine, peers.pynite(frame, theirs, True)[1], by_member=True)
        row.details += f"; mesh error ours {_own_mesh_error(frame, own):.2%}, theirs {error:.2%}"
        yield row

"""The geometric stiffness as squared slopes, against the assembled one."""

import numpy as np
import pytest
from pytest import approx

from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.slopes import Slopes
from alphacr.fem.solver import Solver
from tests.frame.frames import HINGES, bar, frame

MONOSYMMETRIC = {"shape": "I", "h": 0.3, "b": 0.2, "b_bottom": 0.1, "tw": 0.012, "tf": 0.016}
MODEL = frame(
    {"A": (0, 0, 0), "B": (0, 0, 5), "C": (7, 1, 6), "D": (7, 0, 0), "E": (3, 5, 0), "F": (3.5, 0.5, 5.5)},
    {
        "left": bar("A", "B", rotation=25, shear_deformation=True, offsets={"end": [-0.3, 0.1, 0.2]}),
        "beam": bar("B", "C", "s", haunches={"end": {"length": 2, "h": 0.5}}),
        "right": bar("D", "C", releases={"end": {"uy": 900, "uz": 500, "ry": 4000}}),
        "strut": bar("E", "F", releases=HINGES, offsets={"end": [0, 0.1, 0.2]}),
        "brace": bar("A", "C", type="truss"),
        "stay": bar("E", "B", type="truss"),
    },
    {"A": "fixed", "D": "fixed", "E": "fixed"},
    [
        {"node": "B", "fx": 30, "fy": 20, "fz": -200},
        {"member": "beam", "qz": -20},
        {"member": "right", "qz": -15},
    ],
    sections={"s": MONOSYMMETRIC},
)


@pytest.mark.parametrize("normal", [[0, 1, 0], [0.6, 0.8, 0], [0, 0, 1]])
@pytest.mark.parametrize("with_chords", [True, False])
def test_stiffness_and_the_forces_of_an_imperfection(normal, with_chords):
    solver = Solver(MODEL)
    (state,) = solver.solve(solver.mesh(3))
    system, chords = state.system, np.array([0, 0, 0, 1, 1, 0], bool) & with_chords
    terms = Terms("flexural", np.array(normal, float), inner=~chords, chords=chords)
    slopes, geometric = Slopes(system, terms), Geometric(state, terms)
    rows, weights = slopes.rows.toarray(), slopes.weights(state)
    expected = system.assembler.matrix(geometric.data()).toarray()
    assert rows.T * weights @ rows == approx(expected, abs=1e-8 * np.abs(expected).max())

    initial = np.random.default_rng(0).normal(size=state.ends.shape)
    on_elements, more = geometric.imperfection_forces(initial)
    expected = (on_elements.ravel() @ system.kinematics.elements + more) @ system.basis
    assert weights * slopes.of_shape(initial) @ rows == approx(expected, abs=1e-8 * np.abs(expected).max())

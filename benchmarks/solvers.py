"""Our factorisation and eigensolver against the libraries that they stand in for, on our own matrices."""

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, eigsh, splu

import alphacr as ac
from alphacr.fem.eigen import Pencil
from alphacr.fem.factor import Factor
from alphacr.fem.geometric import Geometric, Terms
from alphacr.fem.solver import Solver
from benchmarks import models
from benchmarks.measuring import Row, agree, clocked, in_turns, timed

MODES = 6


def _tidy(matrix):
    matrix = matrix.copy()
    matrix.eliminate_zeros()
    return matrix


def _splu(matrix):
    return splu(matrix, permc_spec="MMD_AT_PLUS_A", diag_pivot_thresh=0, options={"SymmetricMode": True})


def _pencils(model):
    solver = Solver(model)
    states = solver.solve(solver.mesh(4))
    system = states.system
    pushed = (system.assembler.matrix(-Geometric(state, Terms()).data()) for state in states)
    return system.assembler.matrix(system.elastic), pushed


def _plain_loop(K, pushed):
    """K is factored once. Each combination takes one `eigsh`, and one `splu` for its Sturm count."""
    tidy, factors = _tidy(K), []
    inverse, by_rows = LinearOperator(K.shape, _splu(tidy).solve, dtype=float), tidy.tocsr()
    for G in pushed:
        values = eigsh(_tidy(G).tocsr(), MODES, M=by_rows, Minv=inverse, which="LA", tol=3e-6)[0]
        factors.append(np.sort(1 / values))
        shifted = sparse.csc_array((K.data - factors[-1][-1] * (1 + 1e-6) * G.data, K.indices, K.indptr))
        if np.count_nonzero(_splu(shifted).U.diagonal() < 0) < MODES:
            raise SystemExit("The plain loop's Sturm count contradicts its modes")
    return np.array(factors)


def buckling():
    model = models.model(models.hall(models.BAYS["10k"], 50), warping=True, elements=4)
    (ours, found), (theirs, plain) = in_turns(
        clocked(lambda: ac.buckling(model, MODES).alpha_cr),
        clocked(lambda: _plain_loop(*_pencils(model))),
        patience=30,
    )
    agreed = agree(np.abs(found / plain - 1).max(), 1e-6, "Buckling")
    details = f"ours {ours:.2f} s, eigsh and splu {theirs:.2f} s; {agreed}"
    yield Row(
        "Six modes for each of 50 combinations, with Sturm counts, 10k hall", theirs / ours, "×", details, 3
    )
    for size, count in (("10k", 10), ("100k", 2)):
        K, pushed = _pencils(models.model(models.hall(models.BAYS[size], count), warping=True, elements=4))
        yield _eigensolver(
            f"  the eigensolver alone, one thread, {count} combinations, {size} hall", K, list(pushed)
        )


def _eigensolver(work, K, pushed):
    def own():
        factor = Factor(K)
        return np.array([Pencil(K, G, factor, 1e6).lowest(MODES).factors for G in pushed])

    (ours, found), (theirs, plain) = timed(own), timed(lambda: _plain_loop(K, pushed))
    agreed = agree(np.abs(found / plain - 1).max(), 1e-6, work)
    return Row(work, theirs / ours, "×", f"ours {ours:.2f} s, eigsh and splu {theirs:.2f} s; {agreed}")


def _factors(name, model):
    import qdldl

    system = Solver(model).linear_states.system
    K = system.assembler.matrix(system.elastic)
    loads = np.random.default_rng(0).standard_normal((system.size, 8))
    upper = sparse.csc_matrix(sparse.triu(K))
    (ours, factor), (lu_time, lu) = timed(lambda: Factor(K)), timed(lambda: _splu(K))
    ldl = qdldl.Solver(upper, upper=True)
    ldl_time = timed(lambda: ldl.update(upper, upper=True))[0]
    solving, x = timed(lambda: factor.solve(loads))
    columns = np.ascontiguousarray(loads.T)
    for peer, seconds, solve in (
        ("splu", lu_time, lambda: lu.solve(loads)),
        ("qdldl", ldl_time, lambda: np.transpose([ldl.solve(column) for column in columns])),
    ):
        their_solving, y = timed(solve)
        agreed = agree(np.abs(x - y).max() / np.abs(x).max(), 1e-6, peer)
        details = (
            f"ours {ours * 1e3:.0f} ms, theirs {seconds * 1e3:.0f} ms; eight solves {solving * 1e3:.1f} ms "
            f"and {their_solving * 1e3:.1f} ms ({their_solving / solving:.1f} ×); {agreed}"
        )
        yield Row(
            f"Factorising again, against {peer}, {name} ({system.size} unknowns)",
            seconds / ours,
            "×",
            details,
        )


def factorisation():
    yield from _factors(
        "100k hall", models.model(models.hall(models.BAYS["100k"], 1), warping=True, elements=4)
    )
    yield from _factors("small frame", models.model(models.storeys(14, 14)))

"""The sparse factor, the eigensolver and the sparse products, against dense numpy."""

from functools import partial

import numpy as np
import pytest
from scipy import linalg, sparse

from alphacr.fem import blocks, lanczos, ordering
from alphacr.fem.assembly import Assembler, tidy
from alphacr.fem.eigen import Pencil, shared_basis
from alphacr.fem.factor import Factor, SingularMatrix, definite_factor
from alphacr.fem.symbolic import symbolic


def stiffness(seed, nodes, links, widest=7):
    """A positive definite matrix of nodes with 1 to `widest` freedoms, joined in a chain and at random."""
    rng = np.random.default_rng(seed)
    first = np.cumsum([0, *rng.integers(1, widest + 1, nodes)])
    dense = np.eye(first[-1]) * 0.1
    for pair in [*zip(range(nodes - 1), range(1, nodes), strict=True), *rng.integers(nodes, size=(links, 2))]:
        rows = np.unique(np.concatenate([np.arange(first[n], first[n + 1]) for n in pair]))
        root = rng.standard_normal((len(rows), len(rows)))
        dense[np.ix_(rows, rows)] += root @ root.T
    return dense


def close(ours, theirs, tolerance=1e-10):
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=tolerance * np.abs(theirs).max(initial=0))


SHAPES = [(1, 0, 1), (2, 0, 7), (60, 0, 1), (40, 10, 7), (90, 60, 3), (50, 200, 20), (200, 1200, 7)]


@pytest.mark.parametrize("shape", SHAPES)
def test_solutions(shape):
    dense, rng = stiffness(0, *shape), np.random.default_rng(1)
    factor = Factor(sparse.csc_array(dense))
    assert factor.negative == 0
    assert np.log(factor.pivots).sum() == pytest.approx(np.linalg.slogdet(dense)[1])
    loads = rng.standard_normal((len(dense), 19))
    exact = np.linalg.solve(dense, loads)
    for columns in (0, slice(0), slice(1), slice(7), slice(8), slice(9), slice(None), slice(None, None, 2)):
        for arranged in (np.asarray, np.ascontiguousarray, np.asfortranarray):
            close(factor.solve(arranged(loads[:, columns])), exact[:, columns])
    half = factor.lower(loads)
    close(half.T @ half, loads.T @ exact)
    close(factor.upper(half), exact)


@pytest.mark.parametrize("shape", SHAPES[2:])
def test_the_sturm_count_is_the_number_of_negative_eigenvalues(shape):
    dense = stiffness(2, *shape)
    values = np.linalg.eigvalsh(dense)
    for count in (1, 5, len(dense) // 2, len(dense) - 1):
        shifted = sparse.csc_array(dense - values[count - 1 : count + 1].mean() * np.eye(len(dense)))
        assert Factor(shifted).negative == count
        assert definite_factor(shifted) is None


@pytest.mark.parametrize("entry", [1.0, np.nan])
def test_a_pivot_of_zero_or_nan_is_refused(entry):
    with pytest.raises(SingularMatrix):
        Factor(sparse.csc_array([[1.0, 1.0], [1.0, entry]]))


def test_loads_of_the_wrong_size_are_refused():
    with pytest.raises(ValueError, match="do not fit"):
        Factor(sparse.csc_array(np.eye(3))).solve(np.ones(2))
    with pytest.raises(ValueError, match="do not fit"):
        tidy(sparse.eye_array(3)) @ np.ones(2)


@pytest.mark.parametrize(("count", "outlier"), [(6, 3.0), (6, 3e4), (40, 30.0)])
def test_lanczos_finds_a_cluster_and_bounds_its_own_error(count, outlier):
    """An outlier makes the basis lose its orthogonality quickly."""
    rng = np.random.default_rng(count)
    exact = np.concatenate([[outlier, 2.0, 2.0, 2.0, 1.999, 1.8], np.sort(rng.uniform(-4, 1.5, 294))[::-1]])
    turn = np.linalg.qr(rng.standard_normal((300, 300)))[0]
    matrix = turn * exact @ turn.T
    steps = lanczos.iterate(partial(np.matmul, matrix), rng.standard_normal((1, 300, 8)), count, rng)
    for _, ritz in zip(range(200), steps, strict=False):
        assert np.all(
            np.abs(ritz.values[:, None] - exact).min(axis=1) <= ritz.residuals + 1e-12 * outlier / 3
        )
        if ritz.residuals[:count].max() < 1e-9:
            break
    vectors = blocks.as_rows(blocks.mixed(ritz.basis, ritz.weights), np.arange(300), count)
    np.testing.assert_allclose(ritz.values[:count], exact[:count], rtol=1e-10)
    np.testing.assert_allclose(vectors @ matrix, exact[:count, None] * vectors, rtol=0, atol=2e-8)
    close(vectors @ vectors.T, np.eye(count), 1e-9)


@pytest.mark.parametrize(("size", "count"), [(5, 1), (128, 8), (300, 19)])
def test_products_of_blocks(size, count):
    rng = np.random.default_rng(size)
    left, right, weights = rng.random((count, size)), rng.random((11, size)), rng.random((16, count))
    place = rng.permutation(size + 3)[:size]
    first, second = (blocks.from_rows(vectors, place, size + 3) for vectors in (left, right))
    close(blocks.inner(first, second)[:count, :11], left @ right.T)
    close(blocks.as_rows(blocks.mixed(second, weights), place, count), weights[:11].T @ right)


def test_batches_and_threads_change_no_solution(monkeypatch):
    dense = stiffness(8, 150, 400)
    loads, found = np.random.default_rng(8).random(len(dense)), []
    monkeypatch.setattr("alphacr.fem.symbolic._TALL", 0)
    monkeypatch.setattr("alphacr.fem.factor._WORTH_A_THREAD", 100)
    for helpers in (0, 1, 2):
        monkeypatch.setattr("alphacr.fem.threads.idle", lambda helpers=helpers: helpers)
        matrix = sparse.csc_array(dense)
        found.append(Factor(matrix).solve(loads))
        assert symbolic(matrix).batch > 1
        assert definite_factor(sparse.csc_array(dense - 50 * np.eye(len(dense)))) is None
    close(found[0], np.linalg.solve(dense, loads))
    assert all(np.array_equal(found[0], other) for other in found)


@pytest.mark.parametrize("seed", range(40))
def test_patterns_of_any_kind(monkeypatch, seed):
    """From lone unknowns to full matrices, with a hub, and with a node's freedoms far apart."""
    rng = np.random.default_rng(seed)
    monkeypatch.setattr(ordering, "_HEAVY", 0 if seed % 2 else np.inf)
    count = rng.integers(1, 70)
    joined = (rng.random((count, count)) < rng.random() ** 4) | np.eye(count, dtype=bool)
    joined[0] |= seed % 3 == 0
    node = rng.integers(count, size=rng.integers(1, 4 * count + 1))
    dense = rng.standard_normal((len(node), len(node))) * (joined | joined.T)[np.ix_(node, node)]
    dense = dense + dense.T + np.diag(rng.choice([-3.0, 3.0], len(node)) * (len(node) + 3))
    factor, loads = Factor(sparse.csc_array(dense)), rng.random(len(node))
    assert factor.negative == np.sum(np.linalg.eigvalsh(dense) < 0)
    close(factor.solve(loads), np.linalg.solve(dense, loads))


@pytest.mark.parametrize("count", [1, 6, 20])
@pytest.mark.parametrize(("copies", "uplift"), [(1, 0.0), (1, 30.0), (11, 1.0)])
def test_the_lowest_factors(count, copies, uplift):
    """Equal parts repeat each factor more often than a block is wide. Uplift gives strong negative ones."""
    rng = np.random.default_rng(3)
    K = stiffness(4, 110 // copies, 20 // copies)
    G = rng.standard_normal(K.shape) * (K != 0)
    G = G + G.T - uplift * np.diag(rng.random(len(K)) < 0.3)
    K, G = (np.kron(np.eye(copies), matrix) for matrix in (K, G))
    exact = 1 / linalg.eigvalsh(G, K)[::-1]
    elastic = sparse.csc_array(K)
    pushed = sparse.csc_array((G[K != 0], elastic.indices, elastic.indptr))
    found = Pencil(elastic, pushed, Factor(elastic), 1e6).lowest(count)
    assert len(K) > 250  # a smaller one is solved densely
    np.testing.assert_allclose(found.factors, exact[:count], rtol=1e-8)
    assert found.count == np.sum((exact > 0) & (exact < found.bound))
    close(found.vectors @ K @ found.vectors.T, np.eye(count), 1e-5)


def test_products_of_a_map():
    rng = np.random.default_rng(5)
    dense = rng.standard_normal((13, 9)) * (rng.random((13, 9)) < 0.3)
    found, right, left = tidy(sparse.csr_array(dense)), rng.random((4, 9)), rng.random((4, 13)).round(1)
    close(found @ right[0], dense @ right[0])
    close(found.each(right), right @ dense.T)
    close(left @ found, left @ dense)
    close(left[:, ::-1][0] @ found, left[0, ::-1] @ dense)
    assert (left[:0] @ found).shape == (0, 9)


@pytest.mark.parametrize(("size", "filled"), [(1, 0.1), (9, 0.02), (15, 0.3)])
def test_assembly(size, filled):
    rng = np.random.default_rng(size)
    rows = rng.standard_normal((6 * size, 40)) * (rng.random((6 * size, 40)) < filled)
    blocks = rng.standard_normal((6, size, size))
    blocks += blocks.transpose(0, 2, 1)
    assembler = Assembler({"any": (size, tidy(sparse.csr_array(rows)))}, 40)
    close(assembler.matrix(assembler.data(any=blocks)).toarray(), rows.T @ linalg.block_diag(*blocks) @ rows)


def test_guesses_that_miss_the_lowest_modes_change_nothing():
    K = stiffness(6, 110, 20)
    G = np.diag(np.random.default_rng(6).random(len(K)))
    inverse, vectors = linalg.eigh(G, K)
    elastic = sparse.csc_array(K)
    pushed = sparse.csc_array((G[K != 0], elastic.indices, elastic.indptr))
    found = Pencil(elastic, pushed, Factor(elastic), 1e6).lowest(
        6, shared_basis(elastic, vectors[:, -16:-4].T)
    )
    np.testing.assert_allclose(found.factors, 1 / inverse[:-7:-1], rtol=1e-8)


@pytest.mark.parametrize("copies", [1, 2])
def test_dissection_saves_fill_in_a_building_and_changes_no_solution(monkeypatch, copies):
    line = sparse.diags_array([-1.0, 2.1, -1.0], offsets=[-1, 0, 1], shape=(11, 11))
    grid = sparse.block_diag([sparse.kronsum(sparse.kronsum(line, line), line)] * copies)
    by_degree, dissected = sparse.csc_array(grid), sparse.csc_array(grid, copy=True)
    work = []
    for matrix, heavy in ((by_degree, np.inf), (dissected, 0)):
        monkeypatch.setattr(ordering, "_HEAVY", heavy)
        plan, loads = symbolic(matrix), np.arange(grid.shape[0], dtype=float)
        close(grid @ Factor(matrix).solve(loads), loads)
        work.append((np.diff(plan.start) ** 2).sum())
    assert work[1] < work[0]

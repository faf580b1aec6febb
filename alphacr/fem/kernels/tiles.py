"""Eight rows of lanes that a kernel holds in registers: the square blocks of a factor.

The loops here run while a kernel is compiled, and leave straight code. None checks its bounds.
"""

from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

from alphacr.fem.kernels.lanes import LANES, VECTOR, _address, _lanes, spread

_tile = types.UniTuple(_lanes, LANES)
_INDEX, _LANE = ir.IntType(64), ir.IntType(32)
_ZERO, _ONE = VECTOR([0.0] * LANES), VECTOR([1.0] * LANES)
_ALL = range(LANES)


class _Code:
    """Writes the instructions of one intrinsic. A place is an array's type, the array and an index."""

    def __init__(self, context: Any, builder: Any) -> None:
        self.context, self.builder = context, builder

    def address(self, place: tuple[Any, Any, Any], offset: int) -> Any:
        kind, array, index = place
        return _address(self.context, self.builder, kind, array, self.builder.add(index, _INDEX(offset)))

    def load(self, place: tuple[Any, Any, Any], row: int = 0) -> Any:
        return self.builder.load(self.address(place, LANES * row), align=8)

    def store(self, place: tuple[Any, Any, Any], rows: list[Any]) -> None:
        for row, lanes in enumerate(rows):
            self.builder.store(lanes, self.address(place, LANES * row), align=8)

    def number(self, place: tuple[Any, Any, Any], offset: int) -> Any:
        """One float of an array, in every lane."""
        pointer = self.builder.bitcast(self.address(place, offset), ir.DoubleType().as_pointer())
        return spread(self.builder, self.builder.load(pointer))

    def mixed(self, first: Any, second: Any, lanes: list[int]) -> Any:
        """Lanes of two vectors, which are numbered through."""
        return self.builder.shuffle_vector(first, second, ir.VectorType(_LANE, LANES)(lanes))

    def lane(self, lanes: Any, which: int) -> Any:
        return self.mixed(lanes, lanes, [which] * LANES)

    def less(self, total: Any, first: Any, second: Any) -> Any:
        product = self.builder.fmul(first, second, flags=["contract"])
        return self.builder.fsub(total, product, flags=["contract"])

    def transposed(self, rows: list[Any]) -> list[Any]:
        for bit in (1, 2, 4):
            picks = [[(k & ~bit | side) + LANES * bool(k & bit) for k in _ALL] for side in (0, bit)]
            rows = [self.mixed(rows[j & ~bit], rows[j | bit], picks[bool(j & bit)]) for j in _ALL]
        return rows

    def rows(self, tile: Any) -> list[Any]:
        return [self.builder.extract_value(tile, row) for row in _ALL]

    def tile(self, rows: list[Any]) -> Any:
        return self.context.make_tuple(self.builder, _tile, rows)


@intrinsic
def load_tile(_: Any, array: Any, index: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code = _Code(context, builder)
        return code.tile([code.load((array, *given), row) for row in _ALL])

    return _tile(array, types.int64), build


@intrinsic
def store_tile(_: Any, array: Any, index: Any, tile: Any) -> Any:
    def build(context: Any, builder: Any, signature: Any, given: Any) -> None:
        code = _Code(context, builder)
        code.store((array, *given[:2]), code.rows(given[2]))

    return types.void(array, types.int64, _tile), build


@intrinsic
def times(_: Any, array: Any, index: Any, tile: Any) -> Any:
    """Row j of the tile times `array[index + j]`."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, place = _Code(context, builder), (array, *given[:2])
        rows = code.rows(given[2])
        return code.tile([builder.fmul(code.number(place, j), rows[j]) for j in _ALL])

    return _tile(array, types.int64, _tile), build


@intrinsic
def picked_columns(_: Any, array: Any, index: Any, mask: Any) -> Any:
    """The rows of lanes from `index` on, as those columns of a tile that the bits of `mask` name."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, (data, at, bits), rows = _Code(context, builder), given, []
        for j in _ALL:
            rows.append(code.load((array, data, at)))
            bit = builder.and_(builder.lshr(bits, _INDEX(j)), _INDEX(1))
            at = builder.add(at, builder.mul(bit, _INDEX(LANES)))
        chosen = builder.bitcast(builder.trunc(bits, ir.IntType(LANES)), ir.VectorType(ir.IntType(1), LANES))
        return code.tile([builder.select(chosen, row, _ZERO) for row in code.transposed(rows)])

    return _tile(array, types.int64, types.int64), build


@intrinsic
def less_product(_: Any, total: Any, array: Any, index: Any, tile: Any) -> Any:
    """total − `array[index : index + LANES]` @ tile."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, found = _Code(context, builder), given[0]
        for j, row in enumerate(code.rows(given[3])):
            found = code.less(found, code.number((array, *given[1:3]), j), row)
        return found

    return _lanes(_lanes, array, types.int64, _tile), build


@intrinsic
def less_outer(_: Any, tile: Any, array: Any, index: Any, lanes: Any) -> Any:
    """Row j of the tile less `array[index + j]` · lanes."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, place = _Code(context, builder), (array, *given[1:3])
        rows = code.rows(given[0])
        return code.tile([code.less(rows[j], code.number(place, j), given[3]) for j in _ALL])

    return _tile(_tile, array, types.int64, _lanes), build


@intrinsic
def factor_tile(_: Any, array: Any, index: Any, pivots: Any, first: Any) -> Any:
    """Turn the lower triangle of Uᵀ D U into U less its unit diagonal. Store D, and return its inverse."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, place, diagonal = _Code(context, builder), (array, *given[:2]), _ZERO
        rows = code.transposed([code.load(place, row) for row in _ALL])
        for p in _ALL:
            row = rows[p]
            diagonal = code.mixed(diagonal, row, [k + LANES * (k == p) for k in _ALL])
            inverse = builder.fdiv(ir.DoubleType()(1), builder.extract_element(row, _LANE(p)))
            scaled = builder.fmul(row, spread(builder, inverse))
            rows[p] = code.mixed(_ZERO, scaled, [k + LANES * (k > p) for k in _ALL])
            for j in range(p + 1, LANES):
                rows[j] = code.less(rows[j], code.lane(row, j), scaled)
        code.store(place, rows)
        code.store((pivots, *given[2:]), [diagonal])
        return builder.fdiv(_ONE, diagonal)

    return _lanes(array, types.int64, pivots, types.int64), build


@intrinsic
def divided(_: Any, lanes: Any, tile: Any, scale: Any) -> Any:
    """lanes @ U⁻¹ * scale, for the U of `factor_tile`."""

    def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
        code, found = _Code(context, builder), given[0]
        for p, row in enumerate(code.rows(given[1])[:-1]):
            found = code.less(found, code.lane(found, p), row)
        return builder.fmul(found, given[2])

    return _lanes(_lanes, _tile, _lanes), build


def _substitution(forward: bool) -> Any:
    def solved(_: Any, array: Any, index: Any, tile: Any) -> Any:
        def build(context: Any, builder: Any, signature: Any, given: Any) -> Any:
            code, place = _Code(context, builder), (array, *given[:2])
            rows, pairs = code.rows(given[2]), [(p, j) for p in _ALL for j in range(p + 1, LANES)]
            for p, j in pairs if forward else pairs[::-1]:
                sought, known = (j, p) if forward else (p, j)
                rows[sought] = code.less(rows[sought], code.number(place, LANES * p + j), rows[known])
            return code.tile(rows)

        return _tile(array, types.int64, _tile), build

    return intrinsic(solved)


#: U⁻ᵀ @ tile and U⁻¹ @ tile, for the U that `factor_tile` left at `array[index]`.
solved_forward, solved_backward = _substitution(True), _substitution(False)

"""Which nodes lie near which members."""

from alphacr.arrays import Array
from alphacr.fem.kernels import vector_kernel


@vector_kernel
def in_boxes(xyz: Array, low: Array, high: Array, first: Array, last: Array, found: Array) -> int:
    """Count the points `first[box]` to `last[box]` that lie in each box, and list as many pairs as fit."""
    count = 0
    for box in range(len(low)):
        x0, y0, z0, x1, y1, z1 = (
            low[box, 0],
            low[box, 1],
            low[box, 2],
            high[box, 0],
            high[box, 1],
            high[box, 2],
        )
        for point in range(first[box], last[box]):
            x, y, z = xyz[point, 0], xyz[point, 1], xyz[point, 2]
            if (x0 <= x) & (x <= x1) & (y0 <= y) & (y <= y1) & (z0 <= z) & (z <= z1):
                if count < len(found):
                    found[count, 0], found[count, 1] = box, point
                count += 1
    return count

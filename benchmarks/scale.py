"""How time and memory grow with the hall, and how long the program takes to start."""

import os
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import alphacr as ac
from benchmarks import models
from benchmarks.measuring import Row, agree, clocked, in_fresh_process, in_turns, once, timed

EXAMPLES = Path(__file__).parents[1] / "examples"
_CHECK = ["-c", "from alphacr.cli import main; main()", "check", str(EXAMPLES / "beam_column.toml")]


def _peak():
    """The most memory that this process has held, in GB. Linux only."""
    return int(Path("/proc/self/status").read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e9


def _analyse(bays):
    def both(model):
        forces = ac.linear(model).end_forces
        modes = ac.buckling(model)["C0"]
        return forces.shape, modes.residual, modes[0]._state.system.size

    both(models.model(models.hall(2, 1), warping=True, elements=4))
    idle = _peak()
    model = models.model(models.hall(bays, 1), warping=True, elements=4)
    seconds, (_, residual, unknowns) = once(lambda: both(model))
    # Further runs would add what the first has left in caches.
    peak = _peak()
    agree(residual, 1e-8, "Equilibrium")
    return min(seconds, timed(lambda: both(model))[0]), peak - idle, peak, unknowns


def growth():
    """Linear analysis and the lowest buckling mode, with warping and four elements to a member."""
    found = {name: in_fresh_process(_analyse, bays) for name, bays in models.BAYS.items()}
    for small, large in (("10k", "100k"), ("100k", "1M")):
        tenfold = 10 * models.BAYS[small] / models.BAYS[large]
        for i, (what, unit, limit) in enumerate((("time", "s", 13), ("memory", "GB", 11))):
            a, b = found[small][i], found[large][i]
            work = f"Ten times the bays, {small} to {large}: {what}"
            yield Row(work, tenfold * b / a, "×", f"{a:.3f} {unit} and {b:.3f} {unit}", at_most=limit)
    details = f"the whole process, with {found['1M'][3]} unknowns"
    yield Row("Linear and buckling of the 1M hall", found["1M"][2], "GB", details, at_most=4)


def start_up():
    with tempfile.TemporaryDirectory() as folder:
        # Empty caches for numba and for Python's bytecode, which an installed package would have.
        settings = os.environ | {"NUMBA_CACHE_DIR": folder, "PYTHONPYCACHEPREFIX": folder}
        settings.pop("PYTHONDONTWRITEBYTECODE", None)

        def run(arguments):
            subprocess.run([sys.executable, *arguments], env=settings, check=True, stdout=subprocess.DEVNULL)

        imports = ["-c", "import numpy, scipy.sparse.linalg, numba"]
        run(imports)
        first = once(lambda: run(_CHECK))[0]
        (ours, _), (theirs, _) = in_turns(*(clocked(partial(run, a)) for a in (_CHECK, imports)), patience=20)
    details = f"the process {ours:.2f} s, importing numpy, scipy.sparse.linalg and numba {theirs:.2f} s"
    yield Row("`alphacr check` of one beam, warm", ours / theirs, "×", details, at_most=2)
    yield Row("The first run, which compiles", first, "s", "the same check with empty caches", at_most=30)

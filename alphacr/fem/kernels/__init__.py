"""numba kernels. They release the GIL, and are compiled once and then cached."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core.caching import FunctionCache
from numba.core.runtime import rtsys

_Function = TypeVar("_Function", bound=Callable[..., Any])
_OPTIONS = {"nogil": True, "error_model": "numpy", "no_cfunc_wrapper": True}
#: numba's rewrites serve array expressions, which kernels do not have. Without them, compiling is quicker.
_HELPER = _OPTIONS | {"_nrt": False, "no_cpython_wrapper": True, "no_rewrites": True}


class _QuickCache(FunctionCache):
    """Loads machine code without first setting up numba's compiler, which would take a fifth of a second."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            rtsys.initialize(context)
            return self._load_overload(signature, context)
        except (AttributeError, TypeError, OSError):
            # These are numba's internals. Should they change, its own way still works.
            return super().load_overload(signature, context)


def _cached(function: _Function, **options: Any) -> _Function:
    compiled = numba.njit(cache=True, **options, **_OPTIONS)(function)
    if isinstance(getattr(compiled, "_cache", None), FunctionCache):
        compiled._cache = _QuickCache(function)
    return cast(_Function, compiled)


def kernel(function: _Function) -> _Function:
    """Called from Python. It allocates nothing, so it need not count references to its arrays."""
    return _cached(function, _nrt=False, no_rewrites=True)


def helper(function: _Function) -> _Function:
    """Called from kernels only."""
    return cast(_Function, numba.njit(**_HELPER)(function))


def inlined(function: _Function) -> _Function:
    """A helper for an inner loop, where passing its arrays would cost as much as its work."""
    return cast(_Function, numba.njit(forceinline=True, **_HELPER)(function))


def vector_kernel(function: _Function) -> _Function:
    """A kernel whose sums may be reordered. NaN and inf keep their meaning."""
    return _cached(function, _nrt=False, fastmath={"reassoc", "contract"})

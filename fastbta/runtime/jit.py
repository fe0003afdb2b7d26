"""How kernels are compiled: lazily, without the GIL, and cached where a folder is writable."""

from collections.abc import Callable
from typing import Any

import numba
from numpy.typing import NDArray

from fastbta.runtime.cache import KernelCache
from fastbta.runtime.compiler import Helper

Array = NDArray[Any]
Kernel = Callable[..., Any]


def _compile_lazily(function: Kernel, **options: Any) -> Kernel:
    options["no_cfunc_wrapper"] = True  # no kernel is passed as a value, so spare its compiling
    dispatcher = numba.njit(nogil=True, error_model="numpy", **_known(options))(function)
    if hasattr(dispatcher, "_cache"):
        dispatcher._cache = KernelCache(function)
    return dispatcher


def _known(options: dict[str, Any]) -> dict[str, Any]:
    """Those of Numba's private options that this Numba has. They affect nothing but speed."""
    try:
        known = numba.core.cpu.CPUTargetOptions
    except AttributeError:
        return {}
    return {name: value for name, value in options.items() if hasattr(known, name)}


def kernel(function: Kernel) -> Kernel:
    """A kernel with strict floating point, callable from Python and from other kernels."""
    return _compile_lazily(function)


def lean_kernel(function: Kernel) -> Kernel:
    """A kernel that allocates nothing, and so need not count references to its arrays.

    Those counts are atomic: threads that share an array would fight over them in the hot loop.
    """
    return _compile_lazily(function, _nrt=False)


def helper(function: Kernel) -> Kernel:
    """A part of a kernel in the same file. It is inlined, and so costs no call."""
    return _inline(function)


def lean_helper(function: Kernel) -> Kernel:
    """A part of a `lean_kernel`. It cannot return an array."""
    return _inline(function, _nrt=False)


def _inline(function: Kernel, **options: Any) -> Kernel:
    if getattr(numba.config, "DISABLE_JIT", False):
        return function
    options = _known(options | {"no_cpython_wrapper": True, "no_cfunc_wrapper": True})
    return Helper(
        function, options | {"nopython": True, "error_model": "numpy", "forceinline": True}
    )

"""How kernels are compiled: lazily, without the GIL, and cached where a folder is writable."""

from collections.abc import Callable
from typing import Any

import numba
from numpy.typing import NDArray

Array = NDArray[Any]
Kernel = Callable[..., Any]


def _compile_lazily(function: Kernel, **options: Any) -> Kernel:
    options |= {"nogil": True, "error_model": "numpy"}
    try:
        return numba.njit(cache=True, **options)(function)
    except RuntimeError:  # Numba found no writable cache folder
        return numba.njit(**options)(function)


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
    options |= {"no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    return numba.njit(error_model="numpy", forceinline=True, **options)(function)


def read_only(array: Array) -> Array:
    """A view that cannot be written to. Numba compiles anew when this flag differs."""
    view = array.view()
    view.flags.writeable = False
    return view

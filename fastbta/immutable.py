"""Arrays that cannot be written to, and results that stay so when they are copied."""

from typing import Any

import numpy as np
from numpy.typing import NDArray


def read_only(array: NDArray[Any]) -> NDArray[Any]:
    """A view that cannot be written to. Numba compiles anew when this flag differs."""
    view = array.view()
    # Several times faster than assigning to `flags`, or naming `write`.
    view.setflags(False)  # type: ignore[call-arg]
    return view


class Immutable:
    """For a frozen dataclass with arrays, which `pickle` and `deepcopy` hand back writable."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            self.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value

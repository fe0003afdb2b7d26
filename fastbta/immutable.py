"""Results that stay read-only when they are copied."""

from typing import Any

import numpy as np

from fastbta.kernels.jit import read_only


class Immutable:
    """For a frozen dataclass with arrays, which `pickle` and `deepcopy` hand back writable."""

    def __setstate__(self, state: dict[str, Any]) -> None:
        for name, value in state.items():
            self.__dict__[name] = read_only(value) if isinstance(value, np.ndarray) else value

"""Step 5: the connected components of "closer than 1"."""

import numpy as np
from numpy.typing import NDArray


def overlap_components(z: NDArray[np.float64]) -> NDArray[np.int64]:
    """Number the components of the relation `|z_i - z_j| < 1` from 0."""
    component = np.full(len(z), -1, np.int64)
    while (unseen := np.flatnonzero(component < 0)).size:
        number, front = component.max() + 1, [unseen[0]]
        component[front] = number
        while front:
            near = (((z - z[front.pop()]) ** 2).sum(axis=1) < 1) & (component < 0)
            component[near] = number
            front += np.flatnonzero(near).tolist()
    return component

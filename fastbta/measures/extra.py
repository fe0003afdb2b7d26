"""Built-in measures beyond the six."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from fastbta.graph import Graph

# Takes the graph, the nodes to measure and a thread count; gives one value for each of the nodes.
ExtraMeasure = Callable[[Graph, NDArray[np.uint32], int], NDArray[np.float64]]

EXTRA_MEASURES: dict[str, ExtraMeasure] = {}

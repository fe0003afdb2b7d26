"""Labels as codes beside one array of names, which the windows of a log or a table's rows share."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray


@dataclass(frozen=True, eq=False)
class CodedLabels:
    """Node `i` is called `names[codes[i]]`. A Graph calls this when it is asked for its labels."""

    names: NDArray[Any]
    codes: NDArray[np.int32]

    def __call__(self) -> NDArray[Any]:
        return self.names[self.codes]

    def __reduce__(self) -> tuple[Any, ...]:
        """A pickle holds only the names that are used, as a plain array."""
        return np.asarray, (self(),)


def looked_up(names: Sequence[Any] | NDArray[Any], codes: NDArray[np.integer[Any]]) -> Any:
    """`names[codes]` as a column for pandas, which then converts each name only once."""
    import pandas as pd

    return pd.Series(names).array.take(codes)

"""The tables of pandas, polars and Arrow as one kind. None of them is imported to tell."""

import sys
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    import pandas as pd


def is_instance(obj: Any, library: str, *class_names: str) -> bool:
    """An object of a library that was never imported cannot exist."""
    module = sys.modules.get(library)
    return any(isinstance(obj, getattr(module, name, ())) for name in class_names)


def as_frame(obj: Any) -> "pd.DataFrame | None":
    """None unless `obj` is a table."""
    if is_instance(obj, "pandas", "DataFrame"):
        return obj
    if is_instance(obj, "polars", "DataFrame", "LazyFrame"):
        return _from_polars(obj.lazy().collect())
    if is_instance(obj, "pyarrow", "Table", "RecordBatch"):
        return obj.to_pandas()
    if is_instance(obj, "pyarrow", "RecordBatchReader"):
        return obj.read_pandas()
    return None


def _from_polars(table: Any) -> "pd.DataFrame":
    """Its own `to_pandas` needs Arrow."""
    import pandas as pd

    return pd.DataFrame({column.name: _polars_values(column) for column in table})


def _polars_values(column: Any) -> Any:
    kind = column.dtype
    is_wide = "128" in str(kind)
    fits_numpy = kind.is_float() or kind.is_temporal() or (kind.is_integer() and not is_wide)
    return column.to_numpy() if fits_numpy else column.to_list()

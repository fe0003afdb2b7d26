"""The exponent α in `time ∝ n^α`: how it is fitted, and when it has risen since an earlier run."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

if TYPE_CHECKING:
    import pandas as pd

CONFIDENCE = 0.95
ROUNDING = 1e-6  # a perfect fit has an interval of no width

NAMES = ["part", "step", "model", "links"]
CURVE = [*NAMES, "threads"]
FIT = ["alpha", "low", "high"]


def fit_exponent(sizes: ArrayLike, seconds: ArrayLike) -> tuple[float, float, float]:
    """The least-squares slope on log-log axes, and the two ends of its confidence interval."""
    from scipy import stats

    with np.errstate(divide="ignore", invalid="ignore"):  # a time of 0 gives no exponent
        across, up = np.log(sizes), np.log(seconds)
        across, up = across - across.mean(), up - up.mean()
        slope, freedom = across @ up / (across @ across), len(across) - 2
        error = np.sqrt(np.sum((up - slope * across) ** 2) / freedom / (across @ across))
    reach = error * stats.t.ppf((1 + CONFIDENCE) / 2, freedom)
    return float(slope), float(slope - reach), float(slope + reach)


def beside_baseline(exponents: pd.DataFrame, baseline: pd.DataFrame) -> pd.DataFrame:
    """Add each curve's earlier fit, and whether its interval now lies wholly above that one."""
    earlier = baseline[[*CURVE, *FIT]].rename(columns={name: f"baseline_{name}" for name in FIT})
    table = exponents.merge(earlier, "left", on=CURVE)
    is_within = table["low"] <= table["baseline_high"] + ROUNDING
    return table.assign(risen=table["baseline_high"].notna() & ~is_within)


def is_above_limit(exponents: pd.DataFrame) -> pd.Series[bool]:
    """An exponent that could not be fitted counts as above."""
    return exponents["limit"].notna() & ~(exponents["alpha"] <= exponents["limit"])

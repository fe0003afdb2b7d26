"""When another option may serve a result better: the notices of severity ADVICE."""

from typing import Any

from fastbta.kernels.analysis.projection import ENOUGH_VARIANCE
from fastbta.notices import DoubleQuoted, Notice, Severity

NARROW_MARGIN = 0.3


def is_low(explained: Any) -> Any:
    """For one share or an array. Where all nodes are alike there is no variance to be lost."""
    return (explained > 0) & (explained < ENOUGH_VARIANCE)


def is_narrow(margin: Any) -> Any:
    """For one margin, which may be None, or an array, which may hold NaN."""
    return margin is not None and margin < NARROW_MARGIN


def variance_text(explained: float) -> str:
    """A percentage that is never rounded up to enough.

    >>> variance_text(0.79999), variance_text(0.8)
    ('79.9%', '80.0%')
    """
    return f"{min(explained, ENOUGH_VARIANCE - 0.001) if is_low(explained) else explained:.1%}"


def low_variance(where: str = "") -> Notice:
    problem = f"The components keep under {ENOUGH_VARIANCE:.0%} of the variance{where}; "
    remedy = {"components": DoubleQuoted("auto")}
    return Notice("low variance", problem, remedy, " keeps more.", severity=Severity.ADVICE)


def narrow_margin(detail: str = "") -> Notice:
    problem, remedy = f"The gap's margin is narrow{detail}; ", {"rule": DoubleQuoted("ratio")}
    return Notice("narrow margin", problem, remedy, " is steadier.", severity=Severity.ADVICE)


def margin_text(margin: float, runner_up_w: int) -> str:
    return f"{margin:.1%} (the runner-up gives w={runner_up_w})"


def advice_for(explained: float, margin: float | None, runner_up_w: int | None) -> list[Notice]:
    """Give the advice for one analysis."""
    advice = [low_variance()] if is_low(explained) else []
    if margin is not None and runner_up_w and is_narrow(margin):
        advice.append(narrow_margin(f", at {margin_text(margin, runner_up_w)}"))
    return advice

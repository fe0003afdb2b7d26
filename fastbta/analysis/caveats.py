"""When a result needs care, in the words that the commands, the pages and Jupyter all use."""

from typing import NamedTuple

from fastbta.kernels.analysis.projection import ENOUGH_VARIANCE

NARROW_MARGIN = 0.3


class Caveat(NamedTuple):
    """What is doubtful, and the option whose `value` has the better `effect`."""

    problem: str
    option: str
    value: str
    effect: str

    def for_python(self) -> str:
        return f'{self.problem}; {self.option}="{self.value}" {self.effect}.'

    def for_command(self) -> str:
        return f"{self.problem}; --{self.option} {self.value} {self.effect}."


def is_low(explained: float) -> bool:
    """Where all nodes are alike there is no variance, and so none is lost."""
    return 0 < explained < ENOUGH_VARIANCE


def is_narrow(margin: float | None) -> bool:
    return margin is not None and margin < NARROW_MARGIN


def variance_text(explained: float) -> str:
    """A percentage that is never rounded up to enough.

    >>> variance_text(0.79999), variance_text(0.8)
    ('79.9%', '80.0%')
    """
    return f"{min(explained, ENOUGH_VARIANCE - 0.001) if is_low(explained) else explained:.1%}"


def low_variance(where: str = "") -> Caveat:
    problem = f"The components keep under {ENOUGH_VARIANCE:.0%} of the variance{where}"
    return Caveat(problem, "components", "auto", "keeps more")


def narrow_margin(detail: str) -> Caveat:
    return Caveat(f"The gap's margin is narrow{detail}", "rule", "ratio", "is steadier")


def margin_text(margin: float, runner_up_w: int) -> str:
    return f"{margin:.1%} (the runner-up gives w={runner_up_w})"


def caveats_of(explained: float, margin: float | None, runner_up_w: int | None) -> list[Caveat]:
    """Those of one analysis."""
    caveats = [low_variance()] if is_low(explained) else []
    if margin is not None and runner_up_w and is_narrow(margin):
        caveats.append(narrow_margin(f", at {margin_text(margin, runner_up_w)}"))
    return caveats

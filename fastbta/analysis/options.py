"""The options of steps 2-5."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from typing import Any, Literal

from fastbta import checks
from fastbta.analysis.rules import RULES
from fastbta.errors import InputError
from fastbta.measures.selection import MeasureOptions, seed_option
from fastbta.options import OptionGroup, option

GROUPINGS = ("overlap", "kmeans")

# The order in which release 1.0.0 saved its options. Any newer option comes after these.
_FIRST_SAVED = (
    *("measures", "cc2_sample", "components", "bandwidth", "symmetric", "rule", "alpha", "w"),
    *("share", "grouping", "k", "seed", "join", "n_regions", "count", "scaling"),
)


def _check_components(name: str, value: Any) -> int | str:
    if not isinstance(value, str):
        return checks.whole_number(name, value, least=1)
    if value != "auto":
        raise InputError(f"{name} must be a number or 'auto', not {value!r}")
    return value


def _check_level(name: str, value: Any) -> float:
    if checks.share(name, checks.positive_number(name, value)) == 1:
        raise InputError(f"{name} must be below 1")
    return float(value)


@dataclass(frozen=True, kw_only=True)
class Options(OptionGroup):
    """How singular nodes are found and grouped. `analyze` describes each field."""

    heading = "Method"

    components: int | Literal["auto"] = option(
        2,
        "Principal components to keep; auto keeps 80% of the variance.",
        details="They are the axes of the space in which the nodes are compared.",
        check=_check_components,
        metavar="N|auto",
        parse=lambda text: int(text) if text.isdecimal() else text,
    )
    bandwidth: float = option(
        1.0,
        "Width of the density's kernel, in standard deviations.",
        details="With a wider kernel, a node must lie further from the others to be rare.",
        check=checks.positive_number,
        metavar="SD",
    )
    symmetric: bool = option(
        False, "Make the kernel equally wide on every axis.", check=checks.flag
    )
    rule: str = option(
        "gap",
        "What makes a node singular.",
        details=" ".join(f'"{name}": {rule.cut.__doc__}' for name, rule in RULES.items()),
        choices=RULES,
    )
    alpha: float = option(
        0.01, "Significance level of the hotelling rule.", check=_check_level, metavar="LEVEL"
    )
    w: int | None = option(
        None,
        "Take this many of the rarest nodes as singular.",
        details="By default the rule decides.",
        check=checks.whole_number,
        metavar="N",
    )
    share: float | None = option(
        None,
        "Take this share of the nodes as singular (0.05 is 5%).",
        check=checks.share,
        metavar="SHARE",
    )
    grouping: str = option(
        "overlap",
        "How motif groups form.",
        details='"overlap" joins singular nodes that lie close together, and so finds the number '
        "of groups itself.",
        choices=GROUPINGS,
    )
    k: int | None = option(
        None,
        "Form this many motif groups with k-means.",
        check=partial(checks.whole_number, least=1),
        metavar="N",
    )
    seed: int = seed_option()
    side: int | None = option(
        None,
        "Analyse only side 0 or side 1 of a two-mode network.",
        details="Its nodes are measured in the whole network, and compared only with each other.",
        check=partial(checks.whole_number, most=1),
        metavar="0|1",
    )

    def __post_init__(self) -> None:
        super().__post_init__()
        if self.w is not None and self.share is not None:
            raise InputError("w and share both set the number of singular nodes; give one of them")
        if self.k is not None:
            self.__dict__["grouping"] = "kmeans"


def saved_options(
    measures: Sequence[str], measuring: MeasureOptions, options: Options, **pooling: Any
) -> dict[str, Any]:
    """The keywords that repeat a result from its graph, as every output records them.

    Where the measures and the analysis had different seeds, `seed` is that of a sampled cc2, unless
    k-means drew too.
    """
    saved = {"measures": measures} | measuring.to_dict() | options.to_dict() | pooling
    has_kmeans = options.grouping == "kmeans" or pooling.get("count") == "all"
    if measuring.cc2_seed is not None and not has_kmeans:
        saved["seed"] = measuring.cc2_seed
    return {name: saved[name] for name in _FIRST_SAVED if name in saved} | saved

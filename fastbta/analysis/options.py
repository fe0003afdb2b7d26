"""The options of steps 2-5, checked once."""

from dataclasses import asdict, dataclass
from typing import Any, Literal

from fastbta import checks
from fastbta.errors import InputError

RULES = ("gap", "ratio", "hotelling")
GROUPINGS = ("overlap", "kmeans")


@dataclass(frozen=True, kw_only=True)
class Options:
    """How singular nodes are found and grouped; `analyze` describes each field."""

    components: int | Literal["auto"] = 2
    bandwidth: float = 1.0
    symmetric: bool = False
    rule: str = "gap"
    alpha: float = 0.01
    w: int | None = None
    share: float | None = None
    grouping: str = "overlap"
    k: int | None = None
    seed: int = 0

    def __post_init__(self) -> None:
        checked: dict[str, Any] = {
            "bandwidth": checks.positive_number("bandwidth", self.bandwidth),
            "symmetric": checks.flag("symmetric", self.symmetric),
            "rule": checks.one_of("rule", self.rule, RULES),
            "alpha": checks.share("alpha", checks.positive_number("alpha", self.alpha)),
            "grouping": checks.one_of("grouping", self.grouping, GROUPINGS),
            "seed": checks.whole_number("seed", self.seed),
        }
        if isinstance(self.components, str):
            if self.components != "auto":
                raise InputError(f"components must be a number or 'auto', not {self.components!r}")
        else:
            checked["components"] = checks.whole_number("components", self.components, least=1)
        if checked["alpha"] == 1:
            raise InputError("alpha must be below 1")
        if self.w is not None and self.share is not None:
            raise InputError("w and share both set the number of singular nodes; give one of them")
        if self.w is not None:
            checked["w"] = checks.whole_number("w", self.w)
        if self.share is not None:
            checked["share"] = checks.share("share", self.share)
        if self.k is not None:
            checked["k"] = checks.whole_number("k", self.k, least=1)
            checked["grouping"] = "kmeans"
        self.__dict__.update(checked)

    def to_dict(self) -> dict[str, Any]:
        """Plain values that JSON can hold, and that `analyze` takes as keywords."""
        return asdict(self)


def seed_to_repeat(options: Options, cc2_seed: int | None, has_kmeans: bool = False) -> int:
    """The `seed` that repeats a result from its graph: that of cc2, unless k-means drew too."""
    has_kmeans = has_kmeans or options.grouping == "kmeans"
    return options.seed if cc2_seed is None or has_kmeans else cc2_seed

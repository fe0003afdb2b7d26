"""A position in feature space, said in words."""

from collections.abc import Collection, Iterable, Sequence

NOTABLE_SD = 0.5
MOST_TRAITS = 3

# What a low and a high value of each built-in measure mean.
PHRASES = {
    "r": ("neighbours with few links", "neighbours with many links"),
    "cv": ("neighbours of similar degree", "neighbours of very different degrees"),
    "cc": ("sparsely connected neighbours", "densely connected neighbours"),
    "loc": ("an outward-facing neighbourhood", "a self-contained neighbourhood"),
    "cc2": ("sparsely connected second neighbours", "densely connected second neighbours"),
    "K": ("few links", "many links"),
    "in_degree": ("few incoming links", "many incoming links"),
    "out_degree": ("few outgoing links", "many outgoing links"),
    "coreness": ("on the periphery", "deep in the core"),
    "strength": ("little link weight", "much link weight"),
    "weighted_clustering": ("few or weak triangles", "many strong triangles"),
    "link_length": ("short links", "long links"),
    "link_length_cv": ("links of similar length", "links of very different lengths"),
}


def describe(names: Sequence[str], deviations: Iterable[float], own: Collection[str] = ()) -> str:
    """Name the measures furthest from their mean, given in standard deviations.

    The caller's `own` measures are only low or high, whatever they are called.

    >>> describe(["cc", "K", "r"], [-0.7, 2.9, 0.1])
    'many links, sparsely connected neighbours (K +2.9 sd, cc -0.7 sd)'
    """
    ranked = sorted(zip(names, map(float, deviations), strict=True), key=lambda t: -abs(t[1]))
    traits = [trait for trait in ranked[:MOST_TRAITS] if abs(trait[1]) >= NOTABLE_SD]
    if not traits:
        return "close to the average in every measure"
    words = (
        (PHRASES[name] if name in PHRASES and name not in own else _plain(name))[sd > 0]
        for name, sd in traits
    )
    figures = (f"{name} {sd:+.1f} sd" for name, sd in traits)
    return f"{', '.join(words)} ({', '.join(figures)})"


def _plain(name: str) -> tuple[str, str]:
    return f"low {name}", f"high {name}"

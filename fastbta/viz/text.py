"""The wording that only a chart needs, for lack of room."""

import math

from fastbta.measures.traits import Description
from fastbta.summaries.labels import clipped

_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")


def brief_words(description: Description, longest: int) -> str:
    """Word as many traits as fit, without their figures."""
    while len(description.traits) > 1 and len(description.words) > longest:
        description = description._replace(traits=description.traits[:-1])
    return clipped(description.words, longest)


def lead_figure(description: Description) -> str:
    """Give the first trait's figure, which tells apart two regions with the same words."""
    return "".join(f" ({clipped(trait.figure, 32)})" for trait in description.traits[:1])


def in_units(label: str, largest: float) -> tuple[str, float]:
    """Make an axis label that names a power of ten, and give that power.

    >>> in_units("probability", 0.0047)
    ('probability (×10⁻³)', 0.001)
    """
    exponent = math.floor(math.log10(largest))
    if exponent >= -1:
        return label, 1.0
    return f"{label} (×10{str(exponent).translate(_RAISED)})", 10.0**exponent

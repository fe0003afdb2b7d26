"""Every colour, and what it means."""

from collections.abc import Iterable
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.colors import to_hex, to_rgb
from numpy.typing import NDArray

# Six of Okabe and Ito's colours and Paul Tol's indigo. Red-green blind readers can tell them from
# each other and from the two greys.
MOTIFS = ("#0072b2", "#d55e00", "#009e73", "#e69f00", "#cc79a7", "#56b4e9", "#332288")
OTHER_MOTIFS = "#5c5c5c"
COHORTS = ("#1f3552", "#cc3366", "#999933", "#44aa99", "#aa4499", "#996633")  # groups of networks
PEAK = "#cc3366"
FAINT = "#e6e8ec"
REGULAR = "#b9bec6"
INK = "#222222"
GUIDE = "#6b7280"
CONTOUR = "#8d9bb0"
PAPER = "#ffffff"
PROBABILITY_MAP = "viridis"
VALUE_MAP = "viridis_r"  # high values are dark, and so stand out on white
DISTANCE_MAP = "magma_r"


def of_motif(number: int) -> str:
    """The colour of a motif group or region by its number; -1 is a regular node."""
    if number < 0:
        return REGULAR
    return MOTIFS[number] if number < len(MOTIFS) else OTHER_MOTIFS


def of_motifs(numbers: Iterable[int]) -> list[str]:
    return [of_motif(number) for number in numbers]


def of_cohort(number: int) -> str:
    return COHORTS[number] if number < len(COHORTS) else REGULAR


def tint(colour: str, strength: float) -> str:
    """`colour` thinned with white."""
    return to_hex(1 - strength * (1 - np.array(to_rgb(colour))))


def mapped(colour_map: str, shares: NDArray[Any]) -> NDArray[np.uint8]:
    """RGBA for values from 0 to 1."""
    return np.asarray(colormaps[colour_map](np.asarray(shares, float), bytes=True))


def as_hex(pixels: NDArray[np.uint8]) -> list[str]:
    return [f"#{red:02x}{green:02x}{blue:02x}" for red, green, blue, _ in pixels.tolist()]


def wash(colour: str, opacity: NDArray[Any]) -> NDArray[np.uint8]:
    """RGBA of one colour, with an opacity from 0 to 1 for each pixel."""
    channels = [np.full(opacity.shape, channel) for channel in to_rgb(colour)]
    return np.rint(255 * np.stack([*channels, opacity], axis=-1)).astype(np.uint8)

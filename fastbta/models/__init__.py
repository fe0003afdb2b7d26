"""Seeded random networks, and the series of networks in the paper's experiments."""

from fastbta.models.experiments import random_part_series, rewiring_series, wheel_series
from fastbta.models.generators import barabasi_albert, erdos_renyi, ring, rmat, watts_strogatz
from fastbta.models.rewiring import rewired

__all__ = [
    "barabasi_albert",
    "erdos_renyi",
    "random_part_series",
    "rewired",
    "rewiring_series",
    "ring",
    "rmat",
    "watts_strogatz",
    "wheel_series",
]

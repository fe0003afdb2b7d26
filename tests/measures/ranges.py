"""A network that is measured in many ranges, although it takes a fraction of a second."""

from functools import cache

import pytest

from fastbta import models

SHORT_RANGES = {"RANGE_NS": 1, "RANGE_LEAST_PASSES": 0.5, "CHECKPOINT_SHARE_OF_TIME": 1}


@cache
def hub_network():
    """Its hubs call for renumbering, and its saved file is long enough to be mapped."""
    return models.rmat(14, 8)


@pytest.fixture
def short_ranges(monkeypatch):
    for name, value in SHORT_RANGES.items():
        monkeypatch.setattr(f"fastbta.runtime.costs.{name}", value)

import numpy as np
import pytest

from fastbta.measures.traits import describe, describe_rows


@pytest.mark.parametrize("names", [["K"], ["r", "cv", "cc", "mine"]])
@pytest.mark.parametrize("n_rows", [0, 3000])
def test_rows_are_described_together_as_they_are_alone(names, n_rows):
    rng = np.random.default_rng(0)
    halves = rng.integers(-16, 17, (n_rows, len(names))) / 20  # where rounding is delicate
    rows = halves + rng.choice([0, 1e-16, -1e-16, 0.02], halves.shape)
    texts, places = describe_rows(names, rows, own=["cc"])
    assert [texts[at] for at in places] == [str(describe(names, row, ["cc"])) for row in rows]

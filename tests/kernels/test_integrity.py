import numpy as np
import pytest

from fastbta.immutable import read_only
from fastbta.kernels.graph.integrity import BLOCK_ENTRIES, add_checksum, inspect_entries

pytestmark = pytest.mark.filterwarnings("ignore:overflow")  # which is meant, with the JIT off


def test_the_checksum_is_a_sum_of_splitmix64_outputs():
    words, total = np.random.default_rng(0).integers(2**64, size=99, dtype=np.uint64), 0
    for place, word in enumerate(words.tolist(), 1):
        word = (word + place * 0x9E3779B97F4A7C15) % 2**64
        word = (word ^ word >> 30) * 0xBF58476D1CE4E5B9 % 2**64
        word = (word ^ word >> 27) * 0x94D049BB133111EB % 2**64
        total += word ^ word >> 31
    found = np.zeros(1, np.uint64)
    for start, stop in (40, 99), (0, 40):
        add_checksum(read_only(words), found, start, stop)
    assert int(found[0]) == total % 2**64


@pytest.mark.parametrize("seed", range(24))
def test_inspection_agrees_with_sets(seed):
    random = np.random.default_rng(seed)
    n_nodes, share = (100, 0.7) if seed < 3 else (12, 0.2)
    upper = np.triu(random.random((n_nodes, n_nodes)) < share, 1)
    rows, indices = np.nonzero(upper | upper.T)
    if seed % 3:
        indices[random.integers(len(indices))] = random.integers(n_nodes + 1)
    pairs = list(zip(rows.tolist(), indices.tolist(), strict=True))
    is_simple = pairs == sorted(set(pairs)) and all(a != b < n_nodes for a, b in pairs)

    indptr = read_only(np.searchsorted(rows, np.arange(n_nodes + 1)))
    arguments = indptr, read_only(indices.astype(np.uint32)), np.uint32(seed)
    scratch, totals = np.empty(BLOCK_ENTRIES + 1, np.uint32), np.zeros(2, np.uint64)
    cut = int(random.integers(10))
    for start, stop in (0, cut), (cut, len(indices)):
        inspect_entries(*arguments, scratch, totals, start, stop)
    assert (totals[0] == 0) == is_simple
    if is_simple:
        assert (int(totals[1]) % 2**32 == 0) == (set(pairs) == {(b, a) for a, b in pairs})

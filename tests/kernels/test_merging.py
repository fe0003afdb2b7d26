"""Links merged into CSR rows, by the kernels and by SciPy, against a dict of pairs."""

from collections import defaultdict

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import InputError
from fastbta.graph import cleaning, merging

NODES = st.integers(0, 4)
LINKS = st.lists(st.tuples(NODES, NODES, st.sampled_from([0, 1, -1, 0.25, 3])), max_size=60)


@pytest.fixture(autouse=True, scope="module", params=[0, 1000], ids=["kernels", "SciPy"])
def route(request):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(cleaning, "MERGING_MOST_LINKS_UNCOMPILED", request.param)
        patch.setattr(merging, "MERGING_LEAST_LINKS_PER_THREAD", 1)
        yield


@given(LINKS, st.integers(1, 5), st.booleans(), st.booleans(), st.integers(1, 4))
def test_merging(links, copies, directed, is_weighted, threads):
    links = links * copies
    sources, targets, weights = np.reshape(links, (-1, 3)).T
    given_weights = weights if is_weighted else None
    found = cleaning.simplify_edges(sources, targets, given_weights, 6, directed, threads)

    listed = [link for link in links if link[2] or not is_weighted]
    kept = [link for link in listed if link[0] != link[1]]
    sums = defaultdict(float)
    for source, target, weight in kept:
        sums[source, target] += weight
    ways = defaultdict(list)
    for pair, weight in sums.items():
        for entry in [pair] if directed else [pair, pair[::-1]]:
            ways[entry].append(weight)
    n_links = len(ways) // (1 if directed else 2)

    assert list(zip(cleaning.rows_of(found.indptr), found.indices, strict=True)) == sorted(ways)
    assert found.dropped_self_loops == len(listed) - len(kept)
    assert found.merged_repeats == len(kept) - n_links
    assert found.two_way_links == len(sums) - n_links
    if is_weighted:
        means = [np.mean(ways[entry]) or cleaning.CANCELLED for entry in sorted(ways)]
        assert found.weights.tolist() == means
    else:
        assert found.weights is None


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.filterwarnings("ignore:overflow encountered in scalar")  # with the compiler off
def test_a_sum_that_overflows_is_refused(directed):
    with pytest.raises(InputError, match="more than a float can hold"):
        cleaning.simplify_edges([1, 1], [0, 0], [1e308, 1e308], 2, directed)

import copy
import pickle

import numpy as np
import pytest

import fastbta
from fastbta.examples import karate

RESULTS = {
    "Graph": karate,
    "Features": lambda: fastbta.node_features(karate()),
    "Analysis": lambda: fastbta.analyze(karate()),
    "Stability": lambda: fastbta.stability(karate(), repeats=1),
    "Comparison": lambda: fastbta.compare([karate()]),
    "Regions": lambda: fastbta.compare([karate()]).regions,
}


def lasting_arrays(result):
    """Those that are not made anew each time they are asked for."""
    names = [name for name in dir(result) if not name.startswith("_")]
    pairs = {name: (getattr(result, name), getattr(result, name)) for name in names}
    return {
        name: one
        for name, (one, other) in pairs.items()
        if isinstance(one, np.ndarray) and np.shares_memory(one, other)
    }


@pytest.mark.parametrize("kind", RESULTS)
@pytest.mark.parametrize(
    "copied", [copy.deepcopy, lambda result: pickle.loads(pickle.dumps(result))]
)
def test_a_copy_is_read_only(kind, copied):
    result = RESULTS[kind]()
    before = lasting_arrays(result)  # fills what is found on use
    after = lasting_arrays(copied(result))
    assert before and after.keys() == before.keys()
    for name, array in after.items():
        assert not array.flags.writeable, name
        np.testing.assert_array_equal(array, before[name])

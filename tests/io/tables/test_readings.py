"""A network written in any layout comes back, or is refused with advice that brings it back."""

import ast
import re
import warnings

import numpy as np
import pytest

from fastbta import InputError, InputWarning
from tests.io.layouts import LAYOUTS, as_text, random_network
from tests.io.views import name, weights


def advised(message, words):
    """The options that the message gives for the reading that `words` describe."""
    offers = re.findall(r"For ([^.]*?), pass ([^(]*) \(--", message)
    [options] = [options for what, options in offers if re.search(words, what)]
    return {key: ast.literal_eval(value) for key, value in re.findall(r"(\w+)=([^,]+)", options)}


def read_as_advised(read, text, words):
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        try:
            return read(text)
        except InputError as error:
            return read(text, **advised(str(error), words))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_any_layout_comes_back(read, layout):
    for seed in range(12):
        rng = np.random.default_rng(seed)
        rows, links, words = LAYOUTS[layout](random_network(rng), rng)
        text = as_text(rows, rng.choice(list(",;\t ")))
        expected = {name(source, target, False): weight for source, target, weight in links}
        assert weights(read_as_advised(read, text, words)) == expected, text

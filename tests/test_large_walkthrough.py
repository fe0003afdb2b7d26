"""Every example of docs/large.md runs as it is printed, on a generated network."""

import re
import shlex
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

import fastbta
from tests.cli.running import run

PAGE = (Path(__file__).parents[1] / "docs" / "large.md").read_text()


def examples(language):
    return "".join(re.findall(rf"```{language}\n(.*?)```", PAGE, re.S))


@pytest.fixture
def expected(tmp_path, monkeypatch):
    """The probability of each node, straight from the text."""
    monkeypatch.chdir(tmp_path)
    np.savetxt("links.txt.gz", fastbta.models.rmat(11).edges(), fmt="%d")
    return pytest.approx(fastbta.analyze("links.txt.gz").probability, rel=1e-12)


def test_the_commands(expected):
    results = [run(*shlex.split(line)[1:]) for line in examples("sh").splitlines()]
    assert [result.exit_code for result in results] == [0] * 4
    assert ["reusing" in result.stderr for result in results] == [False, False, True, False]
    assert pd.read_csv("results/nodes.csv")["probability"].to_numpy() == expected


def test_the_python(expected):
    names = {}
    exec(examples("python"), names)
    assert pd.read_csv("nodes.csv")["probability"].to_numpy() == expected
    assert fastbta.analyze(names["features"]).probability == expected

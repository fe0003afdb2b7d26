"""Races against another release of fastbta, which is installed beside the checkout.

Set FASTBTA_BASELINE_PYTHON to the Python of its environment. Without it, these races are skipped.
"""

import json
import os
import subprocess
import sys
from typing import Any, NamedTuple

import pytest

VARIABLE = "FASTBTA_BASELINE_PYTHON"

TIMER = """
import json, sys, time, warnings
import fastbta, numpy as np

warnings.simplefilter("ignore")
setup, prepare, timed, answer, seconds = json.loads(sys.argv[1])
names = {"fastbta": fastbta, "np": np}
exec(setup, names)
prepare, timed, times = compile(prepare, "prepare", "exec"), compile(timed, "timed", "eval"), []
while len(times) < 2 or sum(times[1:]) < seconds:  # the first round loads the kernels
    names["result"] = None
    exec(prepare, names)
    start = time.perf_counter()
    names["result"] = eval(timed, names)
    times.append(time.perf_counter() - start)
print(json.dumps([min(times), eval(answer, names)], default=lambda array: array.tolist()))
"""


class Timing(NamedTuple):
    seconds: float
    answer: Any


class Release(NamedTuple):
    """A Python, with the fastbta that it imports."""

    python: str
    environment: dict[str, str]

    def run(self, *arguments, cwd=None, **variables):
        """Run Python with these arguments and further environment variables."""
        # -P keeps the current folder, which may be the checkout, off the path.
        command = [self.python, "-P", *arguments]
        done = subprocess.run(
            command, env=self.environment | variables, cwd=cwd, capture_output=True, text=True
        )
        assert done.returncode == 0, done.stderr
        return done

    def time(self, timed, *, setup="", prepare="", answer="None", seconds=0.0):
        """The best time of the expression `timed`, repeated for about `seconds` in a new process.

        `setup` runs once and `prepare` before each round. `answer` is an expression in `result`,
        the value of `timed`, that gives lists, numbers or arrays. All see `fastbta` and `np`.
        """
        printed = self.run("-c", TIMER, json.dumps([setup, prepare, timed, answer, seconds])).stdout
        return Timing(*json.loads(printed.splitlines()[-1]))


CHECKOUT = Release(sys.executable, dict(os.environ))


@pytest.fixture(scope="session")
def baseline():
    """The release to race against."""
    if not os.environ.get(VARIABLE):
        pytest.skip(f"set {VARIABLE} to the Python of an earlier release")
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    return Release(os.environ[VARIABLE], environment)

"""What an executor leaves behind, and one that is closed."""

import os
import subprocess
import sys
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import pytest

import fastbta

KARATE = fastbta.examples.karate()
CLUSTER = {"n_workers": 1, "host": "127.0.0.1", "dashboard_address": None}


def test_a_local_cluster_limits_the_threads_of_its_workers_alone():
    code = f"""
import os
from distributed import Client
with Client(**{CLUSTER}) as client:
    from fastbta.runtime import machine
    print(os.environ["OMP_NUM_THREADS"], client.submit(machine._environment_limit).result())
print(machine._environment_limit())
first = os.environ.pop("MALLOC_TRIM_THRESHOLD_")
os.environ["MALLOC_TRIM_THRESHOLD_"] = first  # as if the user's variable had been there before
print(machine._environment_limit())
"""
    unset = {name: it for name, it in os.environ.items() if not name.endswith("_NUM_THREADS")}
    unset.pop("MALLOC_TRIM_THRESHOLD_", None)
    done = subprocess.run([sys.executable, "-c", code], capture_output=True, text=True, env=unset)
    assert done.stdout.split() == ["1", "1", "None", "1"], done.stderr


def dask_client():
    from distributed import Client

    return Client(processes=False, protocol="tcp", **CLUSTER)


@pytest.mark.parametrize("start", [dask_client, ThreadPoolExecutor, ProcessPoolExecutor])
def test_a_closed_executor_is_refused(start):
    with start() as executor:
        pass
    for call, network in (fastbta.analyze, KARATE), (fastbta.compare, [KARATE]):
        with pytest.raises(fastbta.InputError, match="executor is closed"):
            call(network, executor=executor)

"""Peak memory, which only a process of its own can tell."""

import json
import subprocess
import sys

import pytest

needs_linux = pytest.mark.skipif(sys.platform != "linux", reason="reads its peak memory from /proc")

COMMAND = "import runpy; runpy.run_module('fastbta', run_name='__main__')"

# Not `ru_maxrss`, which a child inherits from its parent.
REPORT_PEAK_AT_EXIT = """
import atexit, pathlib, re
status = pathlib.Path("/proc/self/status")
atexit.register(lambda: print("\\n" + re.search(r"VmHWM:\\s*(\\d+)", status.read_text())[1]))
"""


def run_for_peak(script, *arguments):
    """The JSON that a Python script prints, and its peak memory in bytes."""
    command = [sys.executable, "-c", REPORT_PEAK_AT_EXIT + script, *map(str, arguments)]
    printed, kilobytes = subprocess.check_output(command).rsplit(maxsplit=1)
    return json.loads(printed), int(kilobytes) * 1024

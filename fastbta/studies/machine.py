"""The machine and the software that a study ran on."""

import os
import platform
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import llvmlite
import numba
import numpy as np
import scipy
from llvmlite.binding import get_host_cpu_name

from fastbta._version import __version__
from fastbta.runtime.machine import usable_cores


def this_machine() -> dict[str, Any]:
    """The processor, its cores, how many of those this process may use, and the versions."""
    libraries = {library.__name__: library.__version__ for library in (np, scipy, numba, llvmlite)}
    return {
        "processor": _processor(),
        "cores": os.cpu_count() or 1,
        "usable_cores": usable_cores(),
        "system": platform.platform(),
        "versions": {"fastbta": __version__, "python": platform.python_version(), **libraries},
    }


def _processor() -> str:
    """With LLVM's name for its design, since a virtual machine's often says little."""
    name = platform.machine()
    with suppress(OSError):
        found = re.search(r"(?m)^model name\s*: (.+)$", Path("/proc/cpuinfo").read_text())
        name = found[1] if found else name
    return f"{name} ({get_host_cpu_name()})"

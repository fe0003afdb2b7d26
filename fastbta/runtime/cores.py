"""How many cores this process may keep busy."""

import math
import os
import re
from contextlib import suppress
from functools import cache
from pathlib import Path

_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS")


def usable_cores() -> int:
    """The least of the cores allowed, a container's CPU quota, and the environment's limit."""
    has_affinity = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(allowed, _environment_limit() or allowed, cpu_quota() or allowed)


def _environment_limit() -> int | None:
    """Numba's variable overrules OpenMP's, which may list a count for each level of nesting."""
    settings = (re.match(r"\s*([1-9][0-9]*)", os.environ.get(name, "")) for name in _VARIABLES)
    return next((int(setting[1]) for setting in settings if setting), None)


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The tightest quota of this process's Linux control group and those above it, in cores."""
    try:
        memberships = Path(root, "proc/self/cgroup").read_text()
    except (OSError, ValueError):
        return None
    quotas = []
    for controller, group in re.findall(r"(?m)^\d+:(|(?:.*,)?cpu(?:,.*)?):/(.*)$", memberships):
        mount = Path(root, "sys/fs/cgroup", "cpu" if controller else "")
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if controller else ("cpu.max",)
        for folder in (Path(group), *Path(group).parents):
            with suppress(OSError, ValueError):  # no quota is spelt "max", or -1
                text = " ".join((mount / folder / file).read_text() for file in files)
                quota, period = map(int, text.split())
                quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)

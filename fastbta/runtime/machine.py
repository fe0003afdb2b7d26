"""What this process may use of its machine: cores, memory and address space."""

import math
import os
import re
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path

MEMORY_SHARE = 0.5  # of what is free, for further threads; the step and later ones need some too
UNCHECKED_BYTES = 2**25  # asking for the free memory would take longer than so small a step
THREAD_HEAP_BYTES = 2**26  # of address space, which glibc reserves for a thread and never returns
LEAST_STACK_BYTES = 2**23

_THREAD_VARIABLES = ("NUMBA_NUM_THREADS", "OMP_NUM_THREADS")


def usable_cores() -> int:
    """The least of the cores allowed, a container's CPU quota, and the environment's limit."""
    has_affinity = hasattr(os, "sched_getaffinity")
    allowed = len(os.sched_getaffinity(0)) if has_affinity else os.cpu_count() or 1
    return min(allowed, _environment_limit() or allowed, cpu_quota() or allowed)


def _environment_limit() -> int | None:
    """Numba's variable overrules OpenMP's, which may list a count for each level of nesting."""
    for name in _THREAD_VARIABLES:
        text = os.environ.get(name)
        setting = re.match(r"\s*([1-9][0-9]*)", text) if text else None
        if setting and not _is_left_by_dask(name):
            return int(setting[1])
    return None


def _is_left_by_dask(name: str) -> bool:
    """Whether a variable is meant for a local cluster's workers, and not for this process.

    Dask sets theirs in the parent and never takes them back, though it keeps any that the user has
    set. The environment remembers its order, so those of the user come before Dask's first.
    """
    if "distributed" not in sys.modules or sys.modules["multiprocessing"].parent_process():
        return False
    presets = sys.modules["dask"].config.get("distributed.nanny.pre-spawn-environ", {})
    if str(presets.get(name)) != os.environ[name]:
        return False
    with suppress(OSError):
        if f"\0{name}=".encode() in b"\0" + Path("/proc/self/environ").read_bytes():
            return False
    names = list(os.environ)
    return next(iter(presets)) in names[: names.index(name)]


@cache
def cpu_quota(root: str = "/") -> int | None:
    """The tightest quota of this process's Linux control group and those above it, in cores."""
    quotas = []
    for folder, is_version_1 in _control_groups("cpu", root):
        files = ("cpu.cfs_quota_us", "cpu.cfs_period_us") if is_version_1 else ("cpu.max",)
        with suppress(OSError, ValueError):  # no quota is spelt "max", or -1
            text = " ".join((folder / file).read_text() for file in files)
            quota, period = map(int, text.split())
            quotas += [math.ceil(quota / period)] if quota > 0 else []
    return min(quotas, default=None)


def affordable_threads(wanted: int, bytes_each: int = 0) -> int:
    """How many further threads fit into what is free, if each allocates so many bytes."""
    room = _spare_address_space() / (bytes_each + _thread_bytes())
    if wanted * bytes_each > UNCHECKED_BYTES:
        room = min(room, free_memory() / bytes_each)
    return int(min(wanted, max(0, MEMORY_SHARE * room)))


def free_memory(root: str = "/") -> float:
    """The bytes that can be had without swapping or passing a control group's limit.

    Cached files count as free. Only Linux tells, so elsewhere this is infinite.
    """
    free = [math.inf]
    with suppress(OSError, KeyError):
        free.append(1024 * _figures(Path(root, "proc/meminfo"))["MemAvailable"])
    for folder, is_version_1, limit in _memory_limits(root):
        with suppress(OSError, ValueError):
            used = int(
                (folder / f"memory.{'usage_in_bytes' if is_version_1 else 'current'}").read_text()
            )
            figures, prefix = _figures(folder / "memory.stat"), "total_" * is_version_1
            cached = sum(figures.get(f"{prefix}{it}_file", 0) for it in ("active", "inactive"))
            free.append(limit - used + cached)
    return min(free)


@cache
def _memory_limits(root: str) -> list[tuple[Path, bool, int]]:
    """The control groups that limit this process's memory, each with its limit."""
    limits = []
    for folder, is_version_1 in _control_groups("memory", root):
        with suppress(OSError, ValueError):  # no limit is spelt "max"
            limit = (folder / f"memory.{'limit_in_bytes' if is_version_1 else 'max'}").read_text()
            limits.append((folder, is_version_1, int(limit)))
    return limits


def _spare_address_space() -> float:
    """The bytes that `ulimit -v` and `ulimit -d` still allow."""
    spare = [math.inf]
    if sys.platform == "linux":
        import resource

        for kind, figure in (resource.RLIMIT_AS, "VmSize"), (resource.RLIMIT_DATA, "VmData"):
            if (limit := resource.getrlimit(kind)[0]) != resource.RLIM_INFINITY:
                with suppress(OSError, KeyError):
                    spare.append(limit - 1024 * _figures(Path("/proc/self/status"))[figure])
    return min(spare)


def _thread_bytes() -> int:
    """The address space of a thread's heap and stack."""
    if sys.platform != "linux":
        return LEAST_STACK_BYTES
    import resource

    return THREAD_HEAP_BYTES + max(LEAST_STACK_BYTES, resource.getrlimit(resource.RLIMIT_STACK)[0])


def _figures(path: Path) -> dict[str, int]:
    """The numbers of a file whose lines start with a name."""
    lines = re.findall(r"(?m)^(\w+):?\s+(\d+)", path.read_text(errors="replace"))
    return {name: int(number) for name, number in lines}


def _control_groups(controller: str, root: str) -> Iterator[tuple[Path, bool]]:
    """The folders of this process's group and those above it, and whether they are of version 1."""
    try:
        memberships = Path(root, "proc/self/cgroup").read_text()
    except (OSError, ValueError):
        return
    pattern = rf"(?m)^\d+:(|(?:.*,)?{controller}(?:,.*)?):/(.*)$"
    for named, group in re.findall(pattern, memberships):
        mount = Path(root, "sys/fs/cgroup", controller if named else "")
        for folder in (Path(group), *Path(group).parents):
            yield mount / folder, bool(named)

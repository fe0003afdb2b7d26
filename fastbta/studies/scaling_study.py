"""`scaling_study`: choose the parts, time them, and set the result beside a baseline."""

from __future__ import annotations

import os
from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, Any

from fastbta import checks
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.notices import Notice, warn
from fastbta.studies import scaling
from fastbta.studies.exponents import CURVE, beside_baseline
from fastbta.studies.own_part import own_part
from fastbta.studies.record import ScalingStudy, read_record
from fastbta.studies.scaling import Part

if TYPE_CHECKING:
    pass


def scaling_study(
    family: Any = None,
    *,
    sizes: Sequence[int] | None = None,
    steps: Any = None,
    threads: int | Sequence[int] | None = None,
    seed: int = 0,
    baseline: ScalingStudy | str | os.PathLike[str] | None = None,
    parts: str | Sequence[str] | None = None,
    quick: bool = False,
    slow_control: bool = False,
) -> ScalingStudy:
    """Time steps on growing networks, and fit how their time grows and how threads shorten it.

    Without `family`, `sizes`, `steps` or `threads`, this runs the standard parts, which take
    minutes and have limits on their exponents. Any study needs a machine that is otherwise idle.

    Parameters
    ----------
    family : callable, str or list, optional
        A function ``family(n_nodes, seed)`` that gives a Graph or anything that `as_graph` takes;
        or the model "ER", "WS" or "BA" at a mean degree of 10, or "R-MAT"; or a list of networks
        or files of different sizes. The default is the first three models.
    sizes : list of int, optional
        At least three sizes to pass to the family. The fit uses the nodes that each network has.
    steps : list, optional
        What to time: the names of built-in measures, "density", "analyze", functions of a Graph,
        or dicts of such functions by name. The default is the six standard measures.
    threads : int or list of int, optional
        The numbers of threads to try; by default, one. Each applies to the calls of fastbta within
        a step, and is passed to a function that has a parameter called ``threads``.
    seed : int, default 0
        The seed of the networks.
    baseline : ScalingStudy or path, optional
        An earlier study, or the folder of its record. An exponent fails if its interval lies
        wholly above the earlier one.
    parts : list of str, optional
        Only these standard parts: "published", "dense", "sparse", or the extra part "hubs".
    quick : bool, default False
        Make a trial run, with small networks by default and no limits.
    slow_control : bool, default False
        Time a function that is slow on purpose, to see the limits fail.

    Returns
    -------
    ScalingStudy
        The times, the exponents and the machine.

    Examples
    --------
    >>> import fastbta
    >>> def rings(n_nodes, seed):
    ...     return fastbta.models.ring(n_nodes, 4)
    >>> steps = ["cc2", {"links": fastbta.Graph.edges}]
    >>> fastbta.scaling_study(rings, sizes=[100, 200, 400], steps=steps)
    ScalingStudy(2 exponents, 100 to 400 nodes, threads=[1], 0 failures)
    """
    seed = checks.whole_number("seed", seed)
    quick, slow_control = checks.flag("quick", quick), checks.flag("slow_control", slow_control)
    if all(it is None for it in (family, sizes, steps, threads)):
        chosen = _standard_parts(parts, quick, slow_control)
    elif parts is not None or slow_control:
        raise InputError(
            "parts (--part) and slow_control (--slow-control) have their own networks, sizes, "
            "steps and threads; leave out either those or these"
        )
    else:
        chosen = [own_part(family, sizes, steps, threads, quick)]
    earlier = None if baseline is None else _comparable(baseline, chosen)

    study = scaling.run_study(chosen, seed=seed)
    notices = list(_crowding(study))
    if earlier is not None:
        study = replace(study, exponents=beside_baseline(study.exponents, earlier.exponents))
        notices += _differences(study, earlier)
    warn(*notices)
    settings = {"seed": seed, "quick": quick, "slow_control": slow_control}
    return replace(study, settings=settings, warnings=tuple(notices))


def _standard_parts(names: Any, quick: bool, slow_control: bool) -> list[Part]:
    if quick and slow_control:
        raise InputError(
            "quick (--quick) sets no limit for slow_control (--slow-control) to break; "
            "give one of them"
        )
    parts = [*(scaling.SLOW_CONTROL if slow_control else scaling.QUICK if quick else scaling.FULL)]
    if not names:
        return parts
    if not slow_control:
        parts += scaling.QUICK_EXTRAS if quick else scaling.FULL_EXTRAS
    known = [part.name for part in parts]
    given = [names] if isinstance(names, str) else names
    asked = [checks.one_of("a part (--part)", name, known) for name in given]
    return [part for part in parts if part.name in asked]


def _comparable(baseline: Any, parts: list[Part]) -> ScalingStudy:
    """Refuse before the work a baseline against which nothing could fail."""
    if not isinstance(baseline, ScalingStudy | str | os.PathLike):
        raise InputError(f"baseline must be a ScalingStudy or a folder, not {baseline!r}")
    earlier = baseline if isinstance(baseline, ScalingStudy) else read_record(baseline)
    curves = earlier.exponents.dropna(subset="high")[CURVE]
    if not any(part.has_curve(*curve) for part in parts for curve in curves.to_numpy().tolist()):
        held = "; ".join(f"{name} {', '.join(map(str, curves[name].unique()))}" for name in CURVE)
        raise InputError(
            f"the baseline has none of this study's curves, so run both alike. It has: {held}"
        )
    return earlier


def _crowding(study: ScalingStudy) -> Iterator[Notice]:
    threads, cores = study.timings["threads"].max(), study.machine["usable_cores"]
    if threads > cores:
        yield Notice(
            "more threads than cores",
            f"{threads} threads had to share {counted(cores, 'core')}, which limits their speed-up",
        )


def _differences(study: ScalingStudy, earlier: ScalingStudy) -> Iterator[Notice]:
    import pandas as pd

    if n_new := int(study.exponents["baseline_high"].isna().sum()):
        yield Notice(
            "curves without a baseline",
            f"the baseline lacks {n_new} of the {len(study.exponents)} exponents, "
            "which were not compared",
        )
    sizes = (it.timings.groupby(CURVE)["n_nodes"].agg(frozenset) for it in (study, earlier))
    both = pd.concat(sizes, axis=1, join="inner", keys=["now", "then"])
    if (both["now"] != both["then"]).any():
        yield Notice(
            "baseline of other sizes",
            "the baseline was timed at other sizes, which alone can change an exponent",
        )
    processor = earlier.machine.get("processor")
    if processor not in (None, study.machine["processor"]):
        yield Notice(
            "baseline of another processor",
            f"the baseline ran on another processor, {processor}, which can change an exponent",
        )

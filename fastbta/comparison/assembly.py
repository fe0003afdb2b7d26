"""From the results of single networks to their `Comparison`, with its warnings."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cache

import numpy as np

from fastbta.analysis import caveats
from fastbta.comparison import series
from fastbta.comparison.network import NetworkResult
from fastbta.comparison.pool import Pooling, fingerprints_of, fit, pool_of
from fastbta.comparison.regions import Regions
from fastbta.comparison.remarks import Remark, as_text, remarks_of
from fastbta.comparison.result import Comparison
from fastbta.errors import warn
from fastbta.immutable import read_only
from fastbta.io.collection.windows import Windows


def comparison_of(
    results: Sequence[NetworkResult],
    fitting: Pooling | Regions,
    windows: Windows | None,
    threads: int,
    messages: Sequence[str] = (),
) -> Comparison:
    """Steps 6-8: fit regions with the given options, or use those given.

    `messages` are the warnings of finding the networks, before any one was loaded.
    """
    pool = pool_of(results)
    if isinstance(fitting, Regions):
        regions, shares = fitting, fingerprints_of(pool, fitting._cells, fitting._pooling, threads)
    else:
        provenance = results[0].provenance
        cells, shares = fit(pool, fitting, provenance.options.seed, threads)
        regions = Regions(cells, provenance, fitting)
    names = tuple(as_text(result.name) for result in results)
    n_edges = read_only(np.array([result.n_edges for result in results]))
    unlike = [*_mixed_direction(results), *regions._sampled_otherwise(results)]
    for remark in unlike:
        warn(remark)
    labels = tuple(result.labels for result in results)
    comparison = Comparison(read_only(shares), regions, names, None, n_edges, pool, labels, threads)
    if windows is not None:
        starts, ends = map(read_only, series.as_dates(windows.starts, windows.times))
        comparison = replace(comparison, times=windows.times, starts=starts, ends=ends)
    titles = dict(zip(names, comparison.titles, strict=True))
    of_reading = remarks_of(((each.name, each.warnings) for each in results), titles)
    of_analysing = remarks_of(((each.name, _caveats(each)) for each in results), titles)
    warnings = (*map(Remark, dict.fromkeys(messages)), *unlike, *of_reading, *of_analysing)
    noticed = (
        (it.name, [text for text in it.notices if text not in (*it.warnings, *messages)])
        for it in results
    )
    notices, places = tuple(remarks_of(noticed, titles)), results[0].coordinates
    kept = [result.explained for result in results if result.explained]
    explained = (min(kept), max(kept)) if kept else ()
    comparison = replace(comparison, notices=notices, _coordinates=places, _explained=explained)
    return comparison._warned(warnings)


def _mixed_direction(results: Sequence[NetworkResult]) -> list[Remark]:
    if len({result.directed for result in results}) == 1:
        return []
    message = (
        "some of these networks are directed and some are not, which alone sets their measures "
        "apart; read them all with directed=True or False (--directed or --undirected)"
    )
    return [Remark(message)]


def _caveats(result: NetworkResult) -> list[str]:
    return _in_words(caveats.is_low(result.explained), caveats.is_narrow(result.margin))


@cache
def _in_words(is_low: bool, is_narrow: bool) -> list[str]:
    low, narrow = [caveats.low_variance()] * is_low, [caveats.narrow_margin("")] * is_narrow
    return [caveat.for_python() for caveat in low + narrow]

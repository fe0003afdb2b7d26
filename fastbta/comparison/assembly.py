"""From the results of the networks to their `Comparison`, with its notices."""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import compress

from fastbta.analysis import advice
from fastbta.comparison import series
from fastbta.comparison.gathering import gathered, said_of
from fastbta.comparison.network import Results, names_of, origins_of
from fastbta.comparison.pool import Pooling, fingerprints_of, fit, pool_of, stacked
from fastbta.comparison.reading import reading_of
from fastbta.comparison.regions import Regions
from fastbta.comparison.result import Comparison
from fastbta.immutable import read_only
from fastbta.io.collection.windows import Windows
from fastbta.notices import Notice

MIXED_DIRECTION = Notice(
    "mixed direction",
    "some of these networks are directed and some are not, which alone sets their measures apart; "
    "read them all with ",
    {"directed": True},
    " or ",
    {"directed": False},
)
_ADVICE = advice.low_variance(), advice.narrow_margin()


def comparison_of(
    results: Sequence[Results],
    fitting: Pooling | Regions,
    windows: Windows | None,
    threads: int,
    of_opening: Sequence[Notice] = (),
) -> Comparison:
    """Steps 6-8: fit regions with the given options, or use those given.

    `of_opening` are the warnings of finding the networks, before any one was loaded.
    """
    pool = pool_of(results)
    if isinstance(fitting, Regions):
        regions, shares = fitting, fingerprints_of(pool, fitting._cells, fitting._pooling, threads)
    else:
        provenance = results[0].provenance
        cells, shares = fit(pool, fitting, provenance.options.seed, threads)
        regions = Regions(cells, provenance, fitting, reading_of(results))
    names, n_edges = names_of(results), stacked(results, "n_edges")
    labels, coordinates, columns_used, notices, of_reading, _ = zip(
        *origins_of(results), strict=True
    )
    comparison = Comparison(read_only(shares), regions, names, None, n_edges, pool, labels, threads)
    titles = {}
    if windows is not None:
        starts, ends = map(read_only, series.as_dates(windows.starts, windows.times))
        comparison = replace(comparison, times=windows.times, starts=starts, ends=ends)
        titles = dict(zip(names, comparison.titles, strict=True))

    warnings = [
        *comparison._series_warnings,
        *dict.fromkeys(of_opening),
        *[MIXED_DIRECTION] * (len({result.directed for result in results}) > 1),
        *regions._treated_otherwise(results),
        *gathered(names, of_reading, titles),
        *_advice_for(results, names, titles),
    ]
    unsaid = list(notices)
    for at in compress(range(len(names)), notices):
        unsaid[at] = [it for it in notices[at] if it not in (*of_reading[at], *of_opening)]
    explained = stacked(results, "explained")
    kept = explained[explained > 0]
    return replace(
        comparison,
        warnings=tuple(warnings),
        notices=tuple(gathered(names, unsaid, titles)),
        _coordinates=coordinates[0],
        _columns_used=next(filter(None, columns_used), ()),
        _explained=(kept.min().item(), kept.max().item()) if len(kept) else (),
    )


def urgent_warnings(comparison: Comparison) -> list[Notice]:
    """Those that are worth interrupting for: most analyses draw some advice."""
    return [it for it in comparison.warnings if it.kind not in (each.kind for each in _ADVICE)]


def _advice_for(
    results: Sequence[Results], names: Sequence[str], titles: Mapping[str, str]
) -> list[Notice]:
    is_low = advice.is_low(stacked(results, "explained"))
    is_narrow = advice.is_narrow(stacked(results, "margins"))
    return [
        said_of(tuple(compress(names, is_affected.tolist())), notice, titles)
        for notice, is_affected in zip(_ADVICE, (is_low, is_narrow), strict=True)
        if is_affected.any()
    ]

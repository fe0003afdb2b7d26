"""Whether networks differ by group or along a trend: as a whole, by region, and by node."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta import checks
from fastbta.immutable import read_only
from fastbta.inference.design import LEVEL, Design
from fastbta.inference.linear_model import Effect, Matrix, permutation_test
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.notices import Notice, Remedy, Severity, warn
from fastbta.runtime.threads import thread_count

DEFAULT_PERMUTATIONS = 9999
MOST_PERMUTATIONS = 10_000_000
# By how much the networks' size or density must go with the predictor for a warning: in any case,
# and if chance does not explain it.
LARGE_IMBALANCE, SMALL_IMBALANCE = 0.1, 0.01
_EVEN_OUT = (
    "which alone moves fingerprints. Give all networks the same nodes, and read weighted ones at "
    "the same ",
    {"density": ...},
)
_SAME_SCANS = ("so that some averages are noisier than others. Use as many scans of each subject",)


class Cohort(NamedTuple):
    """What a test needs to know of compared networks. Each table has a row for each network."""

    fingerprints: Matrix
    regions: dict[str, list[str]]  # the columns that name and describe those of the fingerprints
    n_nodes: NDArray[np.int64]
    n_edges: NDArray[np.int64]
    shared_nodes: NDArray[Any]  # the labels that all networks have
    is_ever_singular: NDArray[np.bool_]  # for each of those
    is_singular: Matrix  # 0 or 1, with a column for each that ever is
    warnings: list[Notice]


class _Confounder(NamedTuple):
    """Something that moves fingerprints by itself, and so must not go with the predictor."""

    quality: str
    unit: str
    values: NDArray[Any]
    remedy: tuple[str | Remedy, ...]


def checked_permutations(permutations: int) -> int:
    """Return `permutations`, if it is usable."""
    return checks.whole_number("permutations", permutations, least=1, most=MOST_PERMUTATIONS)


def run_test(
    cohort: Cohort, design: Design, permutations: int, seed: int, threads: int | None
) -> GroupTest | TrendTest:
    """Test the design's groups or trend, and issue the warnings."""
    permutations, seed = checked_permutations(permutations), checks.whole_number("seed", seed)
    n_nodes, n_links = cohort.n_nodes[:, None], cohort.n_edges[:, None]
    shares, frequencies = map(design.of_units, (cohort.fingerprints, cohort.is_singular))
    densities, n_scans = design.of_units(n_links / n_nodes), np.bincount(design.units)[:, None]
    confounders = [
        _Confounder("size", "mean nodes", design.of_units(n_nodes), _EVEN_OUT),
        _Confounder("density", "mean links per node", densities, _EVEN_OUT),
    ]
    if n_scans.max() > 1:
        confounders.append(_Confounder("number", "mean scans of a subject", n_scans, _SAME_SCANS))
    whole, of_nodes, *of_confounders = permutation_test(
        [shares, frequencies, *(it.values for it in confounders)],
        design.model,
        permutations,
        seed,
        thread_count(threads),
    )

    by_node = {"node": cohort.shared_nodes}
    for name, values in _columns("frequency", frequencies, of_nodes, design).items():
        by_node[name] = np.full(len(cohort.shared_nodes), float(name == "p_value"))
        by_node[name][cohort.is_ever_singular] = values

    said = [*design.notices, *cohort.warnings]
    if 1 / (1 + permutations) > LEVEL:
        text = f"with so few permutations the p-value cannot fall to {LEVEL}"
        said.append(Notice("too few permutations", text))
    for confounder, effect in zip(confounders, of_confounders, strict=True):
        said += _imbalance(confounder, effect.p_value, design)
    warn(*said)
    found: dict[str, Any] = {
        "p_value": whole.p_value,
        "effect_size": whole.size,
        "statistic": whole.statistic,
        "name": design.predictor.name,
        "blocks": design.blocks,
        "subjects": design.subjects,
        "_covariates": design.covariates,
        "permutations": permutations,
        "seed": seed,
        "warnings": tuple(it for it in said if it.severity is not Severity.NOTE),
        "notices": tuple(it for it in said if it.severity is Severity.NOTE),
        "_fingerprints": cohort.fingerprints,
        "_by_region": cohort.regions | _columns("share", shares, whole, design),
        "_by_node": by_node if len(cohort.shared_nodes) else None,
    }
    if design.numbers is None:
        return GroupTest(groups=design.predictor.texts, **found)
    return TrendTest(values=read_only(design.numbers), **found)


def _columns(quantity: str, table: Matrix, effect: Effect, design: Design) -> dict[str, Any]:
    if design.numbers is None:
        fits = {f"{quantity}_{group}": it for group, it in _group_means(table, design).items()}
    else:
        fits = {"slope": _slopes(table, design.numbers, design)}
    return fits | {"effect_size": effect.column_sizes, "p_value": effect.column_p_values}


def _group_means(table: Matrix, design: Design) -> dict[str, NDArray[np.float64]]:
    names, members = sorted(set(design.predictor.texts)), design.predictor.indicators()
    is_member = design.of_units(members).T > 0
    return {name: table[rows].mean(axis=0) for name, rows in zip(names, is_member, strict=True)}


def _slopes(table: Matrix, numbers: NDArray[np.float64], design: Design) -> NDArray[np.float64]:
    """Fit each column's change for one unit of `numbers`, with the blocks and covariates held."""
    along = design.model.residuals(design.of_units(numbers[:, None]))[:, 0]
    return np.asarray(along @ design.model.residuals(table) / (along @ along))


def _imbalance(confounder: _Confounder, p_value: float, design: Design) -> list[Notice]:
    """Warn if it goes with the predictor, unless the covariates allow for it."""
    quality, unit, values, remedy = confounder
    if design.covariates and not design.model.residuals(values).any():
        return []
    if (numbers := design.numbers) is None:
        whose = "the groups' networks differ"
        means = {f"in {group}": it.item() for group, it in _group_means(values, design).items()}
    else:
        whose, slope = "along the trend, the networks differ", _slopes(values, numbers, design)[0]
        ends = numbers.min(), numbers.max()
        means = {f"at {end:g}": values.mean() + slope * (end - numbers.mean()) for end in ends}
    ranked = sorted((mean, where) for where, mean in means.items())
    (least, lowest), (most, highest) = ranked[0], ranked[-1]
    if most - least <= most * (SMALL_IMBALANCE if p_value <= LEVEL else LARGE_IMBALANCE):
        return []
    text = f"{whose} in {quality} ({unit}: {least:,.5g} {lowest}, {most:,.5g} {highest}), "
    return [Notice(f"unequal {quality}", text, *remedy)]

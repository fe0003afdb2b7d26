"""What a test of a cohort asks and allows for, checked before anything is computed."""

import math
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Sequence
from itertools import compress
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.inference.linear_model import Codes, Matrix, Model, means_by, model_of
from fastbta.inference.subjects import listed, marked_subject
from fastbta.inference.variables import Variable, about, covariates_of, subjects_of, variable_of
from fastbta.io.messages import within
from fastbta.notices import Notice, Severity

LEVEL = 0.05
MOST_NUMBERED_GROUPS = 5
NUMBERS_AS_GROUPS = "numbers as groups"
_MANY_CATEGORIES = "many categories"


class Design(NamedTuple):
    """The predictor and all else about the networks, and the linear model that follows from them.

    The model has a row for each *unit*: a subject where scans are averaged, and else a network.
    """

    predictor: Variable
    numbers: NDArray[np.float64] | None  # the predictor of a trend; None for groups
    blocks: tuple[str, ...] | None
    subjects: tuple[str, ...] | None
    covariates: dict[str, tuple[str, ...]]  # the values of each, by its name
    units: Codes  # of each network
    model: Model
    notices: tuple[Notice, ...]

    def of_units(self, table: NDArray[Any]) -> Matrix:
        """Turn a row for each network into a row for each unit."""
        return means_by(self.units, table)


def design_of(
    networks: Sequence[str],
    predictor: Any,
    *,
    is_trend: bool = False,
    blocks: Any = None,
    covariates: Any = None,
    subjects: Any = None,
    name: str = "",
) -> Design:
    """Check a question about a cohort. Each variable is in the networks' order, or keyed by id."""
    with within("subjects"):
        subject = None if subjects is None else subjects_of(networks, subjects)
    ids = None if subject is None else subject.texts
    with within(name or ("trend" if is_trend else "groups")):
        tested = variable_of(networks, predictor, ids, name)
        numbers = tested.numbers() if is_trend else None
    with within("blocks"):
        block = None if blocks is None else variable_of(networks, blocks, ids)
    with within("covariates"):
        allowed = [] if covariates is None else covariates_of(networks, covariates, ids)

    levels = tested.codes() if numbers is None else np.unique(numbers, return_inverse=True)[1]
    layout = _layout(networks, levels, None if block is None else block.texts, ids)
    _refuse_untestable(tested, layout, is_trend)
    with within("covariates"):
        nuisances, notices = _nuisances(allowed, layout)
    columns = tested.indicators() if numbers is None else numbers[:, None]
    columns, nuisances = (means_by(layout.units, table) for table in (columns, nuisances))
    model = model_of(columns, nuisances, layout.blocks)

    values = {variable.name: variable.texts for variable in allowed}
    said = [
        *without_networks(tested.unused or (subject.unused if subject else [])),
        *(tested.doubts_as_numbers() if is_trend else tested.doubts_as_categories("group")),
        *(block.doubts_as_categories("block") if block else ()),
        *(subject.doubts_as_categories("subject") if subject else ()),
        *(_unnamed_repeats(layout) if layout.n_subjects == len(networks) else ()),
        *([] if is_trend else _odd_groups(tested, layout)),
        *_weaknesses(layout, columns, is_trend),
        *(_confounding(columns, model, values, notices) if values else ()),
        *layout.notices(),
        *notices,
    ]
    paired = ids if layout.is_paired else None
    given = paired if block is None else block.texts
    return Design(tested, numbers, given, ids, values, layout.units, model, tuple(said))


def without_networks(ids: Sequence[str]) -> list[Notice]:
    """Name every one of these subjects, because no other part of the result does."""
    message = f"the test lacks {counted(len(ids), 'subject')} without a network: {', '.join(ids)}"
    return [Notice("subjects without networks", message)] if ids else []


class _Layout(NamedTuple):
    """The unit of each network, and the predictor's level and the block of each unit."""

    networks: Sequence[str]
    units: Codes
    levels: Codes
    blocks: Codes
    n_subjects: int

    @property
    def is_averaged(self) -> bool:
        return len(self.levels) < len(self.networks)

    @property
    def is_paired(self) -> bool:
        return self.n_subjects < len(self.levels)

    @property
    def noun(self) -> str:
        return "subject" if self.is_averaged else "network"

    def networks_in(self, is_chosen: NDArray[np.bool_]) -> list[str]:
        """List the networks of the chosen units."""
        return list(compress(self.networks, is_chosen[self.units]))

    def is_unpaired(self) -> NDArray[np.bool_]:
        """Tell for each unit whether its block has only one level."""
        return np.asarray(_n_distinct(self.levels, self.blocks)[self.blocks] == 1)

    def notices(self) -> list[Notice]:
        """Say what was done about repeated scans."""
        if self.n_subjects == len(self.networks):
            return []
        scans = f"the {len(self.networks):,} networks are scans of "
        scans += counted(self.n_subjects, "subject")
        treatment = (
            "so each subject's scans are averaged, and the subjects are tested"
            if self.is_averaged
            else "and what is tested varies within them, so only one subject's scans are compared"
        )
        return [Notice("repeated scans", f"{scans}, {treatment}", severity=Severity.NOTE)]


def _layout(
    networks: Sequence[str],
    levels: Codes,
    blocks: Sequence[str] | None,
    subjects: Sequence[str] | None,
) -> _Layout:
    """Subjects are averaged where the predictor is constant within each, and else are blocks."""
    each, block_of = np.arange(len(networks)), blocks or [""] * len(networks)
    subject_of = each if subjects is None else _in_turn(subjects)
    n_subjects = int(subject_of.max()) + 1
    if subjects and _n_distinct(levels, subject_of).max() > 1:
        paired = _in_order(list(zip(subjects, block_of, strict=True)))
        return _Layout(networks, each, levels, paired, n_subjects)
    # Subjects whose scans lie in several blocks are exchanged with those that have the same ones.
    spans = defaultdict(set)
    for subject, block in zip(subject_of.tolist(), block_of, strict=True):
        spans[subject].add(block)
    spanned = _in_order([tuple(sorted(its)) for its in spans.values()])
    firsts = np.unique(subject_of, return_index=True)[1]
    return _Layout(networks, subject_of, levels[firsts], spanned, n_subjects)


def _in_turn(values: Sequence[str]) -> Codes:
    return _numbered(values, dict.fromkeys(values))


def _in_order(values: Sequence[tuple[str, ...]]) -> Codes:
    return _numbered(values, sorted(set(values)))


def _numbered(values: Sequence[Hashable], distinct: Iterable[Hashable]) -> Codes:
    codes = {value: code for code, value in enumerate(distinct)}
    return np.array([codes[value] for value in values], np.intp)


def _n_distinct(values: Codes, sets: Codes) -> Codes:
    """Count the different values in each set."""
    return np.bincount(np.unique([sets, values], axis=1)[0])


def _nuisances(covariates: Sequence[Variable], layout: _Layout) -> tuple[Matrix, list[Notice]]:
    """Make the covariates' columns, and say how each was read."""
    columns, readings, notices = [np.empty((len(layout.networks), 0))], [], []
    for covariate in covariates:
        if covariate.is_numeric():
            with within(covariate.name):
                columns.append(covariate.numbers()[:, None])
            readings.append(f"{covariate.name} (a number)")
            notices += covariate.doubts_as_numbers()
            continue
        columns.append(covariate.indicators())
        count = columns[-1].shape[1]
        readings.append(f"{covariate.name} ({count:,} categor{'y' if count == 1 else 'ies'})")
        notices += covariate.doubts_as_categories("value")
        if 2 * count > len(layout.levels):
            text = f"{readings[-1]} uses up most of the {layout.noun}s; "
            text += "if it is a quantity or a date, give numbers"
            notices.append(Notice(_MANY_CATEGORIES, text))
    if readings:
        text = f"the test allows for {', '.join(readings)}"
        notices.append(Notice("covariates", text, severity=Severity.NOTE))
    return np.hstack(columns), notices


def _refuse_untestable(tested: Variable, layout: _Layout, is_trend: bool) -> None:
    n_levels, first = layout.levels.max() + 1, tested.texts[0]
    if n_levels == 1 and is_trend:
        raise InputError(f"all networks have the value {first}; a trend needs values that differ")
    if n_levels == 1:
        raise InputError(f"all networks are in the group {first!r}; a test needs two or more")
    if n_levels == len(layout.levels) and not is_trend:
        trend = ", or test for a trend in these numbers with test_trend (--trend)"
        raise InputError(
            f"every {layout.noun} is in a group of its own; give groups that several share"
            + trend * tested.is_numeric()
        )
    if layout.is_unpaired().all():
        what = "values" if is_trend else "groups"
        raise InputError(
            f"{what} are exchanged only within blocks, but no block holds two different {what}. "
            "Leave the blocks out. If they are subjects, give them as subjects= (--subjects)."
        )


def _unnamed_repeats(layout: _Layout) -> list[Notice]:
    """Warn of names that mark one subject, unless the blocks pair them or keep them apart."""
    marks = [marked_subject(name) for name in layout.networks]
    cells = list(zip(marks, layout.blocks.tolist(), strict=True))
    scans, block_sizes = Counter(cells), np.bincount(layout.blocks)
    is_repeat = [
        bool(mark) and 1 < scans[mark, block] < block_sizes[block] for mark, block in cells
    ]
    if not (repeats := layout.networks_in(np.array(is_repeat))):
        return []
    parts = (
        "the test takes the networks to be independent, but some seem by their names to be scans "
        "of one subject, which gives false alarms; say whose they are with ",
        {"subjects": ...},
        f": {listed(repeats)}",
    )
    return [Notice("unnamed repeats", *parts).about(repeats)]


def _odd_groups(groups: Variable, layout: _Layout) -> list[Notice]:
    sizes = np.bincount(layout.levels)
    if len(sizes) > MOST_NUMBERED_GROUPS and groups.is_numeric():
        text = (
            f"the groups are {len(sizes):,} different numbers, and the test ignores their order; "
            "if they are a quantity, such as age, test for a trend with "
        )
        return [Notice(NUMBERS_AS_GROUPS, text, "test_trend")]
    alone = layout.networks_in(sizes[layout.levels] == 1)
    message = f"a group holds only one {layout.noun}, so check its spelling"
    return about("lone group", alone, message)


def _weaknesses(layout: _Layout, columns: Matrix, is_trend: bool) -> list[Notice]:
    """Warn of networks that add nothing to the test, and of too few for it."""
    level, question = ("value", "the trend") if is_trend else ("group", "the groups")
    block = "subject" if layout.is_paired else "block"
    message = f"a {block} with only one {level} says nothing about {question}"
    notices = about("idle block", layout.networks_in(layout.is_unpaired()), message)
    if (smallest := _smallest_p_value(layout, columns[:, 0] if is_trend else None)) > LEVEL:
        text = (
            f"with so few {layout.noun}s the p-value cannot fall below about {smallest:.2g}, "
            f"however {'strong the trend is' if is_trend else 'much the groups differ'}"
        )
        notices.append(Notice("too few networks", text))
    return notices


def _confounding(
    columns: Matrix, model: Model, covariates: Iterable[str], doubts: Iterable[Notice]
) -> list[Notice]:
    """Refuse covariates that leave nothing to test, and warn of those that leave a part."""
    names, n_left = ", ".join(covariates), model.contrasts.shape[1]
    causes = "".join(f" The covariate {it}." for it in doubts if it.kind == _MANY_CATEGORIES)
    if n_left == 0:
        raise InputError(
            f"the covariates ({names}) fully explain what is tested, so their effects cannot be "
            f"told apart.{causes or ' Leave out the covariate that repeats it.'}"
        )
    if model.freedom < 1:
        raise InputError(
            f"the covariates ({names}) leave no variation to test against. Give fewer covariates "
            f"or categories, or more networks.{causes}"
        )
    if n_left == model_of(columns, columns[:, :0], model.blocks).contrasts.shape[1]:
        return []
    text = f"the covariates ({names}) fully explain some of the groups, which are thus not tested"
    return [Notice("confounded groups", text)]


def _smallest_p_value(layout: _Layout, numbers: NDArray[np.float64] | None) -> float:
    """Find the share of all arrangements that tie with the real one.

    They only rename the groups, or reverse a trend whose numbers are symmetric.
    """

    def log_factorials(counts: Counter[Any]) -> float:
        return sum(math.lgamma(count + 1) for count in counts.values())

    blocks = layout.blocks.tolist()
    cells = Counter(zip(layout.levels.tolist(), blocks, strict=True))
    if numbers is None:
        spread_of = defaultdict(set)
        for (group, block), count in cells.items():
            spread_of[group].add((block, count))
        log_ties = log_factorials(Counter(map(frozenset, spread_of.values())))
    else:
        centred = numbers - means_by(layout.blocks, numbers[:, None])[layout.blocks, 0]
        rising, falling = (it[np.lexsort((it, layout.blocks))] for it in (centred, -centred))
        log_ties = math.log(1 + np.allclose(rising, falling, atol=1e-9 * np.ptp(numbers)))
    return round(math.exp(log_ties + log_factorials(cells) - log_factorials(Counter(blocks))), 12)

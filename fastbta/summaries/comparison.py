"""The summary of many networks: a cohort or a series."""

from collections.abc import Iterator

import numpy as np

from fastbta.analysis import advice
from fastbta.comparison import details
from fastbta.display import counted
from fastbta.notices import Notice, Severity
from fastbta.summaries import series, testing
from fastbta.summaries.labels import clipped
from fastbta.summaries.sections import (
    MOST_DESCRIBED,
    NO_MEANING,
    Column,
    Room,
    Section,
    Summary,
    Swatches,
    cited_terms,
    input_columns,
    measure_meanings,
)
from fastbta.summaries.study import Study
from fastbta.summaries.wording import first_few, from_to

MOST_NAMED = 10


def comparison_summary(study: Study, room: Room | None = None) -> Summary:
    """Say what was compared, how, and what was found; with the tables, if there is `room`."""
    comparison, test, regions = study.comparison, study.test, study.comparison.regions
    steps = input_columns(details.columns_used_by(comparison))
    if ends := [*map(advice.variance_text, details.explained_range(comparison))]:
        steps["components"] = [f"Variance kept: {from_to(*ends)}."]
    if (seed := details.provenance_of(regions).measuring.cc2_seed) is not None:
        steps["cc2_sample"] = [f"cc2 is estimated, with seed {seed}."]
    warnings = [_counting_networks(notice, study) for notice in study.warnings]
    if names := list(study.left_out):
        lacking = f"{counted(len(names), 'network')} could not be analysed"
        warnings = [Notice("left out", f"{lacking}: {first_few(names, MOST_NAMED)}."), *warnings]
    return Summary(
        "Time series" if study.is_series else "Comparison",
        f"{counted(len(comparison), 'network')}, {counted(len(regions), 'motif region')}; "
        + _sizes(study),
        [_what_was_compared(study), *_findings(study)][:3],
        steps,
        warnings,
        comparison.notices,
        {**regions.options, "span": study.span, "permutations": test and test.permutations},
        list(_sections(study, room)) if room else (),
    )


def _counting_networks(notice: Notice, study: Study) -> Notice:
    """Say of the usual advice how many networks it concerns, since their names would not help."""
    where = f" in {len(notice.networks):,} of {counted(len(study.comparison), study.noun)}"
    worded = advice.low_variance(where), advice.narrow_margin(where)
    return next((it for it in worded if it.kind == notice.kind), notice)


def _sizes(study: Study) -> str:
    """Say how large the networks are. A node that is in several of them counts once."""
    counts, labels = study.comparison.n_nodes, study.comparison.labels
    n_different = 0 if labels is None else len(labels)
    in_all = f" and {n_different:,} different ones in all" * bool(n_different > counts.min())
    return f"{from_to(f'{counts.min():,}', f'{counts.max():,}')} nodes each{in_all}"


def _what_was_compared(study: Study) -> str:
    comparison = study.comparison
    networks = counted(len(comparison), study.noun)
    if comparison.starts is not None and comparison.starts.dtype.kind == "M":
        first, last = comparison.titles[0].split(" to ")[0], comparison.titles[-1].split(" to ")[1]
        networks += f" from {first} to {last}"
    kinds = f"{counted(len(comparison.regions), 'kind')} of unusual node (motif regions)"
    return f"This compares {networks}, with {_sizes(study)}, by their shares of {kinds}."


def _findings(study: Study) -> Iterator[str]:
    """Say what was found, the most telling first."""
    comparison = study.comparison
    if study.test:
        yield testing.answer(study, study.test)
    if study.is_series:
        yield series.answer(study)
    elif len(comparison) > 2 and not study.test and study.scores["outlier_score"].any():
        title = comparison.titles[study.scores["outlier_score"].argmax()]
        yield f"No groups were tested; the least typical network is {clipped(title, 80)}."
    if not comparison.w.any():
        yield "No node is ever singular, which would mean wired unlike the rest."
    elif len(first := study.often_singular[:1]):
        (label,), (count,) = study.node_labels(first, 80), study.node_values("n_singular", first)
        n_alike = np.count_nonzero(study.node_values("n_singular", study.often_singular) == count)
        who = f"Node {label} " + (f"and {n_alike - 1:,} more are" if n_alike > 1 else "is")
        times = f"{count:,} of the {counted(len(comparison), study.noun)}"
        yield f"{who} most often singular, meaning wired unlike the rest: in {times}."
    else:
        yield "Nodes are not followed between networks, for lack of labels."


def _sections(study: Study, room: Room) -> Iterator[Section]:
    n_networks = len(study.comparison)
    yield region_table(study, room)
    yield network_table(study, room)
    if n_networks > 2 and not room.can_sort:
        yield least_typical(study, room)
    if n_networks > 1 and len(study.often_singular):
        yield consistent_nodes(study, room)
    if study.is_series:
        yield from series.sections(study, room)
    if study.test:
        yield from testing.sections(study.test, room)


def region_table(study: Study, room: Room) -> Section:
    comparison, regions = study.comparison, study.comparison.regions
    rows = [*range(min(len(regions), room.rows, MOST_DESCRIBED)), -1]
    shares, names = comparison.fingerprints[:, rows], [study.region_names[at] for at in rows]
    columns = [
        Column("region", names, "word", swatches=Swatches("motif", rows)),
        Column("mean share", shares.mean(axis=0), "share"),
        Column(f"{study.noun}s", np.count_nonzero(shares, axis=0), "count", is_detail=True),
        Column("description", [study.descriptions[at] for at in rows], "description"),
    ]
    meanings = measure_meanings(regions.measures, details.provenance_of(regions).own)
    terms = {"NO": NO_MEANING} | cited_terms(columns[-1], meanings)
    return Section("Regions", columns, len(regions) + 1, terms=terms)


def network_table(study: Study, room: Room) -> Section:
    """Make the table of each network's size, scores and fingerprint."""
    comparison, rows = study.comparison, range(min(len(study.comparison), room.rows))
    numbers = np.arange(1, len(comparison) + 1)
    has_dates = room.can_sort and comparison.times is not None  # which leave a page less room
    names = comparison.regions.names[: room.columns // (1 + has_dates)]
    meanings = {"outlier_score": "distance from the median fingerprint", "change_score": ""}
    after_title = [
        *testing.design_columns(study),
        Column("nodes", comparison.n_nodes, "count"),
        Column("links", comparison.n_edges, "count"),
        Column("w", comparison.w, "count", "singular nodes"),
        Column("k", comparison.k, "count", "motif groups"),
        *(
            Column(name.removesuffix("_score"), scores, "score", meanings[name], is_detail=True)
            for name, scores in study.scores.items()
        ),
        *(Column(name, comparison.fingerprints[:, at], "share") for at, name in enumerate(names)),
        Column("NO", comparison.fingerprints[:, -1], "share", NO_MEANING),
    ]
    columns = [
        Column("#", numbers[rows], "count", is_detail=True),
        series.title_column(study, rows),
        *(column.at(rows) for column in after_title),
    ]
    n_left_out = len(comparison.regions) - len(names)
    left_out = (
        [f"Left out: {counted(n_left_out, 'region')} after {names[-1]}."] if n_left_out else []
    )
    return Section(
        "Fingerprints", columns, len(comparison), left_out, selects="network", targets=rows
    )


def least_typical(study: Study, room: Room) -> Section:
    scores = study.scores["outlier_score"]
    rows = np.argsort(-scores, kind="stable")[: room.ranked]
    columns = [series.title_column(study, rows), Column("outlier score", scores[rows], "score")]
    title = f"Least typical networks, against a median score of {np.median(scores):.3f}"
    return Section(title, columns, len(scores))


def consistent_nodes(study: Study, room: Room) -> Section:
    nodes = study.often_singular[: room.rows]

    def values(column: str) -> list[object]:
        return list(study.node_values(column, nodes))

    inks = Swatches("motif", study.inks(study.usual_regions(nodes)))
    columns = [
        Column("node", values("node"), "label"),
        Column("singular in", values("n_singular"), "count"),
        Column("present in", values("n_networks"), "count"),
        Column("frequency", values("frequency"), "share", is_detail=True),
        Column("usual region", values("region"), "word", swatches=inks),
        Column("in that region", values("region_share"), "share", is_detail=True),
    ]
    by_position = "Nodes are matched by position, counted from 0; "
    sentences = [
        Notice("no labels", by_position, {"labels": ...}, " names them.", severity=Severity.NOTE)
    ]
    return Section(
        "Most often singular",
        columns,
        len(study.often_singular),
        sentences * details.is_matched_by_position(study.comparison),
        f"In how many {study.noun}s each node is singular, and in which region it then lies.",
    )

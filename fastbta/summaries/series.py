"""What is said of a series of networks: where it changes, and who is singular when."""

from collections.abc import Iterator, Sequence
from typing import Any

from fastbta.comparison import details
from fastbta.display import counted
from fastbta.inference.scores import largest_changes, largest_shift
from fastbta.notices import Notice, Severity
from fastbta.summaries.labels import clipped
from fastbta.summaries.sections import NO_MEANING, Column, Room, Section
from fastbta.summaries.study import Study
from fastbta.summaries.wording import percent

MOST_CHANGES = 10
MOST_WINDOWS = 20_000
WHO_IS_SINGULAR = "Who is singular in each"


def title_column(study: Study, networks: Any, heading: str = "") -> Column:
    """Name some networks. Dates are never shortened."""
    titles = [study.comparison.titles[at] for at in networks]
    kind: Any = "label" if study.comparison.times is None else "word"
    return Column(heading or study.noun, titles, kind)


def answer(study: Study) -> str:
    """Say where the series changes most."""
    if not (peaks := _peaks(study, 1)):
        is_scored = len(study.comparison) >= 2 * study.change_span
        return (
            "The fingerprints do not change." if is_scored else "It is too short to score a change."
        )
    region, shift = _shift(study, peaks[0])
    title, holds = clipped(study.comparison.titles[peaks[0]], 80), study.descriptions[region].words
    moved = f"region {study.region_names[region]} ({holds}) goes from {shift} of the nodes"
    return f"The largest change comes with the {study.noun} {title}, where {moved}."


def sections(study: Study, room: Room) -> Iterator[Section]:
    """Make the tables of a series. A short list has only the networks that change most."""
    peaks = _peaks(study, min(room.ranked, MOST_CHANGES))
    yield changes(study, peaks)
    networks = range(min(len(study.comparison), MOST_WINDOWS)) if room.can_sort else peaks
    if networks and study.comparison.w.any():
        yield singular_in_each(study, networks)


def _peaks(study: Study, count: int) -> list[int]:
    return largest_changes(study.scores["change_score"], study.change_span, count)


def _shift(study: Study, position: int) -> tuple[int, str]:
    moved, before, after = largest_shift(study.comparison.fingerprints, position, study.change_span)
    return moved, f"{percent(before)} to {percent(after)}"


def changes(study: Study, peaks: list[int]) -> Section:
    span, noun, sentences = study.change_span, study.noun, list[str]()
    if len(study.comparison) < 2 * span:
        needed = f"No change is scored: a span of {span:,} needs at least {2 * span:,} {noun}s; "
        parts: Any = needed, "a shorter ", {"span": ...}, " or ", {"step": ...}, " needs fewer."
        sentences.append(Notice("short series", *parts, severity=Severity.NOTE))
    elif not peaks:
        sentences.append("There are none.")
    shifts = (_shift(study, position) for position in peaks)
    columns = [
        title_column(study, peaks, f"from this {noun} on"),
        Column("change score", study.scores["change_score"][peaks], "score"),
        Column(
            "share that moves most",
            [f"{study.region_names[at]}: {it}" for at, it in shifts],
            "word",
        ),
    ]
    title = f"Largest changes, between the means of {counted(span, noun)} on each side"
    return Section(title, columns, len(peaks), sentences, "", {"NO": NO_MEANING}, "network", peaks)


def singular_in_each(study: Study, networks: Sequence[int]) -> Section:
    """List the singular nodes of these networks, and how they differ from the one before."""
    comparison = study.comparison
    singular = details.singular_labels(comparison)
    columns = [
        title_column(study, networks),
        Column("w", comparison.w[networks], "count", "singular nodes"),
        Column("singular", [singular[at] for at in networks], "labels", is_detail=True),
    ]
    if (changed := study.node_changes) is not None:
        changed = changed[changed["network"].isin([comparison.names[at] for at in networks])]
        rows = changed.groupby(["network", "change"], observed=True).indices
        labels = changed["node"].to_numpy()
        for change, heading in {
            "became": "became singular",
            "stopped": "stopped being singular",
        }.items():
            lists = [
                labels[rows.get((comparison.names[at], change), [])].tolist() for at in networks
            ]
            columns.append(Column(heading, lists, "labels"))
    explanation = f"Changes are against the {study.noun} before. Filter by a name to follow a node."
    title = f"{WHO_IS_SINGULAR} {study.noun}"
    return Section(title, columns, len(comparison), (), explanation, {}, "network", networks)

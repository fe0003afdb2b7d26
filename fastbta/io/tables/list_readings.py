"""The readings of a table as a list of links, and the columns that each of them uses."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import partial

from fastbta.io.messages import at_line, warned
from fastbta.io.options import ReadOptions
from fastbta.io.tables import columns
from fastbta.io.tables.cells import is_number, is_time
from fastbta.io.tables.column_profile import ColumnProfile, EndColumns
from fastbta.io.tables.header import Heading
from fastbta.io.tables.readings import Reading, decide
from fastbta.io.tables.table import Row, Table, filled_width

_UNCLEAR = "it is not clear which two columns are the ends of a link"


@dataclass(frozen=True)
class Layout:
    """`value` is the column of weights, or of times. A row has `min_width` to `max_width` cells."""

    heading: Heading
    source: int
    target: int
    value: int | None
    min_width: int
    max_width: int | None
    notices: list[str]

    @property
    def first_line(self) -> int:
        return self.heading.rows[0][0]

    def sampled(self, place: int) -> list[str]:
        return [cells[place] for _, cells in self.heading.rows if len(cells) > place]


def link_rows(table: Table, layout: Layout, first_line: int | None = None) -> Iterator[Row]:
    """The rows below the header, without the repeats of it that joining files leaves."""
    names = layout.heading.names
    rows = table.rows(first_line or layout.first_line)
    return (row for row in rows if row[1] != names) if names else rows


def find_layout(table: Table, heading: Heading, options: ReadOptions) -> Layout:
    """For a table that is known to be an edge list."""
    return decide(list_readings(table, heading, replace(options, format="edgelist")))


def list_readings(table: Table, heading: Heading, options: ReadOptions) -> list[Reading[Layout]]:
    names = heading.names
    rows = [cells for _, cells in heading.rows] + table.further
    profile = ColumnProfile([cells for cells in rows if cells != names], names)
    read = partial(_layout, table, heading, profile)
    plain = Reading("an edge list", {"format": "edgelist"}, partial(read, options, None))
    if (options.source and options.target) or columns.named_ends(names or ()):
        return [plain]

    lists = [] if options.format or options.source else _adjacency_list(heading, profile)
    choices, objection = [EndColumns(0, 1)], ""
    if len(names or ()) > 2 or (not names and table.width > 2):
        choices, objection = profile.likely_ends(is_spaced=table.separator is None)
    if options.weight_name is not None:
        weight = columns.locate("weight", options.weight_name, names, len(names or rows[0]))
        choices = [ends for ends in choices if weight not in ends[:2]] or [EndColumns(0, 1)]
    if options.source or options.target:
        return [plain]
    if len(choices) == 1 and not lists and not objection:
        return [replace(plain, read=partial(read, options, choices[0]))]
    objection = f"line {heading.rows[0][0]}: {_UNCLEAR}{objection}"
    more = {"weight": False} if lists and profile.is_ragged else {}
    return lists + [
        Reading(
            f"links from column {source + 1} to column {target + 1}",
            {"source": source + 1, "target": target + 1, **more},
            objection=objection,
        )
        for source, target, *_ in choices
    ]


def _adjacency_list(heading: Heading, profile: ColumnProfile) -> list[Reading[Layout]]:
    if not profile.may_list_neighbours():
        return []
    usual = filled_width(heading.rows[0][1])
    odd = next((line for line, cells in heading.rows if filled_width(cells) != usual), None)
    objection = "each line seems to hold more than two nodes"
    if odd:
        objection = (
            f"line {heading.rows[0][0]} and line {odd} differ in length: the file is truncated, "
            "or its lines are no single links"
        )
    what = "an adjacency list, with a node and its neighbours on each line"
    header = {"header": True} if heading.names else {}
    return [Reading(what, {"format": "adjlist", **header}, objection=objection)]


def _layout(
    table: Table,
    heading: Heading,
    profile: ColumnProfile,
    options: ReadOptions,
    ends: EndColumns | None,
) -> Layout:
    """`ends` are those that the values show, where neither the user nor the header names any."""
    names, notices = heading.names, list(heading.notices)
    width = table.width if names is None else len(names)
    if width < 2:
        raise at_line(
            heading.rows[0][0],
            "an edge list needs two columns, separated by commas, semicolons, tabs or spaces",
        )
    is_free = names is None and options.source is not None and options.target is not None
    if ends and not names:
        if ends.notice:
            notices.append(warned(ends.notice) if ends.is_unsure else ends.notice)
        if ends[:2] != (0, 1):
            options = replace(options, source=ends.source + 1, target=ends.target + 1)
    source, target, weight, chosen = columns.choose_columns(
        names,
        width,
        options,
        has_index=bool(names and ends and ends.source == 1),
        has_numbers=profile.has_weights,
    )
    if weight is None and not options.ignores_weights:
        weight, said = profile.unnamed_weight(source, target, width)
        chosen += said

    # Rows of differing length, with no header to go by, may be labels with spaces or an
    # adjacency list.
    n_needed = max(source, target, weight or 0) + 1
    is_spaced = table.separator is None
    min_width = width if is_spaced and not is_free else n_needed
    max_width = None if is_free else width
    if is_spaced and any(is_time(cell) and not is_number(cell) for cell in heading.rows[0][1][2:]):
        max_width = width + 1  # a date and its time of day
    return Layout(heading, source, target, weight, min_width, max_width, notices + chosen)

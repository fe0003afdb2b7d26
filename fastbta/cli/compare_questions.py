"""What `fastbta compare` is asked beyond the fingerprints: who differs, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Annotated

import numpy as np

from fastbta import checks
from fastbta.cli import console, destinations
from fastbta.cli.compare_findings import Findings
from fastbta.cli.flags import in_panel
from fastbta.comparison import Comparison
from fastbta.comparison.remarks import Remark, as_text
from fastbta.comparison.result import DEFAULT_PERMUTATIONS, DEFAULT_SPAN
from fastbta.errors import InputError
from fastbta.inference.design import Design, design_of, without_networks
from fastbta.inference.groups import checked_permutations, group_test
from fastbta.inference.subjects import match_ids
from fastbta.io.collection.graphs import Graphs
from fastbta.io.collection.participants import read_participants
from fastbta.io.messages import within

_groups, _series = map(in_panel, ("Groups", "Time series"))


@dataclass(frozen=True)
class Questions:
    """The options of `test_groups` and `change_scores`."""

    participants: Annotated[
        str | None,
        _groups("--participants", "FILE", "A table of the subjects, such as participants.tsv."),
    ] = None
    group: Annotated[
        str | None, _groups("--group", "COLUMN", "Test whether this column's groups differ.")
    ] = None
    blocks: Annotated[
        str | None,
        _groups("--blocks", "COLUMN", "Shuffle only within these: the subject, for paired data."),
    ] = None
    id: Annotated[
        str | None,
        _groups("--id", "COLUMN", "The ids to find in the names. Default: participant_id."),
    ] = None
    permutations: Annotated[
        int, _groups("--permutations", "N", "How many times to shuffle the groups.")
    ] = DEFAULT_PERMUTATIONS
    span: Annotated[
        int | None,
        _series("--span", "N", f"Networks on each side of a change. Default: {DEFAULT_SPAN}."),
    ] = None

    def __post_init__(self) -> None:
        checked_permutations(self.permutations)
        if self.span is not None:
            checks.whole_number("--span", self.span, least=1)
        named = self.participants, self.group, self.blocks, self.id
        is_asked = any(named) or self.permutations != DEFAULT_PERMUTATIONS
        if is_asked and not (self.participants and self.group):
            raise InputError("a test of groups needs both --participants FILE and --group COLUMN")

    def without_table(self, graphs: Graphs) -> Graphs:
        """The table of participants often lies among the networks."""
        if self.participants is None:
            return graphs
        table = destinations.expanded(self.participants)
        paths = {entry.path for entry in graphs._entries}
        same = {path for path in paths if path and destinations.is_same_file(path, table)}
        return graphs[np.array([entry.path not in same for entry in graphs._entries], bool)]

    def design(self, names: Sequence[str], encoding: str | None) -> Design | None:
        """Match the table to the networks, which need not be loaded for it."""
        if self.participants is None or self.group is None:
            return None
        names = list(map(as_text, names))
        with within(self.participants):
            table = read_participants(self.participants, self.group, encoding)
            columns = [table.column(name) for name in (self.group, self.blocks) if name]
            rows, unused = match_ids(names, table.ids(self.id))
            design = design_of(names, *([cells[row] for row in rows] for cells in columns))
        design = design._replace(warnings=(*without_networks(unused), *design.warnings))
        for text in design.warnings:
            console.notice(text, "warning")
        return design

    def answered(self, comparison: Comparison, design: Design | None) -> Findings:
        """The warnings of the answers join the comparison's, and so reach every output."""
        span = self.span or (None if comparison.times is None else DEFAULT_SPAN)
        seed, threads = comparison.regions._provenance.options.seed, comparison._threads
        test = design and group_test(comparison, design, self.permutations, seed, threads)
        doubts = map(Remark, filter(None, [comparison._alignment.doubt]))
        warnings = dict.fromkeys([*(test.warnings if test else ()), *doubts, *comparison.warnings])
        return Findings(replace(comparison, warnings=tuple(warnings)), test, span)

"""What `fastbta compare` is asked beyond the fingerprints: who differs, and when."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated

import numpy as np

from fastbta import checks
from fastbta.cli import destinations
from fastbta.cli.flags import in_panel
from fastbta.comparison import Comparison
from fastbta.comparison.details import tested
from fastbta.comparison.result import DEFAULT_SPAN
from fastbta.display import as_text
from fastbta.errors import InputError
from fastbta.inference.cohort import DEFAULT_PERMUTATIONS, checked_permutations
from fastbta.inference.design import NUMBERS_AS_GROUPS, Design, design_of, without_networks
from fastbta.inference.subjects import match_ids
from fastbta.io.collection.graphs import Graphs
from fastbta.io.collection.participants import read_participants
from fastbta.io.messages import within
from fastbta.notices import Notice, warn
from fastbta.summaries.study import Study

_groups, _series = map(in_panel, ("Groups and trends", "Time series"))


@dataclass(frozen=True)
class Questions:
    """The options of `test_groups`, `test_trend` and `change_scores`."""

    participants: Annotated[
        str | None,
        _groups("--participants", "FILE", "A table of the subjects, such as participants.tsv."),
    ] = None
    group: Annotated[
        str | None, _groups("--group", "COLUMN", "Test whether this column's groups differ.")
    ] = None
    trend: Annotated[
        str | None, _groups("--trend", "COLUMN", "Test for a trend along this column's numbers.")
    ] = None
    covariate: Annotated[
        list[str] | None,
        _groups("--covariate", "COLUMN", "Allow for this column, such as age. May be repeated."),
    ] = None
    subjects: Annotated[
        str | None,
        _groups("--subjects", "COLUMN", "Whose scan each network is. Default: ids that repeat."),
    ] = None
    blocks: Annotated[
        str | None,
        _groups("--blocks", "COLUMN", "Shuffle only within these, such as sites or pairs."),
    ] = None
    id: Annotated[
        str | None,
        _groups("--id", "COLUMN", "The ids to find in the names. Default: participant_id."),
    ] = None
    permutations: Annotated[
        int, _groups("--permutations", "N", "How many times to shuffle the networks.")
    ] = DEFAULT_PERMUTATIONS
    span: Annotated[
        int | None,
        _series("--span", "N", f"Networks on each side of a change. Default: {DEFAULT_SPAN}."),
    ] = None

    def __post_init__(self) -> None:
        checked_permutations(self.permutations)
        if self.span is not None:
            checks.whole_number("--span", self.span, least=1)
        named = self.participants, self.id, *self._columns()
        is_asked = any(named) or self.permutations != DEFAULT_PERMUTATIONS
        if is_asked and not (self.participants and (self.group or self.trend)):
            raise InputError(
                "a test needs both --participants FILE and --group COLUMN or --trend COLUMN"
            )
        if self.group and self.trend:
            raise InputError(
                "give either --group or --trend; to allow for the other, make it a --covariate"
            )

    def _columns(self) -> list[str]:
        """List the columns that the flags name, with the tested one first."""
        named = self.group, self.trend, self.blocks, self.subjects, *(self.covariate or ())
        return [name for name in named if name]

    def without_table(self, graphs: Graphs) -> Graphs:
        """The table of participants often lies among the networks."""
        if self.participants is None:
            return graphs
        table = destinations.expanded(self.participants)
        paths = set(graphs.paths)
        same = {path for path in paths if path and destinations.is_same_file(path, table)}
        return graphs[np.array([path not in same for path in graphs.paths], bool)]

    def design(self, names: Sequence[str], encoding: str | None) -> Design | None:
        """Match the table to the networks, which need not be loaded for it."""
        if self.participants is None:
            return None
        names, columns = list(map(as_text, names)), self._columns()
        with within(self.participants):
            table = read_participants(self.participants, columns[0], encoding)
            id_column = self.id or table.id_column()
            table = table.collapsed(id_column, columns)
            rows, unused = match_ids(names, table.ids(id_column), may_repeat=True)
            table = table._replace(rows=[table.rows[row] for row in rows])
            subjects = table.column(self.subjects) if self.subjects else table.subjects(id_column)
            design = design_of(
                names,
                table.column(columns[0]),
                name=columns[0],
                is_trend=bool(self.trend),
                blocks=table.column(self.blocks) if self.blocks else None,
                covariates={name: table.column(name) for name in self.covariate or ()},
                subjects=subjects if self.subjects or len(set(subjects)) < len(names) else None,
            )
        of_table = (notice.at(self.participants) for notice in table.notices)
        notices = *of_table, *without_networks(unused), *map(self._with_flag, design.notices)
        warn(*notices)
        return design._replace(notices=notices)

    def _with_flag(self, notice: Notice) -> Notice:
        """What is a method in Python is an option here."""
        if notice.kind != NUMBERS_AS_GROUPS:
            return notice
        return Notice(notice.kind, *notice.parts[:-1], {"trend": self.group})

    def answered(self, comparison: Comparison, design: Design | None) -> Study:
        """Put the questions to a comparison."""
        test = design and tested(comparison, design, self.permutations)
        return Study(comparison, test, self.span)

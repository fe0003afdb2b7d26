"""A table about the subjects of a cohort, such as the participants.tsv of BIDS."""

from collections.abc import Sequence
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io.building.spelling import PLACEHOLDERS
from fastbta.io.files.source import PathLike, Source, open_source
from fastbta.io.formats import excel, parquet
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions, listed
from fastbta.io.tables.headings import first_named, key
from fastbta.io.tables.table import Table, filled_width
from fastbta.notices import Notice

# The first column is no default: it may hold row numbers, which would pass for ids.
# For the same reason, nothing ranks the usual headings; only the plain ones are beyond doubt.
PLAIN_ID_COLUMNS = ("network", "participantid")
USUAL_ID_COLUMNS = ("subjectid", "participant", "subject", "id", "name")
SUBJECT_COLUMNS = ("participantid", "subjectid", "subid", "participant", "subject", "id")
SESSION_COLUMNS = ("session", "visit", "timepoint", "wave")
OCCASION_COLUMNS = ("condition", "task", "scan", "run")
MISSING = {"", *PLACEHOLDERS}


class Participants(NamedTuple):
    """Every cell is text as it was written, so ids keep their leading zeros."""

    header: list[str]
    rows: list[list[str]]
    notices: tuple[Notice, ...]

    def column(self, name: str) -> list[str]:
        """The cells under this heading, which may differ in case and punctuation."""
        places = [place for place, it in enumerate(self.header) if it == name]
        places = places or [place for place, it in enumerate(self.header) if key(it) == key(name)]
        if len(places) != 1:
            problem = "several columns are" if places else "no column is"
            raise InputError(f"{problem} called {name!r}; the columns are {', '.join(self.header)}")
        return [row[places[0]] for row in self.rows]

    def id_column(self) -> str:
        """Find the heading of the ids, for a user who names none."""
        place = first_named(self.header, PLAIN_ID_COLUMNS)
        usual = [heading for heading in self.header if key(heading) in USUAL_ID_COLUMNS]
        if place is None and len(usual) != 1:
            raise InputError(
                f"name the column of ids with --id; the columns are {', '.join(self.header)}"
            )
        return usual[0] if place is None else self.header[place]

    def subjects(self, id_column: str) -> list[str]:
        """Find each row's subject. Where the ids name scans, another column may hold it."""
        ids, place = self.column(id_column), first_named(self.header, SUBJECT_COLUMNS)
        if place is None or key(id_column) in SUBJECT_COLUMNS[:-1]:
            return ids
        cells = (row[place] for row in self.rows)
        return [own if it in MISSING else it for it, own in zip(cells, ids, strict=True)]

    def collapsed(self, id_column: str, needed: Sequence[str]) -> "Participants":
        """Keep one row for each id, if its rows agree in all the `needed` columns."""
        ids = self.column(id_column)
        rows = dict(zip(zip(ids, *map(self.column, needed), strict=True), self.rows, strict=True))
        return self._replace(rows=list(rows.values())) if len(rows) == len(set(ids)) else self

    def ids(self, id_column: str) -> list[tuple[str, ...]]:
        """List what a row's network must hold in its name: its id, and any session or run."""
        ids: list[tuple[str, ...]] = [(cell,) for cell in self.column(id_column)]
        for heading in (*SESSION_COLUMNS, *OCCASION_COLUMNS):
            place = first_named(self.header, (f"{heading}id", heading))
            if place is None or len(set(ids)) == len(ids):
                continue
            # The number of a run must not be taken from that of the session.
            word = f"{heading} " * (heading in OCCASION_COLUMNS or len(ids[0]) > 1)
            cells = (word * row[place].isdigit() + row[place] for row in self.rows)
            longer = [(*known, cell) for known, cell in zip(ids, cells, strict=True)]
            ids = longer if len(set(longer)) > len(set(ids)) else ids
        return ids


def read_participants(path: PathLike, column: str, encoding: str | None) -> Participants:
    """Read delimited text, a Parquet file, or the sheet of a workbook that has `column`."""
    source = open_source(path, encoding)
    if not source.is_text:
        source = _table_in(source, column)
    if not source.data.strip():
        raise InputError("it is empty; expected a header, and a row for each subject")
    (_, header), *rows = _rows(source)
    header = header[: filled_width(header)]
    for line, cells in rows:
        if not filled_width(cells) <= len(header) <= len(cells):
            raise at_line(
                line,
                f"it has {len(cells)} cells, but the header has {len(header)}. "
                "Give every column a name, and write n/a where a value is missing.",
            )
    return Participants(header, [cells for _, cells in rows], source.notices)


def _table_in(source: Source, column: str) -> Source:
    if parquet.recognises(source):
        return parquet.as_table(source, ReadOptions(), named_index=True)
    if not excel.recognises(source):
        raise InputError("expected a text, Excel or Parquet table of the subjects")
    sheets = excel.tables(source)
    titles = [
        title
        for title, sheet in sheets.items()
        if len(sheets) == 1 or any(key(column) in map(key, row) for _, row in _rows(sheet)[:1])
    ]
    if not titles:
        raise InputError(f"no sheet has a column called {column!r}")
    if len(titles) > 1:
        raise InputError(
            f"the sheets {listed(titles)} each have a column called {column!r}. "
            "Save the one that you mean as a file of its own."
        )
    return sheets[titles[0]]


def _rows(source: Source) -> list[tuple[int, list[str]]]:
    table = Table(source.data)
    return list(table.rows(table.sample[0][0])) if table.sample else []

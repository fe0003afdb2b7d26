"""A table about the subjects of a cohort, such as the participants.tsv of BIDS."""

from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io.files.source import PathLike, Source, open_source
from fastbta.io.formats import excel, parquet
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions, listed
from fastbta.io.tables.columns import first_named, key
from fastbta.io.tables.table import Table, filled_width

# The first column is no default: it may hold row numbers, which would pass for ids.
# For the same reason, nothing ranks the usual headings; only the plain ones are beyond doubt.
PLAIN_ID_COLUMNS = ("network", "participantid")
USUAL_ID_COLUMNS = ("subjectid", "participant", "subject", "id", "name")
SESSION_COLUMNS = ("sessionid", "session")


class Participants(NamedTuple):
    """Every cell is text as it was written, so ids keep their leading zeros."""

    header: list[str]
    rows: list[list[str]]

    def column(self, name: str) -> list[str]:
        """The cells under this heading, which may differ in case and punctuation."""
        places = [place for place, it in enumerate(self.header) if it == name]
        places = places or [place for place, it in enumerate(self.header) if key(it) == key(name)]
        if len(places) != 1:
            problem = "several columns are" if places else "no column is"
            raise InputError(f"{problem} called {name!r}; the columns are {', '.join(self.header)}")
        return [row[places[0]] for row in self.rows]

    def ids(self, name: str | None) -> list[tuple[str, ...]]:
        """From the column `name`, or the usual one. Where they repeat, with the session."""
        if name is None:
            place = first_named(self.header, PLAIN_ID_COLUMNS)
            usual = [heading for heading in self.header if key(heading) in USUAL_ID_COLUMNS]
            if place is None and len(usual) != 1:
                raise InputError(
                    f"name the column of ids with --id; the columns are {', '.join(self.header)}"
                )
            name = usual[0] if place is None else self.header[place]
        subjects, session = self.column(name), first_named(self.header, SESSION_COLUMNS)
        if session is None or len(set(subjects)) == len(subjects):
            return [(subject,) for subject in subjects]
        return [(subject, row[session]) for subject, row in zip(subjects, self.rows, strict=True)]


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
    return Participants(header, [cells for _, cells in rows])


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

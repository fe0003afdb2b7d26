"""A table about the subjects of a cohort, such as the participants.tsv of BIDS."""

from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io import formats
from fastbta.io.files.source import PathLike, open_source
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.columns import first_named, key
from fastbta.io.tables.table import Table, filled_width

# The first column is no default: it may hold row numbers, which would pass for ids.
ID_COLUMNS = ("network", "participantid", "subjectid", "participant", "subject", "id", "name")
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
            if (place := first_named(self.header, ID_COLUMNS)) is None:
                raise InputError(
                    f"name the column of ids with --id; the columns are {', '.join(self.header)}"
                )
            name = self.header[place]
        subjects, session = self.column(name), first_named(self.header, SESSION_COLUMNS)
        if session is None or len(set(subjects)) == len(subjects):
            return [(subject,) for subject in subjects]
        return [(subject, row[session]) for subject, row in zip(subjects, self.rows, strict=True)]


def read_participants(path: PathLike) -> Participants:
    """Read delimited text, a workbook or a Parquet file, whose first row names the columns."""
    source, options = open_source(path, None), ReadOptions()
    if not source.is_text:
        reader = formats.reader_for(source, options)
        if not hasattr(reader, "as_table"):
            raise InputError("expected a text, Excel or Parquet table of the subjects")
        source = reader.as_table(source, options)
    if not source.data.strip():
        raise InputError("it is empty; expected a header, and a row for each subject")
    table = Table(source.data)
    (_, header), *rows = table.rows(table.sample[0][0])
    header = header[: filled_width(header)]
    for line, cells in rows:
        if not filled_width(cells) <= len(header) <= len(cells):
            raise at_line(
                line,
                f"it has {len(cells)} cells, but the header has {len(header)}. "
                "Give every column a name, and write n/a where a value is missing.",
            )
    return Participants(header, [cells for _, cells in rows])

"""The results of finished networks in a SQLite file, so that a run that was killed can resume.

A result is reused only under the same stamp: a digest of everything that shapes it.
"""

import hashlib
import json
import sqlite3
from collections import Counter
from collections.abc import Callable, Generator, Iterable, Iterator, Mapping
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta._version import __version__
from fastbta.comparison.gathering import as_notice
from fastbta.comparison.jobs import jobs_of_entries
from fastbta.comparison.labels import labels_from_json, labels_of, labels_to_json
from fastbta.comparison.network import Origin, Pipeline, Provenance, Results
from fastbta.comparison.tasks import Outcome, run_jobs
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph.labels import CodedLabels
from fastbta.io.collection.graphs import Entry, Graphs
from fastbta.io.datasets.contents import files_of
from fastbta.io.options import FILE_OPTIONS
from fastbta.io.writers.read_back import sha256_of
from fastbta.io.writers.tables import to_json
from fastbta.notices import Notice, Severity
from fastbta.runtime import progress

FORMAT_VERSION = 6
LONGEST_BLOB = 900_000_000  # SQLite refuses rows of a gigabyte
_TABLE = """profiles (
    name BLOB PRIMARY KEY, stamp TEXT, facts TEXT, measures BLOB, groups BLOB, labels TEXT,
    coordinates BLOB
)"""


class Checkpoint:
    """Ask `find` about each entry in turn, and then `keep` those that had to be analysed.

    `options` is None where they name something that cannot be read twice: nothing is then reused.
    """

    def __init__(
        self, database: sqlite3.Connection, provenance: Provenance, options: str | None
    ) -> None:
        self._database, self._provenance, self._options = database, provenance, options
        self._digest_of, self._first_state = cache(digest_of), cache(_state)
        self._n_seen_in = Counter[Path]()
        self._stamps: dict[int, tuple[str, Path]] = {}
        self.n_outdated = 0

    def find(self, position: int, entry: Entry) -> Results | None:
        """The entry's result from an earlier run, if nothing that shapes it has changed."""
        if entry.path is None or self._options is None:
            return None
        self._first_state(entry.path)
        if (digest := self._digest_of(entry.path)) is None:
            return None
        # The file's name chooses its reader; the entry's name and place tell a file's parts apart.
        self._n_seen_in[entry.path] += 1
        key = digest, entry.path.name, entry.name, self._n_seen_in[entry.path], self._options
        stamp = hashlib.sha256(ascii(key).encode()).hexdigest()
        self._stamps[position] = stamp, entry.path
        query = (
            "SELECT stamp, facts, measures, groups, labels, coordinates FROM profiles WHERE name=?"
        )
        row = self._database.execute(query, (_key(entry.name),)).fetchone()
        if row is None or row[0] != stamp:
            self.n_outdated += row is not None
            return None
        return _restored(entry, self._provenance, *row[1:])

    def keep(self, results: Iterable[tuple[int, Results]]) -> None:
        """Store single networks, by position: all, or, if the process dies meanwhile, none."""
        rows = [
            (_key(result.names[0]), stamp, *stored)
            for position, result in results
            if (stamp := self._valid_stamp(position))
            and sum(map(len, stored := _stored(result))) < LONGEST_BLOB
        ]
        with self._database:
            self._database.executemany("REPLACE INTO profiles VALUES (?, ?, ?, ?, ?, ?, ?)", rows)

    def _valid_stamp(self, position: int) -> str | None:
        """None if the file was written to after its digest was taken."""
        if position not in self._stamps:
            return None
        stamp, path = self._stamps[position]
        return stamp if _state(path) == self._first_state(path) else None


@contextmanager
def open_checkpoint(
    path: Path, pipeline: Pipeline, reading: dict[str, Any]
) -> Iterator[Checkpoint]:
    """A file that is damaged, or of another version, is started afresh: it only saves time."""
    assert pipeline.measures and pipeline.options
    names = tuple(pipeline.measures)
    provenance = Provenance(names, True, pipeline.measuring.applied_to(names), pipeline.options, ())
    options = _options_key(provenance, reading)
    path.parent.mkdir(parents=True, exist_ok=True)
    try:
        if not _is_usable(path):
            path.unlink(missing_ok=True)
        with closing(sqlite3.connect(path, timeout=60)) as database:
            # Its journal makes a commit safe from a kill. Waiting for the disk would be slow.
            database.execute("PRAGMA synchronous = OFF")
            database.execute("PRAGMA journal_mode = TRUNCATE")
            database.execute(f"CREATE TABLE IF NOT EXISTS {_TABLE}")
            database.execute(f"PRAGMA user_version = {FORMAT_VERSION}")
            yield Checkpoint(database, provenance, options)
            database.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error as error:
        raise InputError(f"cannot use {path}: {error}. Delete it, or write elsewhere.") from None


def analyze_remaining(
    graphs: Graphs,
    pipeline: Pipeline,
    checkpoint: Checkpoint | None,
    threads: int | None,
    executor: Any,
    announce: Callable[[str], None],
) -> Generator[tuple[int, Outcome], None, None]:
    """Each network's position and outcome: first those that the checkpoint holds, then the rest.

    A bad network does not end the run. `announce` is told how much of an earlier run is reused.
    """
    finished: set[int] = set()
    if checkpoint:
        with progress.task("Checking for changes", len(graphs)) as advance:
            for position, entry in enumerate(graphs._entries):
                if result := checkpoint.find(position, entry):
                    finished.add(position)
                    yield position, result
                advance(1)
        if finished:
            announce(f"resuming: {len(finished):,} of {len(graphs):,} networks are already done")
        if checkpoint.n_outdated:
            outdated = counted(checkpoint.n_outdated, "network")
            announce(f"redoing {outdated}, because the file or the options changed")
    jobs = {at: job for at, job in enumerate(jobs_of_entries(graphs)) if at not in finished}
    positions = iter(jobs)
    with closing(run_jobs(jobs.values(), len(jobs), pipeline, threads, executor)) as tasks:
        for outcomes in tasks:
            placed = [(next(positions), it) for outcome in outcomes for it in _apart(outcome)]
            if checkpoint:
                checkpoint.keep((at, it) for at, it in placed if isinstance(it, Results))
            yield from placed


def _apart(outcome: Outcome) -> Iterable[Outcome]:
    return outcome.each() if isinstance(outcome, Results) else [outcome]


def _stored(result: Results) -> tuple[str, bytes, bytes, str, bytes]:
    """The columns of one network's row, after its name and stamp."""
    ((labels, coordinates, columns_used, *said, cut),) = result.origins
    numbers = [it.item() for it in (result.n_edges, result.explained, result.margins)]
    notices = [list(map(_as_record, texts)) for texts in said]
    facts = json.dumps([result.directed, *numbers, columns_used, cut, *notices], default=str)
    groups = result.groups.astype("<i8", copy=False).tobytes()
    # A window's codes are found again more quickly than its names are stored.
    names = "" if isinstance(labels, CodedLabels) else labels_to_json(labels)
    return facts, _as_bytes(result.values), groups, names, _as_bytes(coordinates)


def _restored(entry: Entry, provenance: Provenance, *stored: Any) -> Results:
    facts, measures, group_bytes, labels, places = stored
    directed, n_edges, explained, margin, columns_used, cut, *said = json.loads(facts)
    groups = np.frombuffer(group_bytes, "<i8")
    values = np.frombuffer(measures, "<f8").reshape(len(groups), -1)
    places = np.frombuffer(places, "<f8").reshape(len(groups), -1) if places else None
    notices, warnings = (tuple(map(_from_record, records)) for records in said)
    columns_used, cut = (tuple(map(tuple, pairs)) for pairs in (columns_used, cut))
    labels = labels_from_json(labels) if labels else labels_of(entry.load())
    origin = Origin(labels, places, columns_used, notices, warnings, cut)
    found = values, groups, np.array([explained]), np.array([margin])
    sizes = np.array([len(groups)]), np.array([n_edges])
    return Results(provenance, directed, *found, [entry.name], *sizes, [origin])


def _as_record(text: str) -> list[Any]:
    """A remedy becomes a list of options, each a list of its name and any value."""
    notice = as_notice(text)
    parts = (
        part
        if isinstance(part, str)
        else [[name] if value is ... else [name, value] for name, value in part.items()]
        for part in notice.parts
    )
    return [notice.kind, notice.severity, *parts]


def _from_record(record: list[Any]) -> Notice:
    kind, severity, *stored = record
    parts = (
        part if isinstance(part, str) else {it[0]: it[1] if it[1:] else ... for it in part}
        for part in stored
    )
    return Notice(kind, *parts, severity=Severity(severity))


def _options_key(provenance: Provenance, reading: Mapping[str, Any]) -> str | None:
    files = {option: Path(reading[option]) for option in FILE_OPTIONS if option in reading}
    contents = {option: (path.name, digest_of(path)) for option, path in files.items()}
    if any(digest is None for _, digest in contents.values()):
        return None
    steps = provenance.measures, provenance.measuring.to_dict(), provenance.options.to_dict()
    return to_json([__version__, steps, provenance.measuring.cc2_stream, {**reading, **contents}])


def digest_of(path: Path) -> str | None:
    """Of a file, with the others of its data set. None for what cannot be read twice."""
    try:
        files = files_of(path.expanduser())
        return " ".join(map(sha256_of, files)) if all(map(Path.is_file, files)) else None
    except (OSError, ValueError, RuntimeError):
        return None


def _state(path: Path) -> tuple[int, int] | None:
    try:
        status = path.expanduser().stat()
    except (OSError, ValueError, RuntimeError):
        return None
    return status.st_mtime_ns, status.st_size


def _is_usable(path: Path) -> bool:
    try:
        with closing(sqlite3.connect(path, timeout=60)) as database:
            (version,) = database.execute("PRAGMA user_version").fetchone()
            (health,) = database.execute("PRAGMA quick_check(1)").fetchone()
    except sqlite3.OperationalError:  # locked or out of reach, but not known to be damaged
        raise
    except sqlite3.DatabaseError:
        return False
    return version in (0, FORMAT_VERSION) and health == "ok"


def _as_bytes(values: NDArray[np.float64] | None) -> bytes:
    return b"" if values is None else values.astype("<f8", copy=False).tobytes()


def _key(name: str) -> bytes:
    """A file's name need not be valid text."""
    return name.encode(errors="surrogatepass")

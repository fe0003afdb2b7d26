"""The profiles of finished networks in a SQLite file, so that a run that was killed can resume.

A profile is reused only if the file's content, the options and fastbta's version are the same.
"""

import hashlib
import json
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from fastbta._version import __version__
from fastbta.comparison.profile import Method, Profile
from fastbta.comparison.recipe import Recipe
from fastbta.errors import InputError
from fastbta.io.collection import Entry
from fastbta.io.tables import to_json

FORMAT_VERSION = 1
LONGEST_BLOB = 900_000_000  # SQLite refuses rows of a gigabyte
_FACTS = ("n_edges", "directed", "notices", "explained", "margin")
_TABLE = "profiles (name BLOB PRIMARY KEY, stamp TEXT, facts TEXT, measures BLOB, groups BLOB)"


class Ledger:
    """Ask `find` about each entry first, and then `keep` those that had to be profiled."""

    def __init__(self, database: sqlite3.Connection, method: Method, options: str) -> None:
        self._database, self._method, self._options = database, method, options
        self._digest_of = cache(digest_of)
        self._stamps: dict[str, str] = {}
        self.n_outdated = 0

    def find(self, entry: Entry) -> Profile | None:
        """The entry's profile from an earlier run, if nothing that shapes it has changed."""
        if entry.path is None or (digest := self._digest_of(entry.path)) is None:
            return None
        stamp = hashlib.sha256(ascii((digest, entry.path.name, self._options)).encode()).hexdigest()
        self._stamps[entry.name] = stamp
        query = "SELECT stamp, facts, measures, groups FROM profiles WHERE name = ?"
        row = self._database.execute(query, (_key(entry.name),)).fetchone()
        if row is None or row[0] != stamp:
            self.n_outdated += row is not None
            return None
        n_edges, directed, notices, explained, margin = json.loads(row[1])
        groups = np.frombuffer(row[3], "<i8")
        values = np.frombuffer(row[2], "<f8").reshape(len(groups), -1)
        facts = entry.name, n_edges, directed, tuple(notices)
        return Profile(*facts, values, groups, self._method, explained, margin)

    def keep(self, profiles: Iterable[Profile]) -> None:
        """Store all of them or, if the process dies meanwhile, none."""
        rows = [
            (
                _key(profile.name),
                self._stamps[profile.name],
                json.dumps([getattr(profile, fact) for fact in _FACTS]),
                profile.values.astype("<f8", copy=False).tobytes(),
                profile.groups.astype("<i8", copy=False).tobytes(),
            )
            for profile in profiles
            if profile.name in self._stamps
            and profile.values.nbytes + profile.groups.nbytes < LONGEST_BLOB
        ]
        with self._database:
            self._database.executemany("REPLACE INTO profiles VALUES (?, ?, ?, ?, ?)", rows)


@contextmanager
def open_ledger(path: Path, recipe: Recipe, reading: dict[str, Any]) -> Iterator[Ledger]:
    """A file that is damaged, or of another version, is started afresh: it only saves time."""
    assert recipe.measures and recipe.options
    names = tuple(recipe.measures)
    method = Method(names, True, recipe.cc2_sample if "cc2" in names else None, recipe.options)
    places = reading.get("coordinates") and digest_of(Path(reading["coordinates"]))
    options = to_json([__version__, method[:3], method.options.to_dict(), reading, places])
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
            yield Ledger(database, method, options)
            database.execute("PRAGMA journal_mode = DELETE")
    except sqlite3.Error as error:
        raise InputError(f"cannot use {path}: {error}. Delete it, or write elsewhere.") from None


def digest_of(path: Path) -> str | None:
    """Of a file, with its partner if it is a TUDataset's. None for what cannot be read twice."""
    try:
        files = [path.expanduser()]
        if path.name.endswith("_A.txt"):
            partner = f"{path.name.removesuffix('A.txt')}graph_indicator.txt"
            files += filter(Path.exists, [files[0].with_name(partner)])
        return " ".join(map(_sha256, files)) if all(map(Path.is_file, files)) else None
    except (OSError, ValueError, RuntimeError):
        return None


def _sha256(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()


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


def _key(name: str) -> bytes:
    """A file's name need not be valid text."""
    return name.encode(errors="surrogatepass")

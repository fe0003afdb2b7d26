"""What a summary is made of. Columns hold values, which only a renderer turns into text."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Literal, NamedTuple

from fastbta.measures.built_in import MEASURES
from fastbta.notices import Notice, Severity
from fastbta.summaries.labels import LONGEST_LABEL, printable, shortened
from fastbta.summaries.wording import figure, p_text, percent

MOST_DESCRIBED = 200
NO_OWN_COLOUR = 999  # a number beyond every palette
NO_MEANING = "the non-outliers, which resemble the regular nodes more than any motif"

Kind = Literal["count", "figure", "score", "share", "p", "word", "label", "labels", "description"]

_NUMBERS: dict[Kind, Callable[[float], str]] = {
    "count": "{:,.0f}".format,
    "figure": figure,
    "score": lambda score: "" if math.isnan(score) else f"{score:.3f}",
    "share": percent,
    "p": p_text,
}


class Room(NamedTuple):
    """How much an output holds: rows of a table and of a ranking, and columns of one kind.

    Where the reader `can_sort`, one table stands for several rankings.
    """

    rows: int
    ranked: int
    columns: int
    can_sort: bool


SCREEN = Room(rows=10, ranked=5, columns=6, can_sort=False)
PAGE = Room(rows=2000, ranked=200, columns=12, can_sort=True)


class Swatches(NamedTuple):
    """For each row, the number of its colour among those of motifs or of groups of networks."""

    palette: Literal["motif", "cohort"]
    numbers: Any


class Column(NamedTuple):
    """One value for each row: a number, a word, the user's label, several, or a `Description`.

    The terminal leaves out a column that `is_detail`.
    """

    heading: str
    values: Any
    kind: Kind
    meaning: str = ""
    swatches: Swatches | None = None
    is_detail: bool = False

    @property
    def is_numeric(self) -> bool:
        return self.kind in _NUMBERS

    def at(self, rows: Any) -> "Column":
        """Pick rows of a column that holds an array."""
        swatches = self.swatches and self.swatches._replace(numbers=self.swatches.numbers[rows])
        return self._replace(values=self.values[rows], swatches=swatches)

    def texts(self, longest: int = LONGEST_LABEL, gap: str = "…") -> list[str]:
        """Word the values. Only labels are shortened."""
        if self.kind == "label":
            return shortened(self.values, longest, gap)
        return list(map(_NUMBERS.get(self.kind, printable), self.values))


class Section(NamedTuple):
    """A table with the first of `n_rows` rows, and the `sentences` that go with it.

    The rest is for pages. `explanation` and `terms` help a new reader. Each row selects the node or
    network that `targets` holds for it, and the table can be narrowed to each of the `subsets`,
    which list their targets in order.
    """

    title: str
    columns: Sequence[Column] = ()
    n_rows: int = 0
    sentences: Sequence[str] = ()
    explanation: str = ""
    terms: Mapping[str, str] = {}
    selects: Literal["node", "network"] | None = None
    targets: Sequence[int] = ()
    subsets: Mapping[str, Sequence[int]] = {}

    @property
    def n_shown(self) -> int:
        return len(self.columns[0].values) if self.columns else 0

    @property
    def glossary(self) -> dict[str, str]:
        """Say what the headings and the terms mean."""
        meanings = {column.heading: column.meaning for column in self.columns} | dict(self.terms)
        return {term: meaning for term, meaning in meanings.items() if meaning}


class Summary(NamedTuple):
    """All that is said about a result.

    `headline` gives its size, and `answer` what was found, in two or three sentences. `steps` says
    how, under the name of the option that steers each step. `warnings` are the result's own, and
    `notices` those of reading its input. `options` would repeat it.
    """

    title: str
    headline: str
    answer: Sequence[str]
    steps: Mapping[str, Sequence[str]]
    warnings: Sequence[Notice]
    notices: Sequence[Notice]
    options: Mapping[str, Any]
    sections: Sequence[Section] = ()

    def of_severity(self, *severities: Severity) -> Iterator[Notice]:
        """Go through the warnings and notices of these severities, each once."""
        return (
            it for it in dict.fromkeys([*self.warnings, *self.notices]) if it.severity in severities
        )


def option_advised(notice: Notice) -> str:
    """Name the option that a notice advises, which ties it to a step and to a panel."""
    return next((name for remedy in notice.remedies for name in remedy), "")


def measure_meanings(measures: Sequence[str], own: Sequence[str] | None) -> dict[str, str]:
    """Give a few words on each measure but the caller's `own`, which may bear built-in names."""
    known = MEASURES.keys() - set(own or ())
    return {name: MEASURES[name].meaning if name in known else "" for name in measures}


def cited_terms(descriptions: Column, meanings: Mapping[str, str]) -> dict[str, str]:
    """Explain the measures that some descriptions cite, as in "K +2.9 sd"."""
    cited = {trait.measure for each in descriptions.values for trait in each.traits}
    terms = {name: meaning for name, meaning in meanings.items() if name in cited}
    return terms | {"sd": "standard deviations from the mean"} if cited else {}


def input_columns(columns_used: Mapping[str, object]) -> dict[str, list[str]]:
    """Word the step of reading a table, if one was read.

    >>> input_columns({"source": "from", "target": 2})
    {'source': ["Columns used: source 'from', target 2."]}
    """
    used = ", ".join(f"{role} {column!r}" for role, column in columns_used.items())
    return {"source": [f"Columns used: {used}."]} if used else {}

"""What a page says beside its charts, as plain data: its heading, tables and their columns."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from functools import partial
from typing import Any, Literal, NamedTuple

from fastbta.display import counted
from fastbta.viz.text import figure, percent, printable

MOST_ROWS = 2000
MOST_NOTABLE = 200
MOST_DESCRIBED = 200
LONGEST_CELL = 120
LONGEST_UNWRAPPED = 16
LONGEST_REMARK = 1000

_CITED_MEASURE = re.compile(r"(\w+)\s[+-][\d.]+\ssd")


class Summary(NamedTuple):
    """A title, figures by what they count, and anything that the reader should know."""

    title: str
    facts: Mapping[str, str]
    warnings: Sequence[str]
    notices: Sequence[str]
    options: str


class Column(NamedTuple):
    """The page's style sheet sets each `kind` in its own way."""

    heading: str
    texts: Sequence[str]
    kind: Literal["short", "number", "label", "prose"] = "short"
    colours: Sequence[str] = ()
    meaning: str = ""


class Table(NamedTuple):
    """`nodes` or `networks` holds what a click on each row selects.

    `terms` explains words in the cells.
    """

    title: str
    columns: Sequence[Column]
    note: str = ""
    nodes: Sequence[int] = ()
    terms: Mapping[str, str] = {}
    networks: Sequence[int] = ()

    @property
    def glossary(self) -> dict[str, str]:
        """What the headings and the terms mean."""
        headings = {column.heading: column.meaning for column in self.columns if column.meaning}
        return {term: meaning for term, meaning in {**headings, **self.terms}.items() if meaning}


def sentences(remarks: Iterable[str]) -> list[str]:
    """Warnings or notices, each once."""
    return [printable(text, LONGEST_REMARK) for text in dict.fromkeys(remarks)]


def other_seed(seed: int, cc2_seed: int | None) -> str:
    return "" if cc2_seed in (None, seed) else f" (cc2 was sampled with seed={cc2_seed})"


def terms_in(descriptions: Column, meanings: Mapping[str, str]) -> dict[str, str]:
    """Those of `meanings` that are cited, as in "K +2.9 sd"."""
    cited = set(_CITED_MEASURE.findall(" ".join(descriptions.texts)))
    terms = {name: meaning for name, meaning in meanings.items() if name in cited}
    return terms | {"sd": "standard deviations from the mean"} if cited else {}


def counted_facts(**numbers: int) -> dict[str, str]:
    """The figure for each counted noun: {"singular nodes": "1,024"}."""
    phrases = (counted(count, noun.replace("_", " ")) for noun, count in numbers.items())
    return {noun: figure for figure, noun in (phrase.split(" ", 1) for phrase in phrases)}


def as_keywords(options: Mapping[str, Any]) -> str:
    """Those that are set, as Python's keywords."""
    return ", ".join(f"{name}={value!r}" for name, value in options.items() if value is not None)


def cut_short(which: str, n_shown: int, n_all: int) -> str:
    if n_shown == n_all:
        return ""
    return f"The {which} {n_shown:,} of {n_all:,}. The exported tables hold them all."


def words(heading: str, values: Any) -> Column:
    """Only long ones wrap."""
    texts = [printable(value, LONGEST_CELL) for value in values]
    return Column(
        heading, texts, "label" if any(len(it) > LONGEST_UNWRAPPED for it in texts) else "short"
    )


def prose(heading: str, texts: Sequence[str]) -> Column:
    """No line breaks inside a figure such as "K +2.9 sd"."""
    unbroken = partial(
        _CITED_MEASURE.sub, lambda figure: figure[0].replace(" ", "\N{NO-BREAK SPACE}")
    )
    return Column(heading, [unbroken(printable(text, 300)) for text in texts], "prose")


def counts(heading: str, values: Any) -> Column:
    return Column(heading, [f"{value:,}" for value in values], "number")


def figures(heading: str, values: Any, meaning: str = "") -> Column:
    return Column(heading, [figure(value, 4) for value in values], "number", meaning=meaning)


def scores(heading: str, values: Any, meaning: str = "") -> Column:
    texts = ["" if math.isnan(value) else f"{value:.3f}" for value in values]
    return Column(heading, texts, "number", meaning=meaning)


def shares(heading: str, values: Any) -> Column:
    return Column(heading, [percent(value) for value in values], "number")

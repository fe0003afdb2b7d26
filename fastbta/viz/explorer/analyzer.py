"""The explorer without its page: one network, the measures known so far, and results on demand."""

from collections.abc import Mapping
from functools import cached_property
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, Options, analyze
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import compare
from fastbta.graph import Graph
from fastbta.immutable import read_only
from fastbta.io.writers.results import record_of
from fastbta.measures import DEFAULT_MEASURES, Features, node_features
from fastbta.measures.selection import MeasureOptions, select

MOST_MATCHES = 8
_DEFAULTS = {"measures": DEFAULT_MEASURES, **MeasureOptions().to_dict(), **Options().to_dict()}


class Settings(NamedTuple):
    """What the controls set. `join` is None for the default threshold."""

    measures: tuple[str, ...]
    options: Options
    join: float | None = None


class View(NamedTuple):
    """The result of some settings, and the Python that gives it."""

    settings: Settings
    analysis: Analysis
    regions: OwnRegions
    code: str
    reading: Mapping[str, Any]


class Analyzer:
    """No measure is computed twice.

    `origin` is the Python expression that gives `graph`, and `reading` the options in it.
    """

    def __init__(
        self,
        graph: Graph,
        origin: str,
        *,
        reading: Mapping[str, Any] | None = None,
        threads: int | None = None,
        **measuring: Any,
    ) -> None:
        self.graph = graph
        self._origin, self._measuring = origin, MeasureOptions(**measuring)
        self._reading, self._threads = reading or {}, threads
        self._known: dict[str, NDArray[np.float64]] = {}

    def view(self, settings: Settings, previous: View | None = None) -> View:
        """Run the workflow. If only `join` differs from `previous`, its analysis is kept."""
        if previous and previous.settings._replace(join=settings.join) == settings:
            analysis = previous.analysis
        else:
            features = self._features(settings.measures)
            analysis = analyze(features, threads=self._threads, **settings.options.to_dict())
        if settings.join is None:
            regions = analysis._regions
        else:
            alone = compare([analysis], join=settings.join, threads=self._threads)
            regions = OwnRegions(alone.regions.names, alone.regions.centres, alone.fingerprints[0])
        return View(settings, analysis, regions, self._code(analysis, settings.join), self._reading)

    def find(self, text: str) -> list[int]:
        """A few nodes whose label holds `text` in any case, with the closest matches first."""
        wanted = text.strip().casefold()
        if not wanted:
            return []
        labels = self._folded_labels
        equal = [node for node, label in enumerate(labels) if label == wanted]
        equal.sort(key=lambda node: str(self.graph.labels[node]) != text)
        holding = (node for node, label in enumerate(labels) if wanted in label and label != wanted)
        return [*equal, *islice(holding, MOST_MATCHES)][:MOST_MATCHES]

    @cached_property
    def _folded_labels(self) -> list[str]:
        return [str(label).strip().casefold() for label in self.graph.labels.tolist()]

    def _features(self, measures: tuple[str, ...]) -> Features:
        if missing := [name for name in select(measures) if name not in self._known]:
            found = node_features(
                self.graph, measures=missing, threads=self._threads, **self._measuring.to_dict()
            )
            self._known.update({name: found[name] for name in missing})
        values = read_only(np.column_stack([self._known[name] for name in measures]))
        nodes = read_only(np.arange(self.graph.n_nodes, dtype=np.uint32))
        return Features(values, measures, self.graph, nodes, self._measuring.applied_to(measures))

    def _code(self, analysis: Analysis, join: float | None) -> str:
        options = record_of(analysis)["options"]
        changed = {name: value for name, value in options.items() if value != _DEFAULTS[name]}
        joined = f"{call('compare', '[analysis]', {'join': join})}.fingerprints[0]"
        return (
            "import fastbta\n\n"
            f"graph = {self._origin}\n"
            f"analysis = {call('analyze', 'graph', changed)}\n"
            f"fingerprint = {'analysis.fingerprint' if join is None else joined}\n"
        )


def call(function: str, first: str, keywords: Mapping[str, Any]) -> str:
    """The source of a call to one of fastbta's functions.

    >>> call("analyze", "graph", {"rule": "ratio"})
    "fastbta.analyze(graph, rule='ratio')"
    """
    arguments = [first, *(f"{name}={value!r}" for name, value in keywords.items())]
    return f"fastbta.{function}({', '.join(arguments)})"

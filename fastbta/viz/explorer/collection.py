"""The explorer of a cohort or a series, without its page: all compared, and one on show."""

from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import lru_cache
from typing import Any, NamedTuple

import numpy as np

from fastbta.comparison import Comparison, compare
from fastbta.comparison.details import code_of
from fastbta.comparison.jobs import read_paths
from fastbta.comparison.pool import Pooling
from fastbta.errors import InputError
from fastbta.io.collection.graphs import Graphs
from fastbta.io.collection.windows import Windows
from fastbta.measures.selection import MeasureOptions
from fastbta.notices import redirected
from fastbta.summaries.study import Study
from fastbta.viz.explorer.analyzer import (
    MOST_NETWORKS_KEPT,
    Analyzer,
    Origin,
    Settings,
    View,
    call,
    changed_options,
    further_code,
)


class Files(NamedTuple):
    """The whole `paths` that were named, and how they were read, as in an `Origin`.

    Those named in `left_out` cannot be read, or are no networks, like the table of participants.
    """

    paths: list[str]
    origin: Origin
    left_out: tuple[str, ...] = ()

    def read(self, reading: Mapping[str, Any]) -> Graphs:
        graphs = read_paths(self.paths, **reading)
        return graphs[np.array([name not in self.left_out for name in graphs.names], bool)]

    def code(self, reading: Mapping[str, Any], graphs: Graphs) -> str:
        keywords, paths = {**reading, **self.origin.whole_paths}, self.paths
        if isinstance(graphs, Windows):
            return f"graphs = {call('read_windows', repr(paths[0]), keywords)}\n"
        if len(paths) > 1 and len(paths) != len(graphs) + len(self.left_out):
            each = call("read_graphs", "path", keywords)
            kept = f" if name not in {self.left_out!r}" if self.left_out else ""
            return (
                f"parts = [{each} for path in {paths!r}]\n"
                f"graphs = [it[at] for it in parts for at, name in enumerate(it.names){kept}]\n"
            )
        code = f"graphs = {call('read_graphs', repr(paths if paths[1:] else paths[0]), keywords)}\n"
        if self.left_out:
            code += f"graphs = graphs[[name not in {self.left_out!r} for name in graphs.names]]\n"
        return code


class Collection:
    """Gives the view of any settings, as an `Analyzer` does. A step compares nothing again.

    `answer` puts the user's questions to a comparison.
    """

    def __init__(
        self,
        graphs: Graphs,
        files: Files,
        pooling: Pooling,
        answer: Callable[[Comparison], Study],
        *,
        threads: int | None = None,
        **measuring: Any,
    ) -> None:
        self._given, self._files, self._pooling, self._answer = graphs, files, pooling, answer
        self._threads, self._measuring = threads, MeasureOptions(**measuring)
        self._graphs = lru_cache(MOST_NETWORKS_KEPT)(self._read)
        self._comparison = lru_cache(MOST_NETWORKS_KEPT)(self._compare)
        self._studied = lru_cache(MOST_NETWORKS_KEPT)(self._study)
        self._analyzer = lru_cache(MOST_NETWORKS_KEPT)(self._load)

    @property
    def can_cut(self) -> bool:
        """Whether the weakest links can be dropped. That takes files that can be read again."""
        paths = set(self._given.paths)
        are_files = all(path and path.is_file() for path in paths)
        is_weighted = self._analyzer(self._given, 0).graph.weights is not None
        return is_weighted and are_files and not isinstance(self._given, Windows)

    def view(self, settings: Settings, previous: View | None = None) -> View:
        """Compare all networks, and analyse the one on show as it was analysed among them."""
        position, options = settings.network, settings.options
        if not 0 <= position < len(self._given):
            raise InputError(f"there are only {len(self._given):,} networks")
        study = self._studied(settings._replace(network=0, plane=None, further=()))
        comparison = study.comparison
        if options.w is not None:  # a comparison gives a small network as many as it can have
            options = replace(options, w=int(comparison.w[position]))
        if options.k is not None:
            options = replace(options, k=int(comparison.k[position]) or None)
        graphs = self._graphs(settings.threshold, settings.density)
        own = self._analyzer(graphs, position).view(
            Settings(settings.measures, options, plane=settings.plane, further=settings.further)
        )
        reading = self._files.origin.reading_with(settings.threshold, settings.density)
        code = self._code(self._files.code(reading, graphs), settings, own.settings, study)
        code += further_code(own.analysis, settings.further, f"graphs[{position}]")
        return View(settings, own.findings, own.regions, code, reading, study)

    def _read(self, threshold: float | None, density: float | None) -> Graphs:
        reading = self._files.origin.reading_with(threshold, density)
        if reading == self._files.origin.reading:
            return self._given
        graphs = self._files.read(reading)
        if graphs.names != self._given.names:
            raise InputError("the files have changed; start the explorer again")
        return graphs

    def _load(self, graphs: Graphs, position: int) -> Analyzer:
        with redirected(lambda _: None):  # the comparison has them
            graph = graphs[position]
        return Analyzer(graph, Origin(None), threads=self._threads, **self._measuring.to_dict())

    def _compare(self, settings: Settings) -> Comparison:
        graphs = self._graphs(settings.threshold, settings.density)
        keywords = self._keywords(settings) | self._pooling.changed()
        return compare(graphs, threads=self._threads, **keywords)

    def _study(self, settings: Settings) -> Study:
        """Compare and answer the questions. Other regions need no new measures."""
        comparison = self._comparison(settings._replace(join=None, scaling=None))
        if (pooling := self._pooling_for(settings)) != self._pooling:
            comparison = comparison.refit(threads=self._threads, **pooling.to_dict())
        return self._answer(comparison)

    def _pooling_for(self, settings: Settings) -> Pooling:
        return replace(
            self._pooling,
            join=settings.join,
            n_regions=self._pooling.n_regions if settings.join is None else None,
            scaling=settings.scaling or self._pooling.scaling,
        )

    def _keywords(self, settings: Settings) -> dict[str, Any]:
        options = self._measuring.to_dict() | settings.options.to_dict()
        return changed_options({"measures": settings.measures, **options})

    def _code(self, reading: str, settings: Settings, own: Settings, study: Study) -> str:
        keywords = self._keywords(settings) | self._pooling_for(settings).changed()
        lines = [f"comparison = {call('compare', 'graphs', keywords)}"]
        if study.test:
            lines.append(f"test = comparison.{code_of(study.test)}")
        if study.is_series:
            lines.append(f"changes = comparison.change_scores(span={study.change_span})")
        shown = call("analyze", f"graphs[{settings.network}]", self._keywords(own))
        return "\n".join([f"import fastbta\n\n{reading}".rstrip(), *lines, f"analysis = {shown}\n"])

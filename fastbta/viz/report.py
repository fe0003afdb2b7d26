"""The report: one HTML file that holds its scripts and data."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.inference.results import GroupTest, TrendTest
from fastbta.io.options import ReadOptions
from fastbta.notices import Spelling, as_keywords
from fastbta.storage.atomic import atomic
from fastbta.summaries import network
from fastbta.summaries.comparison import comparison_summary
from fastbta.summaries.labels import clipped
from fastbta.summaries.node_results import NodeResult, node_results
from fastbta.summaries.sections import PAGE, Section, Summary
from fastbta.summaries.series import WHO_IS_SINGULAR
from fastbta.summaries.study import Study
from fastbta.viz import overview
from fastbta.viz.layers import Dots, Panel
from fastbta.viz.node_cards import NodeCards
from fastbta.viz.pages import TEMPLATES, chart_heights, network_places, words_of

MOST_SEARCHABLE = 10_000


class Style(NamedTuple):
    """How a report was asked for: the plane to draw, the options of reading, and their spelling."""

    plane: str | None = None
    reading: Mapping[str, Any] = {}
    spelling: Spelling = as_keywords


def write_report(
    result: Analysis | Comparison,
    path: str | os.PathLike[str],
    *,
    include: Any = (),
    plane: str | None = None,
    test: GroupTest | TrendTest | None = None,
    span: int | None = None,
) -> None:
    """Write one HTML page with the charts and tables of a result.

    The page holds its scripts and data, so it opens offline.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    path : str or path-like
        The file to write. It is written whole or not at all.
    include : Stability, Significance, mapping or a sequence of them, optional
        Further results about the nodes of an analysis. A mapping gives names to arrays that hold
        a number for each node. Each result adds columns and rows to the table of nodes.
    plane : str, optional
        The coordinates in which to draw the nodes, as in `plot_network`.
    test : GroupTest or TrendTest, optional
        The result of the comparison's `test_groups` or `test_trend`, to show with the networks.
    span : int, optional
        The span of the change score. With it, networks that have no times count as a series.

    Examples
    --------
    >>> import fastbta, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "karate.html")
    ...     write_report(fastbta.analyze(fastbta.examples.karate()), path)
    ...     "The rarest is node 17" in path.read_text("utf-8")
    True
    """
    overview.check_result(result, Analysis, Comparison)
    with atomic(path) as file:
        if isinstance(result, Analysis):
            overview.check_no_questions(test, span)
            file.write(network_report(result, node_results(result, include), Style(plane)))
        elif not isinstance(include, tuple | list) or include:
            raise InputError(
                "include applies to the report of one network; a comparison takes test= and span="
            )
        else:
            file.write(comparison_report(Study(result, test, span), Style(plane)))


def comparison_report(study: Study, style: Style) -> bytes:
    """Make the page for a cohort or a series. Who is singular stands under the chart of that."""
    summary = comparison_summary(study, PAGE)
    content = overview.comparison_overview(study, style.plane)
    who = next((it for it in summary.sections if it.title.startswith(WHO_IS_SINGULAR)), None)
    under, rest = {"nodes": who} if who else {}, [it for it in summary.sections if it is not who]
    return _page(summary._replace(sections=rest), content, under, style)


def network_report(
    analysis: Analysis,
    results: Sequence[NodeResult],
    style: Style,
    regions: OwnRegions | None = None,
    join: float | None = None,
) -> bytes:
    """Make the page for one network, with its own regions or with those joined at `join`."""
    panels = overview.network_panels(analysis, regions, style.plane)
    summary, table = (
        network.network_summary(analysis, results),
        network.node_table(analysis, results, PAGE),
    )
    sections = [network.motif_table(analysis, PAGE)] if analysis.k else []
    sections.append(network.fingerprint_table(analysis, PAGE, regions))
    cards = NodeCards(analysis, panels, results)
    return _page(
        summary._replace(sections=sections, options={**summary.options, "join": join}),
        overview.Overview(panels, [[name for name in panels if name != "network"]]),
        {"network": table},
        style,
        cards=cards.packed(_selectable(analysis, panels.values(), table)),
        labels=cards.packed_labels(),
        n_nodes=len(analysis.groups),
    )


def _selectable(analysis: Analysis, panels: Collection[Panel], table: Section) -> NDArray[np.int64]:
    """List the nodes with a row, those with a dot, and further singular ones; the rarest first."""
    dotted = [
        int(node)
        for panel in panels
        for layer in panel.layers
        if isinstance(layer, Dots) and layer.nodes is not None
        for node in layer.nodes
    ]
    nodes = [
        overview.rarest(analysis),
        *table.targets,
        *sorted(dotted, key=analysis.probability.item),
        *analysis.singular[:MOST_SEARCHABLE],
    ]
    return np.fromiter(dict.fromkeys(nodes), np.int64)


def _set(options: Mapping[str, Any]) -> dict[str, Any]:
    """Leave out the options that are not set. Only one of reading can be set to False."""
    return {
        name: value
        for name, value in options.items()
        if value is not None and (value is not False or hasattr(ReadOptions, name))
    }


def _page(
    summary: Summary,
    content: overview.Overview,
    under: Mapping[str, Section],
    style: Style,
    **network_parts: Any,
) -> bytes:
    from bokeh.core.types import ID
    from bokeh.embed import json_item
    from bokeh.resources import Resources

    from fastbta.viz.bokeh_backend import BokehChart

    heights = chart_heights(content.rows)
    charts = [
        json_item(BokehChart(panel, name=name, height=heights[name]).figure, ID(name))
        for name, panel in content.panels.items()
    ]
    scripts = Resources(mode="inline", components=["bokeh"], log_level=None).js_raw
    page = TEMPLATES.get_template("report.html").render(
        title=clipped(summary.title, 80),
        words=words_of(summary, content.panels, style.spelling),
        spelling=style.spelling,
        options=style.spelling(_set(summary.options)),
        reading=style.spelling(_set(style.reading)),
        panels=content.panels,
        rows=content.rows,
        legend=content.legend,
        network_places=network_places(content.panels),
        sections=summary.sections,
        under=under,
        charts=charts,
        bokeh_scripts=scripts,
        **network_parts,
    )
    return page.encode(errors="backslashreplace")

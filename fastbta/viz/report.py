"""The report: one HTML file that holds its scripts and data."""

import os
from collections.abc import Collection, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.errors import InputError
from fastbta.inference.results import GroupTest
from fastbta.storage.atomic import atomic
from fastbta.viz import overview, summary
from fastbta.viz.comparison_summary import comparison_summary, comparison_tables
from fastbta.viz.layers import Dots, Panel
from fastbta.viz.node_cards import NodeCards
from fastbta.viz.node_results import NodeResult, node_results
from fastbta.viz.pages import TEMPLATES, chart_heights, network_places
from fastbta.viz.study import Study
from fastbta.viz.tables import Summary, Table, as_keywords

MOST_SEARCHABLE = 10_000


def write_report(
    result: Analysis | Comparison,
    path: str | os.PathLike[str],
    *,
    include: Any = (),
    plane: str | None = None,
    test: GroupTest | None = None,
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
        a number for each node. Each result gets a table, and columns beside the nodes' measures.
    plane : str, optional
        The coordinates in which to draw the nodes, as in `plot_network`.
    test : GroupTest, optional
        The result of the comparison's `test_groups`. The networks are then shown by group.
    span : int, optional
        The span of the change score. With it, networks that have no times count as a series.

    Examples
    --------
    >>> import fastbta, pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "karate.html")
    ...     write_report(fastbta.analyze(fastbta.examples.karate()), path)
    ...     "Singular nodes" in path.read_text("utf-8")
    True
    """
    overview.check_result(result, Analysis, Comparison)
    save_report(result, path, reading={}, include=include, plane=plane, test=test, span=span)


def save_report(
    result: Analysis | Comparison,
    path: str | os.PathLike[str],
    reading: Mapping[str, Any],
    *,
    left_out: Collection[str] = (),
    include: Any = (),
    plane: str | None = None,
    test: GroupTest | None = None,
    span: int | None = None,
) -> None:
    """The same, with the options of reading, and the networks that a comparison left out."""
    with atomic(path) as file:
        if isinstance(result, Analysis):
            overview.check_no_questions(test, span)
            results = node_results(result, include)
            file.write(network_report(result, result._regions, reading, plane, results))
            return
        if not isinstance(include, tuple | list) or include:
            raise InputError(
                "include applies to the report of one network; a comparison takes test= and span="
            )
        file.write(comparison_report(Study(result, test, span), reading, plane, left_out))


def comparison_report(
    study: Study, reading: Mapping[str, Any], plane: str | None, left_out: Collection[str] = ()
) -> bytes:
    """The page for a cohort or a series."""
    content = overview.comparison_overview(study, plane)
    return _page(comparison_summary(study, left_out), content, [*comparison_tables(study)], reading)


def network_report(
    analysis: Analysis,
    regions: OwnRegions,
    reading: Mapping[str, Any],
    plane: str | None,
    results: Sequence[NodeResult] = (),
    join: float | None = None,
) -> bytes:
    """The page for one network, whose `regions` were joined at `join`."""
    panels = overview.network_panels(analysis, regions, plane)
    singular = summary.singular_table(analysis, results)
    tables = [summary.result_table(analysis, result, results) for result in results]
    tables += [summary.group_table(analysis)] if analysis.k else []
    tables.append(summary.fingerprint_table(analysis, regions))
    nodes = _selectable(analysis, panels.values(), [singular, *tables])
    return _page(
        summary.network_summary(analysis, join, results),
        overview.Overview(panels, [[name for name in panels if name != "network"]]),
        tables,
        reading,
        lead_table=singular,
        cards=NodeCards(analysis, panels, results).packed(nodes),
        n_nodes=len(analysis.groups),
    )


def _selectable(
    analysis: Analysis, panels: Collection[Panel], tables: Collection[Table]
) -> NDArray[np.int64]:
    """The nodes with a row, those with a dot, and further singular ones; the rarest first."""
    dotted = [
        int(node)
        for panel in panels
        for layer in panel.layers
        if isinstance(layer, Dots) and layer.nodes is not None
        for node in layer.nodes
    ]
    nodes = [
        overview.rarest(analysis),
        *(node for table in tables for node in table.nodes),
        *sorted(dotted, key=analysis.probability.item),
        *analysis.singular[:MOST_SEARCHABLE],
    ]
    return np.fromiter(dict.fromkeys(nodes), np.int64)


def _page(
    headline: Summary,
    content: overview.Overview,
    tables: list[Table],
    reading: Mapping[str, Any],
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
        summary=headline,
        reading=as_keywords(reading),
        panels=content.panels,
        rows=content.rows,
        legend=content.legend,
        network_places=network_places(content.panels),
        tables=tables,
        charts=charts,
        bokeh_scripts=scripts,
        **network_parts,
    )
    return page.encode(errors="backslashreplace")

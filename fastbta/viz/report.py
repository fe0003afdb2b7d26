"""The HTML templates, which escape all text, and the report: one file with scripts and data."""

import os
from collections.abc import Collection, Mapping
from typing import Any

import jinja2
import numpy as np

from fastbta._version import __version__
from fastbta.analysis import Analysis
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison import Comparison
from fastbta.io import atomic
from fastbta.viz import colours, overview, summary

CHART_HEIGHTS = {2: 420, 3: 300}  # by the number of charts in the row


def write_report(result: Analysis | Comparison, path: str | os.PathLike[str]) -> None:
    """Write one HTML page with the charts and tables of a result.

    The page holds its scripts and data, so it opens offline.

    Parameters
    ----------
    result : Analysis or Comparison
        The result of `fastbta.analyze` or `fastbta.compare`.
    path : str or path-like
        The file to write. It is written whole or not at all.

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
    save_report(result, path, reading={})


def save_report(
    result: Analysis | Comparison,
    path: str | os.PathLike[str],
    reading: Mapping[str, Any],
    left_out: Collection[str] = (),
) -> None:
    """The same, with the options of reading, and the networks that a comparison left out."""
    with atomic(path) as file:
        if isinstance(result, Analysis):
            file.write(network_report(result, result._regions, reading))
        else:
            tables = [summary.region_table(result), summary.network_table(result)]
            headline = summary.comparison_summary(result, left_out)
            file.write(_page(headline, overview.panels_of(result), tables, reading))


def network_report(
    analysis: Analysis, regions: OwnRegions, reading: Mapping[str, Any], join: float | None = None
) -> bytes:
    """The page for one network, whose `regions` were joined at `join`."""
    tables = [summary.singular_table(analysis), summary.fingerprint_table(analysis, regions)]
    if analysis.k:
        tables.insert(1, summary.group_table(analysis))
    headline = summary.network_summary(analysis, join)
    return _page(headline, overview.network_panels(analysis, regions), tables, reading)


def _page(
    headline: summary.Summary,
    rows: overview.PanelRows,
    tables: list[summary.Table],
    reading: Mapping[str, Any],
) -> bytes:
    from bokeh.core.types import ID
    from bokeh.embed import json_item
    from bokeh.resources import Resources

    from fastbta.viz.bokeh_backend import BokehChart

    charts = [
        json_item(BokehChart(panel, name=name, height=CHART_HEIGHTS[len(row)]).figure, ID(name))
        for row in rows
        for name, panel in row.items()
    ]
    scripts = Resources(mode="inline", components=["bokeh"], log_level=None).js_raw
    page = TEMPLATES.get_template("report.html").render(
        summary=headline,
        reading=summary.as_keywords(reading),
        rows=rows,
        tables=tables,
        charts=charts,
        bokeh_scripts=scripts,
    )
    return page.encode(errors="backslashreplace")


def _gradient(colour_map: str) -> list[str]:
    return colours.as_hex(colours.mapped(colour_map, np.linspace(0, 1, 9)))


TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fastbta.viz"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
)
TEMPLATES.globals.update(version=__version__, gradient=_gradient)
TEMPLATES.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}


def render_macro(template: str, macro: str, *arguments: Any) -> str:
    """The HTML that one macro of a template gives."""
    return str(getattr(TEMPLATES.get_template(template).module, macro)(*arguments))

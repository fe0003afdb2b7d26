"""What the explorer offers for download."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from fastbta.io.writers.results import footnotes_of, record_of
from fastbta.io.writers.tables import write_table
from fastbta.notices import as_flags
from fastbta.viz import matplotlib_backend, overview, report
from fastbta.viz.explorer.analyzer import View, Whole
from fastbta.viz.explorer.collection_page import map_plane
from fastbta.viz.panels.fingerprint import bars_of


class Export(NamedTuple):
    title: str
    media_type: str
    content: Callable[[View], bytes]


def _tables(view: View) -> bytes:
    """CSV files, each with its record of options, and the script that makes them again."""
    frames, record = _of_collection(view.whole) if view.whole else _of_network(view)
    record["reading"] = view.reading
    packed = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        for name, frame in frames.items():
            write_table(frame, Path(folder, f"{name}.csv"), metadata={"table": name, **record})
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr("analysis.py", view.code)
    return packed.getvalue()


def _of_network(view: View) -> tuple[dict[str, Any], dict[str, Any]]:
    import pandas as pd

    bars = [
        (bar.name, bar.share, str(bar.description)) for bar in bars_of(view.analysis, view.regions)
    ]
    frames = {
        "nodes": view.analysis.to_frame(),
        "motifs": view.analysis.motif_frame(),
        "fingerprint": pd.DataFrame(bars, columns=["region", "share", "description"]),
    }
    record: dict[str, Any] = (
        record_of(view.analysis) | {"reading": None} | footnotes_of(view.analysis)
    )
    record["options"]["join"] = view.settings.join
    return frames, record


def _of_collection(whole: Whole) -> tuple[dict[str, Any], dict[str, Any]]:
    comparison = whole.study.comparison
    frames = {"fingerprints": comparison.to_frame(), "regions": comparison.regions.to_frame()}
    said = {"warnings": whole.study.warnings, "notices": comparison.notices}
    record = {"options": comparison.regions.options, "span": whole.study.span, **said}
    return {**frames, **whole.tables()}, record


def _report(view: View) -> bytes:
    settings = view.settings
    plane = map_plane(view.whole.study, settings.plane) if view.whole else settings.plane
    style = report.Style(plane, view.reading, as_flags)
    if view.whole:
        return report.comparison_report(view.whole.study, style)
    return report.network_report(view.analysis, (), style, view.regions, settings.join)


def _figure(view: View) -> bytes:
    plane = view.settings.plane
    if view.whole:
        content = overview.comparison_overview(view.whole.study, map_plane(view.whole.study, plane))
    else:
        content = overview.network_overview(view.analysis, view.regions, plane)
    figure = Figure(matplotlib_backend.overview_inches(content), layout="constrained")
    drawn = io.BytesIO()
    matplotlib_backend.draw_overview(content, figure)
    figure.savefig(drawn, format="pdf", dpi=300)
    return drawn.getvalue()


EXPORTS = {
    "tables.zip": Export("Tables", "application/zip", _tables),
    "report.html": Export("Report", "text/html; charset=utf-8", _report),
    "figure.pdf": Export("Figure", "application/pdf", _figure),
}

"""What the explorer offers for download."""

import io
import tempfile
import zipfile
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure

from fastbta.io.writers.results import record_of
from fastbta.io.writers.tables import write_table
from fastbta.notices import as_flags
from fastbta.summaries.findings import PendingTable
from fastbta.summaries.network import fingerprint_entries
from fastbta.summaries.records import write_study
from fastbta.viz import matplotlib_backend, overview, report
from fastbta.viz.explorer.analyzer import View
from fastbta.viz.explorer.collection_page import map_plane


class Export(NamedTuple):
    title: str
    media_type: str
    content: Callable[[View], bytes]


def _tables(view: View) -> bytes:
    """Zip what the command's `--out` writes, with the script that makes it again."""
    packed = io.BytesIO()
    with (
        tempfile.TemporaryDirectory() as folder,
        zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive,
    ):
        if view.study:
            write_study(view.study, view.reading, Path(folder), "csv")
        else:
            _write_network(view, Path(folder))
        for path in sorted(Path(folder).iterdir()):
            archive.write(path, path.name)
        archive.writestr("analysis.py", view.code)
    return packed.getvalue()


def _write_network(view: View, folder: Path) -> None:
    import pandas as pd

    analysis, columns = view.analysis, ["region", "share", "description"]
    entries = fingerprint_entries(analysis, view.regions)
    rows = [(entry.name, entry.share, str(entry.description)) for entry in entries]
    tables = {
        "nodes": PendingTable(analysis.to_frame, {}),
        "motifs": PendingTable(analysis.motif_frame, {}),
        "fingerprint": PendingTable(lambda: pd.DataFrame(rows, columns=columns), {}),
    }
    record: dict[str, Any] = record_of(analysis) | {"reading": view.reading}
    record["options"]["join"] = view.settings.join
    for name, (make, settings) in (tables | view.findings.further_tables()).items():
        metadata = {"table": name, **record, **settings, **view.findings.footnotes()}
        write_table(make(), folder / f"{name}.csv", metadata=metadata)


def _report(view: View) -> bytes:
    settings = view.settings
    plane = map_plane(view.study, settings.plane) if view.study else settings.plane
    style = report.Style(plane, view.reading, as_flags)
    if view.study:
        return report.comparison_report(view.study, style)
    results = view.findings.node_results()
    return report.network_report(view.analysis, results, style, view.regions, settings.join)


def _figure(view: View) -> bytes:
    plane = view.settings.plane
    if view.study:
        content = overview.comparison_overview(view.study, map_plane(view.study, plane))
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

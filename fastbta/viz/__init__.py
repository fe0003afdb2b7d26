"""Figures and the HTML report. They need the extra `viz`."""

from fastbta.errors import import_extra

for _library in ("matplotlib", "bokeh"):
    import_extra(_library, "viz", "Drawing")

from fastbta.viz.comparison_figures import (  # noqa: E402
    plot_consistency,
    plot_distances,
    plot_outliers,
    plot_shares,
    plot_timeline,
)
from fastbta.viz.figures import (  # noqa: E402
    plot_density,
    plot_fingerprint,
    plot_motifs,
    plot_neighbourhood,
    plot_network,
    plot_overview,
    plot_plane,
    plot_probabilities,
)
from fastbta.viz.report import write_report  # noqa: E402

__all__ = [
    "plot_consistency",
    "plot_density",
    "plot_distances",
    "plot_fingerprint",
    "plot_motifs",
    "plot_neighbourhood",
    "plot_network",
    "plot_outliers",
    "plot_overview",
    "plot_plane",
    "plot_probabilities",
    "plot_shares",
    "plot_timeline",
    "write_report",
]

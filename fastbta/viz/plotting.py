"""Putting a panel on the caller's axes, or on a new figure."""

from matplotlib.axes import Axes
from matplotlib.figure import Figure

from fastbta.errors import InputError
from fastbta.viz import matplotlib_backend
from fastbta.viz.layers import Panel

PANEL_INCHES = (5.4, 4.0)
NETWORK_INCHES = (8.0, 6.0)


def plot(panel: Panel, ax: Axes | None, inches: tuple[float, float] = PANEL_INCHES) -> Axes:
    if ax is not None and not isinstance(ax, Axes):
        raise InputError(f"ax must be one Matplotlib Axes, not {type(ax).__name__}")
    if ax is None:
        width, height = inches
        legend_rows = len(panel.legend) / matplotlib_backend.legend_columns(panel.legend, width)
        ax = new_figure((width, height + legend_rows / 6)).add_subplot()
    return matplotlib_backend.draw(panel, ax)


def new_figure(inches: tuple[float, float]) -> Figure:
    from matplotlib import pyplot

    return pyplot.figure(figsize=inches, layout="constrained")

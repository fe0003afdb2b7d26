"""The HTML templates of the report and the explorer. They escape all text that is put into them."""

from collections.abc import Mapping
from typing import Any

import jinja2
import numpy as np

from fastbta._version import __version__
from fastbta.viz import colours, layers
from fastbta.viz.layers import Panel
from fastbta.viz.panels import neighbourhood
from fastbta.viz.text import figure

NETWORK_HEIGHT = 560
CHART_HEIGHTS = {2: 420, 3: 300}  # by the number of charts in the row
MOST_SELECTABLE = 2000  # networks, in the charts
MOST_MATCHES = 8  # of a search for a node


def _gradient(colour_map: str) -> list[str]:
    return colours.as_hex(colours.mapped(colour_map, np.linspace(0, 1, 9)))


# What the scripts need in order to draw as the Matplotlib back end does.
_SCRIPT_SETTINGS = {
    "pixelsPerPoint": layers.PIXELS_PER_POINT,
    "nameOffsets": layers.NAME_OFFSETS,
    "leaderFrom": layers.LEADER_FROM,
    "dotClearance": layers.DOT_CLEARANCE,
    "layoutRounds": neighbourhood.LAYOUT_ROUNDS,
    "goldenAngle": neighbourhood.GOLDEN_ANGLE,
    "mostMatches": MOST_MATCHES,
}

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fastbta.viz"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(
    version=__version__, gradient=_gradient, figure=figure, settings=_SCRIPT_SETTINGS
)
TEMPLATES.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}


def chart_heights(rows: list[list[str]]) -> dict[str, int]:
    """In pixels, for the charts in these rows and for the network."""
    heights = {name: CHART_HEIGHTS[len(row)] for row in rows for name in row}
    return heights | {"network": NETWORK_HEIGHT}


def network_places(panels: Mapping[str, Panel]) -> dict[str, Any]:
    """Where each network of a comparison is in each panel, for `networks.js`. NaN becomes None."""
    return {
        name: np.where(np.isnan(places), np.array(None), places).tolist()
        for name, panel in panels.items()
        if (places := panel.network_places) is not None and len(places) <= MOST_SELECTABLE
    }


def render_macro(template: str, macro: str, *arguments: Any) -> str:
    """The HTML that one macro of a template gives."""
    return str(getattr(TEMPLATES.get_template(template).module, macro)(*arguments))

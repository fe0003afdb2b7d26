"""The HTML templates of the report and the explorer. They escape all text that is put into them."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import jinja2
import numpy as np

from fastbta._version import __version__
from fastbta.notices import Severity, Spelling
from fastbta.summaries.html import header_html, section_html, sentences_html
from fastbta.summaries.labels import PLAIN_LETTERS
from fastbta.summaries.sections import Summary, option_advised
from fastbta.viz import colours, layers
from fastbta.viz.layers import Panel
from fastbta.viz.panels import neighbourhood

NETWORK_HEIGHT = 560
CHART_HEIGHTS = {2: 420, 3: 300}  # by the number of charts in the row
MOST_SELECTABLE = 2000  # networks, in the charts
MOST_MATCHES = 8  # of a search for a node
# The panels that show the step which an option steers, the best first.
PANELS_OF_OPTION = {
    "components": ("motifs", "shares", "fingerprints"),
    "rule": ("probabilities", "w", "consistency"),
}


def _gradient(colour_map: str) -> list[str]:
    return colours.as_hex(colours.mapped(colour_map, np.linspace(0, 1, 9)))


# What the scripts need in order to draw as the Matplotlib back end does.
_SCRIPT_SETTINGS = {
    "pixelsPerPoint": layers.PIXELS_PER_POINT,
    "nameOffsets": layers.NAME_OFFSETS,
    "leaderFrom": layers.LEADER_FROM,
    "dotClearance": layers.DOT_CLEARANCE,
    "nameMargin": layers.NAME_MARGIN,
    "layoutRounds": neighbourhood.LAYOUT_ROUNDS,
    "goldenAngle": neighbourhood.GOLDEN_ANGLE,
    "mostMatches": MOST_MATCHES,
    "plainLetters": PLAIN_LETTERS | {"ς": "σ"},  # noqa: RUF001 (which Python's casefold does)
}
_PALETTES = {
    "motif": (colours.OTHER_MOTIFS, {-1: colours.REGULAR, **dict(enumerate(colours.MOTIFS))}),
    "cohort": (colours.REGULAR, dict(enumerate(colours.COHORTS))),
}

TEMPLATES = jinja2.Environment(
    loader=jinja2.PackageLoader("fastbta.viz"),
    autoescape=True,
    trim_blocks=True,
    lstrip_blocks=True,
    auto_reload=False,
)
TEMPLATES.globals.update(
    version=__version__,
    gradient=_gradient,
    palettes=_PALETTES,
    section_html=section_html,
    settings=_SCRIPT_SETTINGS,
)
TEMPLATES.policies["json.dumps_kwargs"] = {"ensure_ascii": False, "separators": (",", ":")}


class Words(NamedTuple):
    """The HTML that opens a page, and that which stands `beside` some of its panels."""

    header: str
    beside: Mapping[str, str]


def words_of(summary: Summary, panels: Collection[str], spelling: Spelling) -> Words:
    """Put each step, and any advice, beside the panel that it concerns.

    Advice about no step in particular goes beside the first panel, and such a step on top.
    """

    def panel_of(option: str) -> str | None:
        return next((name for name in PANELS_OF_OPTION.get(option, ()) if name in panels), None)

    said: dict[str | None, list[str]] = {}
    for option, sentences in summary.steps.items():
        said.setdefault(panel_of(option), []).append(" ".join(sentences))
    for notice in summary.of_severity(Severity.ADVICE):
        said.setdefault(panel_of(option_advised(notice)) or next(iter(panels)), []).append(notice)
    beside = {name: sentences_html(sentences, spelling) for name, sentences in said.items() if name}
    return Words(header_html(summary, spelling, said.get(None, ())), beside)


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

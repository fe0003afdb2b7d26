"""The HTML templates. Everything put into them is escaped."""

from typing import Any

import jinja2
import numpy as np

from fastbta._version import __version__
from fastbta.viz import colours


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


def part(template: str, macro: str, *arguments: Any) -> str:
    """The HTML that one macro of a template gives."""
    return str(getattr(TEMPLATES.get_template(template).module, macro)(*arguments))

"""Sphinx settings for `make docs`. The build fetches nothing and compiles no kernel."""

import dataclasses

import fastbta

project = "fastbta"
copyright = "The fastbta developers"
release = fastbta.__version__

extensions = ["myst_parser", "numpydoc", "sphinx.ext.autodoc"]
templates_path = ["_templates"]

myst_heading_anchors = 3  # so that `page.md#heading` works both here and in plain Markdown

default_role = "code"  # docstrings mark code with single backticks
autodoc_default_options = {"members": True}
autodoc_typehints = "none"  # the docstrings give the types in words
numpydoc_show_class_members = False
toc_object_entries_show_parents = "hide"

html_theme = "pydata_sphinx_theme"
html_title = f"fastbta {release}"
html_show_sourcelink = False
html_sidebars = {"**": ["contents"]}
html_theme_options = {"navbar_center": []}


def hide_private_constructor(_app, kind, _name, documented, *_):
    """Graphs and results are dataclasses that only fastbta's functions construct."""
    return ("", None) if kind == "class" and dataclasses.is_dataclass(documented) else None


def setup(app):
    app.connect("autodoc-process-signature", hide_private_constructor, priority=0)

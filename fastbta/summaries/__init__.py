"""What a result says, built once as sentences and tables, for the terminal, pages and Jupyter.

`network` and `comparison` build a `sections.Summary`, and `text` and `html` render it.
"""

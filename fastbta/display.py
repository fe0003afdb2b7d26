"""Results as people read them: counts in words, and the small HTML tables that Jupyter shows."""

import re
from collections.abc import Callable, Iterable, Sequence
from html import escape
from itertools import islice
from numbers import Integral, Real
from typing import Any

MOST_ROWS = 10

_LEFT = ' style="text-align:left"'
_NO_MATHS = "tex2jax_ignore mathjax_ignore"  # Jupyter would typeset a label such as $a$


def kind_of(text: object) -> str:
    """A message without its counts, plurals and quotations, which differ between networks."""
    return re.sub(r"[0-9,.]+|s\b|\B'[^']*'", "", str(text))


def counted(count: int, noun: str) -> str:
    """A count with its noun: "1 link", "2,126 links"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def as_text(name: str) -> str:
    """With escapes for the bytes of a file's name that are not UTF-8, which no table can hold."""
    return name.encode(errors="backslashreplace").decode()


render_for_notebook: Callable[[Any], str]
"""The package sets this as it loads, since a result may import nothing that follows from it."""


def notebook_html(result: Any) -> str:
    """Show a result in Jupyter. This is the `_repr_html_` of each."""
    return render_for_notebook(result)  # noqa: F821


def unused_name(name: str, taken: Iterable[str]) -> str:
    """A name for a column of fastbta's that displaces none of the user's, in any case.

    >>> unused_name("degree", ["cc"]), unused_name("degree", ["Degree"])
    ('degree', 'fastbta_degree')
    """
    folded = {each.casefold() for each in taken}
    while name.casefold() in folded:
        name = f"fastbta_{name}"
    return name


def html_table(
    caption: str,
    header: Sequence[str],
    rows: Iterable[Sequence[object]],
    n_rows: int,
    remarks: Iterable[str] = (),
) -> str:
    """The first `MOST_ROWS` of `n_rows` rows; no more are drawn from `rows`. Text stays text.

    >>> page = html_table("Nodes", ["node", "cc"], [("<i>", 1 / 3)], n_rows=1)
    >>> "&lt;i&gt;" in page and "<td>0.3333</td>" in page
    True
    """
    lines = ["".join(f"<th>{_text(name)}</th>" for name in header)] if n_rows else []
    body = ["".join(map(_cell, row)) for row in islice(rows, MOST_ROWS)]
    if n_rows > len(body):
        body.append(f'<td colspan="{len(header)}"{_LEFT}>and {n_rows - len(body):,} more</td>')
    head, rest = ("".join(f"<tr>{line}</tr>" for line in part) for part in (lines, body))
    notes = "".join(f"<br>{_text(remark)}" for remark in remarks)
    return (
        f'<div class="{_NO_MATHS}"><p><b>{_text(caption)}</b>{notes}</p>'
        f"<table><thead>{head}</thead><tbody>{rest}</tbody></table></div>"
    )


def _cell(value: object) -> str:
    if isinstance(value, Integral):
        return f"<td>{value}</td>"
    if isinstance(value, Real):
        return f"<td>{float(value):.4g}</td>"
    return f"<td{_LEFT}>{_text(value)}</td>"


def _text(value: object) -> str:
    return escape(str(value))

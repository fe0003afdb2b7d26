"""Results as people read them: counts in words, names for columns, and the way into Jupyter."""

from collections.abc import Callable, Iterable
from typing import Any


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

"""The names of a matrix's rows, among the other variables of a NumPy or MATLAB file."""

import re
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.io.building.links import label_array
from fastbta.io.messages import guess, note
from fastbta.io.options import listed
from fastbta.notices import Notice

Lists = dict[str, list[str]]

_NAMES = re.compile(r"name|label|roi|region", re.IGNORECASE)
_PRINTABLE = re.compile(rb"[\t\n\r -\xff]+\n[\t\n\r -\xff]+\0*")


def text_lists(variables: Mapping[str, Any]) -> Lists:
    """The variables that are lists of texts, however they are stored."""
    found = {name: _texts(name, value) for name, value in variables.items()}
    return {name: texts for name, texts in found.items() if texts}


def names_for(matrix: str, n_nodes: int, lists: Lists) -> tuple[NDArray[Any] | None, list[Notice]]:
    """The likeliest list that has a text for each node."""
    owner = matrix.rpartition(".")[0]

    def unlikeliness(name: str) -> tuple[bool, ...]:
        is_repetitive = 2 * len(set(lists[name])) <= n_nodes
        return is_repetitive, name.rpartition(".")[0] != owner, not _NAMES.search(name)

    fitting = sorted((name for name in lists if len(lists[name]) == n_nodes), key=unlikeliness)
    if not fitting or unlikeliness(fitting[0])[0]:
        unused = [name for name in lists if _NAMES.search(name) and len(lists[name]) > 1]
        why = f"left out {listed(unused)}, which cannot name {n_nodes:,} nodes one by one"
        return None, [note("unused names", why)] if unused else []
    best, *others = fitting
    rivals = [
        it for it in others if unlikeliness(it) == unlikeliness(best) and lists[it] != lists[best]
    ]
    doubt = (
        f"took the names of the nodes from {best!r}; for those in {listed(rivals)}, pass them as "
    )
    return label_array(lists[best]), [
        guess("guessed names", doubt, {"labels": ...})
    ] if rivals else []


def _texts(name: str, value: Any) -> list[str]:
    """DSI Studio, for one, stores its names as the bytes of one text, with a line for each."""
    if not isinstance(value, np.ndarray) or value.size != max(value.shape, default=1):
        return []
    cells = value.ravel()
    if cells.dtype.kind == "S":
        cells = np.char.decode(cells, errors="replace")
    elif cells.dtype.kind in "iu" and cells.itemsize == 1 and _NAMES.search(name):
        is_text = _PRINTABLE.fullmatch(cells.tobytes())
        cells = np.array([cells.tobytes().decode(errors="replace")]) if is_text else cells
    if cells.dtype.kind != "U":
        return []
    texts = cells[0].rstrip("\0\n\r ").split("\n") if len(cells) == 1 else cells.tolist()
    return [text.strip() for text in texts]

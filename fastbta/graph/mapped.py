"""A Graph whose links lie in a file that another program could overwrite."""

from typing import Any

from fastbta.graph.graph import Graph
from fastbta.storage.mapped import MappedFile

_IN_THE_FILE = frozenset({"indptr", "indices", "weights", "_weights"})


class MappedGraph(Graph):
    """It checks its file whenever it hands out an array that lies there, so no caller has to."""

    _file: MappedFile

    def __getattribute__(self, name: str) -> Any:
        if name in _IN_THE_FILE:
            self._file.check_unchanged()
        return super().__getattribute__(name)

    @property
    def n_nodes(self) -> int:
        return len(vars(self)["indptr"]) - 1

    @property
    def n_edges(self) -> int:
        return len(vars(self)["indices"]) // (1 if self.directed else 2)

    def _with(self, **changes: Any) -> Graph:
        return MappedGraph._of(self._fields() | changes)

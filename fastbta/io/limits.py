"""Limits, far above real use, that keep a small file from claiming the whole machine."""

from fastbta.errors import InputError

FREE_NODES = 5_000_000
FREE_BYTES = 256 * 2**20
MAX_EXPANSION = 200
MAX_DEPTH = 100
TOO_DEEP = f"the nesting is deeper than the limit of {MAX_DEPTH} levels"


def check_node_count(n_nodes: int, file_size: int) -> None:
    """A file may declare `FREE_NODES` nodes, and one more for each byte of its `Source.size`."""
    if n_nodes > FREE_NODES + file_size:
        raise InputError(
            f"{n_nodes:,} nodes are declared in a file of {file_size:,} bytes (uncompressed), over "
            f"the limit of {FREE_NODES:,} plus one per byte. Correct the count, or use "
            "Graph.from_edges."
        )


def most_unpacked(packed: int) -> int:
    return max(FREE_BYTES, MAX_EXPANSION * packed)


def check_expansion(unpacked: int, packed: int) -> None:
    if unpacked > most_unpacked(packed):
        raise InputError(
            f"it unpacks to over {FREE_BYTES >> 20} MiB and over {MAX_EXPANSION} times its size, "
            "which is the limit. If you trust it, save it uncompressed and read that."
        )

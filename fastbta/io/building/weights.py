"""What weights decide: which links are kept, and whether the result can mean anything."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.graph import Graph, annotated
from fastbta.graph.cleaning import CANCELLED, as_matrix, rows_of
from fastbta.graph.sides import with_sides
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions
from fastbta.notices import Notice

ALMOST_COMPLETE = 0.9
NEEDS_CUTTING = "needs cutting"


def apply_weights(graph: Graph, raw_weights: NDArray[Any] | None, options: ReadOptions) -> Graph:
    """Cut `graph` as asked, or say why it needs cutting.

    `raw_weights` are those it was built from: `graph.weights` costs a transposition.
    """
    if options.cuts:
        return strongest(graph, options)
    if raw_weights is None or graph.n_edges == 0:
        return graph
    signed = graph.weights if raw_weights.min() < 0 else None
    if signed is not None and (n_entries := int(np.count_nonzero(signed == CANCELLED))):
        cancelled = counted(n_entries if graph.directed else n_entries // 2, "link")
        said = (
            f"kept {cancelled} whose weights of opposite sign cancel; to keep only the links of "
            "positive weight, pass a small "
        )
        graph = annotated(graph, notices=[Notice("weights cancel", said, {"threshold": ...})])
    share = graph.n_edges / _possible_links(graph)
    problems = []
    if signed is not None and signed.min() < 0:
        problems.append("some weights are negative, and each counts as a link like any other")
    if share >= ALMOST_COMPLETE and graph.n_nodes > 3 and _weights_differ(graph):
        problems.append(f"{share:.0%} of all pairs are linked, so the nodes all look alike")
    if not problems:
        return graph
    notice = Notice(
        NEEDS_CUTTING,
        f"{'; '.join(problems)}. The measures ignore weights, so the result would mean nothing: "
        "keep the strongest links with ",
        {"threshold": ...},
        " or, for example, ",
        {"density": 0.1},
    )
    return annotated(graph, notices=[notice])


def strongest(graph: Graph, options: ReadOptions) -> Graph:
    """The links of at least `threshold`, or the `density` share of all pairs with most weight."""
    if graph.weights is None:
        raise InputError(
            "threshold and density need link weights, and there are none. Leave the option out, "
            "or name the column or attribute that holds them with weight= (--weight)."
        )
    is_link = graph.directed | (rows_of(graph.indptr) < graph.indices)  # and not its mirror image
    weights = graph.weights[is_link]
    if options.density is None:
        assert options.threshold is not None
        kept = weights >= options.threshold
        said = f"kept {counted(kept.sum(), 'link')} of weight {options.threshold:g} or more"
        notices = [note("cut", said)]
    else:
        kept, notices = _top(weights, round(options.density * _possible_links(graph)))
    if not kept.any():
        notices.append(
            Notice("no link left", "no link is left: lower the threshold or raise the density")
        )
    is_link[is_link] = kept
    name = "threshold" if options.density is None else "density"
    cut = _with_only(with_sides(graph), is_link)._with(_cut=((name, getattr(options, name)),))
    return annotated(cut, notices=notices)


def _with_only(graph: Graph, is_kept: NDArray[np.bool_]) -> Graph:
    """The graph with the marked entries, and if undirected their mirror images."""
    assert graph.weights is not None
    if not graph.directed:
        is_kept = is_kept | as_matrix(graph, is_kept).tocsc().data
    places = np.flatnonzero(is_kept)
    return graph._with(
        indptr=np.searchsorted(places, graph.indptr).astype(np.int64),
        indices=graph.indices[places],
        _weights=graph.weights[places],
        _are_weights_final=True,
    )


def _top(weights: NDArray[np.float64], n_wanted: int) -> tuple[NDArray[np.bool_], list[Notice]]:
    n_kept = min(n_wanted, int(np.count_nonzero(weights > CANCELLED)))
    if n_kept == 0:
        return np.zeros(len(weights), dtype=bool), []
    cut = np.partition(weights, -n_kept)[-n_kept]
    kept, tied = weights > cut, np.flatnonzero(weights == cut)
    n_tied_kept = n_kept - int(np.count_nonzero(kept))
    kept[tied[:n_tied_kept]] = True
    notices = [
        note("cut", f"kept the strongest {counted(n_kept, 'link')}, of weight {cut:g} or more")
    ]
    if n_kept < n_wanted:
        shortfall = f"the density asks for {n_wanted:,} links, but only {n_kept:,} are positive"
        notices.append(Notice("too few positive", shortfall))
    if n_tied_kept < len(tied):
        tie = (
            f"{len(tied):,} links tie at weight {cut:g}, and the first {n_tied_kept:,} in node "
            "order were kept; "
        )
        notices.append(Notice("tied cut", tie, {"threshold": ...}, " keeps all of them or none"))
    return kept, notices


def _possible_links(graph: Graph) -> int:
    return graph.n_nodes * (graph.n_nodes - 1) // (1 if graph.directed else 2)


def _weights_differ(graph: Graph) -> bool:
    return graph.weights is not None and bool(graph.weights.min() < graph.weights.max())

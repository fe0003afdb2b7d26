"""The summary of one network."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Analysis, advice, details
from fastbta.analysis.regions import OwnRegions
from fastbta.comparison.gathering import as_notice
from fastbta.display import counted
from fastbta.io.writers.results import footnotes_of, record_of
from fastbta.measures.traits import REGULAR, Description
from fastbta.summaries.labels import clipped
from fastbta.summaries.node_results import NodeResult
from fastbta.summaries.sections import (
    MOST_DESCRIBED,
    NO_MEANING,
    NO_OWN_COLOUR,
    Column,
    Room,
    Section,
    Summary,
    Swatches,
    cited_terms,
    input_columns,
    measure_meanings,
)
from fastbta.summaries.wording import percent

Nodes = NDArray[np.int64]


class Entry(NamedTuple):
    """One entry of a fingerprint, and the motif groups whose means are nearest to its centre."""

    name: str
    share: float
    description: Description
    groups: Sequence[int] = ()

    @property
    def ink(self) -> int:
        """The number of the motif colour that stands for it: that of its largest group."""
        return self.groups[0] if self.groups else -1 if self.name == "NO" else NO_OWN_COLOUR

    @property
    def holds(self) -> str:
        if len(self.groups) > 3:
            return counted(len(self.groups), "group")
        numbers = ", ".join(map(str, self.groups))
        return numbers and f"group{'s' * (len(self.groups) > 1)} {numbers}"


def network_summary(analysis: Analysis, results: Sequence[NodeResult] = ()) -> Summary:
    """Say what was analysed, how, and what was found. The tables are made one by one."""
    graph = analysis.features.graph
    title, kind = graph.name or "Network", "directed" if graph.directed else "undirected"
    nodes, links = (
        counted(graph.n_nodes, "node"),
        counted(graph.n_edges, "arc" if graph.directed else "link"),
    )
    measured = f"; {len(analysis.groups):,} nodes were analysed" * (
        len(analysis.groups) != graph.n_nodes
    )
    what = f"This {kind} network has {nodes} and {links}{measured}."
    steps = input_columns(graph.columns_used) | _steps(analysis)
    return Summary(
        title,
        f"{title}: {nodes}, {links}, {kind}",
        [what, *_answer(analysis, results)],
        steps,
        [*analysis.warnings, *(it for result in results for it in result.warnings)],
        list(map(as_notice, graph.notices)),
        record_of(analysis)["options"],
    )


def _answer(analysis: Analysis, results: Sequence[NodeResult]) -> Iterator[str]:
    if not analysis.w:
        yield "No node is singular, which would mean wired unlike the rest."
        return
    share = percent(analysis.w / len(analysis.groups))
    singular = (
        f"Of the nodes, {analysis.w:,} ({share}) {'is' if analysis.w == 1 else 'are'} singular"
    )
    findings = " and ".join(result.finding for result in results if result.finding)
    groups = counted(analysis.k, "motif group")
    further = findings and f"; of these, {findings}"
    yield f"{singular}, meaning wired unlike the rest, in {groups}{further}."
    rarest = analysis.singular[:1]
    label, (why,) = label_column(analysis, rarest).values[0], why_column(analysis, rarest).values
    yield f"The rarest is node {clipped(label)}: {why.words}."


def _steps(analysis: Analysis) -> dict[str, list[str]]:
    features, options, n_axes = analysis.features, analysis.options, analysis.scores.shape[1]
    steps, names = {}, ", ".join(features.names)
    if options.side is not None:
        steps["side"] = [
            f"Side {options.side} alone is analysed: {counted(len(features.nodes), 'node')}."
        ]
    if features.cc2_sample:
        where = f"where a ring has over {features.cc2_sample:,} nodes"
        steps["cc2_sample"] = [f"cc2 is estimated {where}, with seed {features.seed}."]
    kept = f"{advice.variance_text(analysis.explained)} of {names}"
    steps["components"] = [
        f"Variance kept: {kept}, in {counted(n_axes, 'component')}."
        if n_axes
        else f"All nodes are alike in {names}: there is no variance to keep."
    ]
    is_given = options.w is not None or options.share is not None
    how = "as asked" if is_given else f"by the {options.rule} rule"
    groups = f"k={analysis.k} motif group{'' if analysis.k == 1 else 's'}"
    steps["rule"] = [f"Singular nodes: w={analysis.w} {how}, in {groups}."]
    margin, runner_up_w = analysis.margin, analysis.runner_up_w
    if margin is not None and runner_up_w and not advice.is_narrow(margin):  # or else it warns
        steps["rule"].append(f"The gap's margin is {advice.margin_text(margin, runner_up_w)}.")
    return steps


def meanings_in(analysis: Analysis) -> dict[str, str]:
    return measure_meanings(analysis.features.names, footnotes_of(analysis)["own_measures"])


def label_column(analysis: Analysis, nodes: Nodes, heading: str = "node") -> Column:
    features = analysis.features
    return Column(heading, features.graph.labels[features.nodes[nodes]].tolist(), "label")


def _group_column(analysis: Analysis, nodes: Nodes) -> Column:
    groups = analysis.groups[nodes].tolist()
    names = [str(group) if group >= 0 else "regular" for group in groups]
    return Column("group", names, "word", swatches=Swatches("motif", groups))


def why_column(analysis: Analysis, nodes: Nodes) -> Column:
    rows = details.deviations_of(analysis, nodes).tolist()
    return Column("why", [details.described(analysis, row) for row in rows], "description")


def ranks_of(analysis: Analysis) -> Nodes:
    """Rank the nodes from 1: the singular ones in their order, and the others by probability."""
    regular = np.flatnonzero(analysis.groups < 0)
    order = np.append(
        analysis.singular, regular[analysis.probability[regular].argsort(kind="stable")]
    )
    ranks = np.empty(len(order), np.int64)
    ranks[order] = np.arange(1, len(order) + 1)
    return ranks


def node_table(analysis: Analysis, results: Sequence[NodeResult], room: Room) -> Section:
    """Make the one table of the singular nodes, and of those that any further result picks out.

    Further results take the room of the measures, which each node's card has too.
    """
    singular, meanings, ranks = (
        analysis.singular[: room.rows],
        meanings_in(analysis),
        ranks_of(analysis),
    )
    subsets = {"Singular": singular} | {it.title: it.notable[: room.ranked] for it in results}
    nodes = np.unique(np.concatenate(list(subsets.values())))
    nodes = nodes[ranks[nodes].argsort()]
    measures = zip(meanings.items(), analysis.features.values.T, strict=True)
    last = [column for result in results for column in result.columns] or [
        Column(name, values, "figure", meaning) for (name, meaning), values in measures
    ]
    why = why_column(analysis, nodes)
    columns = [
        Column("rank", ranks[nodes], "count"),
        label_column(analysis, nodes),
        _group_column(analysis, nodes),
        why,
        Column(
            "probability", analysis.probability[nodes], "figure", "how common such measures are"
        ),
        *(column.at(nodes) for column in last),
    ]
    explanation = "The singular nodes, rarest first" if analysis.w else "No node is singular"
    if len(nodes) > len(singular):
        explanation += f". Up to {room.ranked:,} more come from each further result"
    return Section(
        "Nodes",
        columns,
        len(nodes) + np.setdiff1d(analysis.singular, nodes).size,
        [" ".join(result.sentences) for result in results if result.sentences],
        f"{explanation}.",
        cited_terms(why, meanings),
        "node",
        nodes.tolist(),
        {name: it.tolist() for name, it in subsets.items() if results and len(it)},
    )


def rarest_nodes(analysis: Analysis, results: Sequence[NodeResult], room: Room) -> Section:
    """List the first singular nodes, for an output that cannot sort."""
    nodes = analysis.singular[: room.rows]
    columns = [
        label_column(analysis, nodes),
        _group_column(analysis, nodes),
        *(column.at(nodes) for result in results for column in result.columns),
        why_column(analysis, nodes),
    ]
    return Section("Rarest nodes", columns, analysis.w)


def ranking(
    analysis: Analysis, result: NodeResult, results: Sequence[NodeResult], room: Room
) -> Section:
    """List the notable nodes of one result, with what the other `results` say about them."""
    nodes = result.notable[: room.rows]
    others = (column for other in results if other is not result for column in other.columns)
    shown = (column.at(nodes) for column in (*result.columns, *result.details, *others))
    columns = [label_column(analysis, nodes), *shown, _group_column(analysis, nodes)]
    return Section(result.title, columns, len(result.notable))


def _group_means(analysis: Analysis) -> NDArray[np.float64]:
    groups = analysis.groups[analysis.singular]
    rows = details.deviations_of(analysis, analysis.singular)
    sums = np.column_stack([np.bincount(groups, column) for column in rows.T])
    return sums / np.bincount(groups)[:, None]


def motif_table(analysis: Analysis, room: Room) -> Section:
    """Make the table of the motif groups, the largest first."""
    motifs = analysis.motifs[: min(room.rows, MOST_DESCRIBED)]
    numbers, rarest = range(len(motifs)), np.array([motif.nodes[0] for motif in motifs], np.int64)
    described = [details.described(analysis, mean) for mean in _group_means(analysis)[numbers]]
    columns = [
        Column("group", numbers, "count", swatches=Swatches("motif", numbers)),
        Column("nodes", [len(motif.nodes) for motif in motifs], "count"),
        label_column(analysis, rarest, "rarest")._replace(is_detail=True),
        Column("description", described, "description"),
    ]
    terms = cited_terms(columns[-1], meanings_in(analysis))
    return Section("Motifs", columns, analysis.k, terms=terms)


def fingerprint_entries(analysis: Analysis, regions: OwnRegions | None = None) -> list[Entry]:
    """Describe each of `regions`, by default the analysis's own, and NO last."""
    names, centres, shares = regions or details.regions_of(analysis)
    means = _group_means(analysis) if names else ()
    homes = np.array([np.square(centres - mean).sum(axis=1).argmin() for mean in means])
    entries = [
        Entry(
            name,
            shares[at],
            details.described(analysis, centre),
            np.flatnonzero(homes == at).tolist(),
        )
        for at, (name, centre) in enumerate(zip(names, centres, strict=True))
    ]
    return [*entries, Entry("NO", shares[-1], REGULAR)]


def fingerprint_table(analysis: Analysis, room: Room, regions: OwnRegions | None = None) -> Section:
    *of_motifs, regular = fingerprint_entries(analysis, regions)
    entries = [*of_motifs[: min(room.rows, MOST_DESCRIBED)], regular]
    inks = [entry.ink for entry in entries]
    shares = np.array([entry.share for entry in entries])
    columns = [
        Column("region", [it.name for it in entries], "word", swatches=Swatches("motif", inks)),
        Column("share", shares, "share"),
        Column("nodes", np.rint(shares * len(analysis.groups)), "count", is_detail=True),
        Column("holds", [entry.holds for entry in entries], "word", is_detail=True),
        Column("description", [entry.description for entry in entries], "description"),
    ]
    terms = {"NO": NO_MEANING} | cited_terms(columns[-1], meanings_in(analysis))
    sentences = _counted_nodes(analysis, regions) if analysis.w else []
    return Section("Fingerprint", columns, len(of_motifs) + 1, sentences, terms=terms)


def _counted_nodes(analysis: Analysis, regions: OwnRegions | None) -> list[str]:
    """Say why the shares are not those of the singular nodes."""
    regions = regions or details.regions_of(analysis)
    n_counted = round(regions.shares[:-1].sum() * len(analysis.groups))
    entries = details.entries_counting(analysis, regions, analysis.singular)
    n_singular = int(np.count_nonzero(entries < len(regions.names)))
    return [
        f"Outside NO: {counted(n_counted, 'node')}, that is {n_singular:,} of the {analysis.w:,} "
        f"singular and {counted(n_counted - n_singular, 'other')}.",
        "A region counts every node that is nearer to its motifs than to the mean regular node.",
    ]


def network_screen(analysis: Analysis, results: Sequence[NodeResult], room: Room) -> Summary:
    """Make the whole summary for an output that cannot sort: short lists in place of one table."""
    summary = network_summary(analysis, results)
    further = {result.title: result.sentences for result in results if result.sentences}
    sections = [motif_table(analysis, room), rarest_nodes(analysis, results, room)] * bool(
        analysis.w
    )
    sections += [
        ranking(analysis, result, results, room)._replace(sentences=[result.legend])
        for result in results
        if result.legend and len(result.notable)
    ]
    sections.append(fingerprint_table(analysis, room))
    return summary._replace(steps={**summary.steps, **further}, sections=sections)

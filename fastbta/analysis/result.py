"""The result of `analyze`."""

from __future__ import annotations

from collections.abc import Hashable, Iterable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis.advice import advice_for
from fastbta.analysis.options import Options, saved_options
from fastbta.analysis.projection import Projection
from fastbta.analysis.regions import OwnRegions, own_cells, own_regions
from fastbta.analysis.two_mode import two_mode_notices
from fastbta.display import counted, notebook_html, unused_name
from fastbta.graph.labels import looked_up
from fastbta.immutable import Immutable, read_only
from fastbta.measures import Features
from fastbta.measures.adjacency import adjacency_of, degrees_of
from fastbta.measures.naming import Position, chosen_row
from fastbta.measures.traits import describe, describe_rows
from fastbta.notices import Notice

if TYPE_CHECKING:
    import pandas as pd


@dataclass(frozen=True)
class Motif:
    """A group of singular nodes that resemble each other.

    Attributes
    ----------
    group : int
        The group's number. Larger groups come first.
    nodes : tuple of int
        The positions of its nodes, rarest first.
    description : str
        What sets these nodes apart, in words.
    """

    group: int
    nodes: tuple[int, ...]
    description: str

    def __repr__(self) -> str:
        return f"Motif({self.group}: {counted(len(self.nodes), 'node')}, {self.description})"


@dataclass(frozen=True, eq=False, repr=False)
class Analysis(Immutable):
    """The singular nodes of one network, their motifs and its fingerprint, from `analyze`.

    Attributes
    ----------
    features : Features
        The measures that were analysed.
    options : Options
        The options that were used, each as an attribute.
    singular : ndarray of int
        The positions of the singular nodes, rarest first.
    groups : ndarray of int
        Each node's motif group, or -1 if it is not singular.
    margin : float or None
        How clear the gap rule's choice was: the share by which the second widest gap falls short of
        the widest. It is None under the other rules.
    runner_up_w : int or None
        The number of singular nodes that the second widest gap would give.

    Examples
    --------
    >>> import fastbta
    >>> analysis = fastbta.analyze(fastbta.examples.simpsons())
    >>> sorted(analysis.features.labels[analysis.singular].tolist())
    ['Herb', 'Homer']
    """

    features: Features
    options: Options
    singular: NDArray[np.int64]
    groups: NDArray[np.int64]
    margin: float | None
    runner_up_w: int | None
    _projection: Projection
    _row_probability: NDArray[np.float64] | None
    _threads: int

    @property
    def w(self) -> int:
        """The number of singular nodes."""
        return len(self.singular)

    @property
    def k(self) -> int:
        """The number of motif groups."""
        return int(self.groups[self.singular].max(initial=-1)) + 1

    @cached_property
    def scores(self) -> NDArray[np.float64]:
        """The nodes on the kept principal components: (nodes, axes)."""
        return read_only(self._projection.scores)

    @property
    def loadings(self) -> NDArray[np.float64]:
        """What each standardised measure adds to each axis: (axes, measures)."""
        return read_only(self._projection.loadings)

    @property
    def explained(self) -> float:
        """The share of the variance that the components keep."""
        return self._projection.explained

    @cached_property
    def probability(self) -> NDArray[np.float64]:
        """How common each node is, by the kernel density estimate. Rare nodes have low values."""
        projection, found = self._projection, self._row_probability
        if found is None:  # Hotelling's rule needs none, and leaves it for later
            bandwidth, symmetric = self.options.bandwidth, self.options.symmetric
            found = projection.probability(bandwidth, symmetric, self._threads)
        return read_only(projection.rows.spread(found))

    @property
    def fingerprint(self) -> NDArray[np.float64]:
        """The share of the nodes in each motif region, and last that of the regular nodes (NO)."""
        return read_only(self._regions.shares)

    @property
    def warnings(self) -> tuple[Notice, ...]:
        """Why this result needs care, if it does."""
        return (*self._two_mode, *advice_for(self.explained, self.margin, self.runner_up_w))

    @cached_property
    def _two_mode(self) -> list[Notice]:
        return two_mode_notices(self.features)

    @cached_property
    def motifs(self) -> tuple[Motif, ...]:
        """The motif groups in order, each described from its mean."""
        by_group = self.singular[self.groups[self.singular].argsort(kind="stable")]
        members = np.split(by_group, np.bincount(self.groups[by_group]).cumsum())[:-1]
        return tuple(
            Motif(group, tuple(map(Position, nodes.tolist())), self._describe(nodes))
            for group, nodes in enumerate(members)
        )

    def explain(self, node: int | None = None, *, label: Hashable = None) -> str:
        """Say which measures set a node apart.

        Parameters
        ----------
        node : int, optional
            The node's position, counted from 0.
        label : hashable, optional
            The node's label, in place of its position.

        Returns
        -------
        str
            Up to three measures, in words and in standard deviations from the mean.

        Examples
        --------
        >>> import fastbta
        >>> fastbta.analyze(fastbta.examples.karate()).explain(label=34)[:10]
        'many links'
        """
        return self._describe([self._row(node, label)])

    def to_frame(self) -> pd.DataFrame:
        """Make a table with a row for each node.

        Returns
        -------
        pandas.DataFrame
            The label, the measures, the principal components, the probability, whether the node is
            singular, its group, why it is singular, its degree (in plus out, if directed), and the
            region of the fingerprint that counts it.

        Examples
        --------
        >>> import fastbta
        >>> analysis = fastbta.analyze(fastbta.examples.karate())
        >>> analysis.to_frame().query("singular")["node"].tolist()
        ['1', '17', '25', '26', '33', '34']
        """
        return self._node_frame(self._regions)

    def motif_frame(self) -> pd.DataFrame:
        """Make a table with a row for each motif.

        Returns
        -------
        pandas.DataFrame
            The group's number, its size, its rarest node, its description and its mean measures.

        Examples
        --------
        >>> import fastbta
        >>> analysis = fastbta.analyze(fastbta.examples.karate())
        >>> len(analysis.motif_frame())
        3
        """
        import pandas as pd

        nodes = [list(motif.nodes) for motif in self.motifs]
        means = np.array([self.features.values[members].mean(axis=0) for members in nodes])
        columns = {
            "group": np.arange(self.k),
            "size": np.array([len(members) for members in nodes], dtype=np.int64),
            "rarest": self.features.labels[[members[0] for members in nodes]].tolist(),
            "description": [motif.description for motif in self.motifs],
        }
        by_measure = means.reshape(self.k, len(self.features.names)).T
        names = (f"mean_{name}" for name in self.features.names)
        return pd.DataFrame(columns | dict(zip(names, by_measure, strict=True)))

    def region_frame(self) -> pd.DataFrame:
        """Make a table with a row for each entry of the fingerprint.

        Returns
        -------
        pandas.DataFrame
            The region's name, its share of the nodes and its description.

        Examples
        --------
        >>> import fastbta
        >>> analysis = fastbta.analyze(fastbta.examples.karate())
        >>> analysis.region_frame()["region"].tolist()
        ['A', 'B', 'C', 'NO']
        """
        import pandas as pd

        return pd.DataFrame(self._region_rows(), columns=["region", "share", "description"])

    @property
    def _saved_options(self) -> dict[str, Any]:
        return saved_options(self.features.names, self.features._options, self.options)

    def _node_frame(self, regions: OwnRegions) -> pd.DataFrame:
        frame = self.features.to_frame()
        for axis, scores in enumerate(self.scores.T, start=1):
            frame[f"pc{axis}"] = scores
        rows = self._projection.standardisation.standardise(self.features.values[self.singular])
        reasons, places = describe_rows(self.features.names, rows, self.features._shadowing)
        codes = np.full(len(frame), len(reasons))
        codes[self.singular] = places
        why = looked_up([*reasons, ""], codes)
        frame = frame.assign(
            probability=self.probability, singular=self.groups >= 0, group=self.groups, why=why
        )
        located = looked_up([*regions.names, "NO"], self._located(regions))
        frame[unused_name("degree", frame.columns)] = self._degrees()
        frame[unused_name("region", frame.columns)] = located
        return frame

    def _degrees(self) -> NDArray[np.int64]:
        return degrees_of(adjacency_of(self.features.graph))[self.features.nodes].astype(np.int64)

    def _located(self, regions: OwnRegions, rows: Any = slice(None)) -> NDArray[np.int64]:
        """The entry of the fingerprint that counts each of these nodes."""
        as_one_motif = np.zeros(self.w, np.int64)  # only the seed of NO is needed
        cells = own_cells(self._projection, self.singular, as_one_motif, self._threads)
        values = self.features.values[rows]
        return cells._replace(centres=regions.centres).locate(values, self._threads)

    def _row(self, node: int | None, label: Hashable) -> int:
        if isinstance(node, np.integer) and node in self.singular:  # as a loop over it gives them
            node = Position(node)
        return chosen_row(self.features.graph, self.features.nodes, node, label)

    def _region_rows(self) -> list[tuple[str, float, str]]:
        names, centres, shares = self._regions
        words = [self._in_words(centre) for centre in centres]
        return list(zip([*names, "NO"], shares.tolist(), [*words, "regular nodes"], strict=True))

    @cached_property
    def _regions(self) -> OwnRegions:
        groups = self.groups.take(self.singular)
        return own_regions(self._projection, self.singular, groups, self._threads)

    def _describe(self, nodes: NDArray[np.int64] | list[int]) -> str:
        mean = self.features.values[nodes].mean(axis=0)
        return self._in_words(self._projection.standardisation.standardise(mean))

    def _in_words(self, deviations: Iterable[float]) -> str:
        return str(describe(self.features.names, deviations, self.features._shadowing))

    _repr_html_ = notebook_html

    def __repr__(self) -> str:
        groups = f"k={self.k} group{'' if self.k == 1 else 's'}"
        return (
            f"Analysis({counted(len(self.groups), 'node')}: w={self.w} singular in {groups}, "
            f"{self.explained:.0%} of the variance kept)"
        )

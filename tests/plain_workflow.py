"""Steps 2-5 with scikit-learn and SciPy, as a user would write them. Nothing here is fastbta's."""

from typing import NamedTuple

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial.distance import cdist
from sklearn.decomposition import PCA
from sklearn.preprocessing import scale


class Result(NamedTuple):
    scores: np.ndarray
    explained: float
    probability: np.ndarray
    singular: np.ndarray
    groups: np.ndarray


def principal_components(values, components=2):
    pca = PCA(components)
    scores = pca.fit_transform(scale(values))
    largest = pca.components_[range(components), np.abs(pca.components_).argmax(axis=1)]
    return scores * np.sign(largest), pca.explained_variance_ratio_.sum()


def density(points):
    sums = np.exp(-cdist(points, points, "sqeuclidean") / 2).sum(axis=1)
    return sums / sums.sum()


def candidate_gaps(probability):
    rising = np.sort(probability)
    limit = rising.mean() - rising.std() - 1e-9 * rising.mean()
    return np.diff(rising)[rising[:-1] < limit]


def numbered(clusters):
    """By falling size, then by the rarest member, for nodes that come rarest first."""
    members = clusters.tolist()
    order = sorted(set(members), key=lambda one: (-members.count(one), members.index(one)))
    return np.array([order.index(cluster) for cluster in members], dtype=int)


def overlap_groups(z):
    return numbered(connected_components(cdist(z, z) < 1, directed=False)[1])


def analyze(values, components=2):
    scores, explained = principal_components(values, components)
    z = scores / scores.std(axis=0)
    probability = density(z)
    gaps = candidate_gaps(probability)
    singular = probability.argsort(kind="stable")[: gaps.argmax() + 1 if len(gaps) else 0]
    groups = np.full(len(values), -1)
    groups[singular] = overlap_groups(z[singular])
    return Result(scores, explained, probability, singular, groups)

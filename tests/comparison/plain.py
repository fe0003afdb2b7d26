"""Steps 6-8 with SciPy and full distance matrices. Nothing here is fastbta's."""

import numpy as np
from scipy.cluster.hierarchy import fcluster, linkage
from scipy.spatial.distance import cdist


def standardised(rows):
    deviations = rows.std(axis=0)
    varies = deviations > 1e-12 * np.abs(rows).max(axis=0)
    return (rows - rows.mean(axis=0)) / np.where(varies, deviations, np.inf)


def regions(tables, groups, join=None, n_regions=None, count="voronoi", scaling="pooled"):
    """The centres by falling share, and the fingerprints."""
    if scaling == "pooled":
        bounds = np.cumsum([len(table) for table in tables])[:-1]
        tables = np.split(standardised(np.vstack(tables)), bounds)
    else:
        tables = [standardised(table) for table in tables]
    networks = list(zip(tables, groups, strict=True))
    seeds = np.array([z[of == g].mean(axis=0) for z, of in networks for g in range(of.max() + 1)])
    no_seeds = np.array([z[of < 0].mean(axis=0) for z, of in networks if (of < 0).any()])

    if join is None:
        join = np.sqrt(2 * np.vstack(tables).any(axis=0).sum())
    cut = (n_regions, "maxclust") if n_regions else (join, "distance")
    joined = fcluster(linkage(seeds, "average"), *cut) if len(seeds) > 1 else np.ones(1)
    centres = np.array([seeds[joined == one].mean(axis=0) for one in dict.fromkeys(joined)])

    shares = []
    for z, of in networks:
        distances = cdist(z, centres)
        is_no = cdist(z, no_seeds).min(axis=1) <= distances.min(axis=1) + 1e-9
        cells = np.where(is_no if count == "voronoi" else of < 0, len(centres), distances.argmin(1))
        shares.append(np.bincount(cells, minlength=len(centres) + 1) / len(z))
    order = np.argsort(-np.sum(shares, axis=0)[:-1].round(10), kind="stable")
    return centres[order], np.array(shares)[:, [*order, -1]]


def same_partition(ours, theirs):
    pairs = set(zip(ours.tolist(), theirs.tolist(), strict=True))
    return len(pairs) == len(set(ours.tolist())) == len(set(theirs.tolist()))

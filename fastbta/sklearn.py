"""Fingerprints as a scikit-learn transformer. Needs the extra `sklearn`."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Options
from fastbta.comparison.batch import analyze_networks
from fastbta.comparison.network import pipeline_of
from fastbta.comparison.pool import Pooling, fit, pool_of
from fastbta.comparison.regions import Regions
from fastbta.errors import import_extra
from fastbta.runtime.threads import thread_count

import_extra("sklearn", "sklearn", "fastbta.sklearn")

from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

__all__ = ["Fingerprinter"]


class Fingerprinter(TransformerMixin, BaseEstimator):
    """Fit motif regions to some networks, and turn any networks into their fingerprints.

    `X` is whatever `fastbta.compare` takes, and the parameters are its options, except that
    `count` is "all" by default, which classifies best. The fitted regions are `regions_`.

    >>> from fastbta import models
    >>> graphs = [models.barabasi_albert(50, 100, seed=seed) for seed in range(6)]
    >>> Fingerprinter(n_regions=8).fit(graphs[:4]).transform(graphs[4:]).shape
    (2, 9)
    """

    def __init__(
        self,
        *,
        count: str = "all",
        n_regions: int | None = None,
        join: float | None = None,
        scaling: str = "pooled",
        measures: Any = None,
        cc2_sample: int | None = None,
        components: int | str = Options.components,
        bandwidth: float = Options.bandwidth,
        symmetric: bool = Options.symmetric,
        rule: str = Options.rule,
        alpha: float = Options.alpha,
        w: int | None = None,
        share: float | None = None,
        grouping: str = Options.grouping,
        k: int | None = None,
        seed: int = Options.seed,
        threads: int | None = None,
    ) -> None:
        self.count, self.n_regions, self.join, self.scaling = count, n_regions, join, scaling
        self.measures, self.cc2_sample, self.components = measures, cc2_sample, components
        self.bandwidth, self.symmetric, self.rule, self.alpha = bandwidth, symmetric, rule, alpha
        self.w, self.share, self.grouping, self.k = w, share, grouping, k
        self.seed, self.threads = seed, threads

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the regions of the networks in `X`. `y` is not used."""
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Fit, and give the fingerprints of `X` without measuring it twice."""
        pooling = Pooling(**self._parameters(Pooling))
        pipeline = pipeline_of(self.measures, self.cc2_sample, self._parameters(Options))
        pipeline = replace(pipeline, finds_motifs=pooling.count != "all")
        results = analyze_networks(X, pipeline, self.threads, None)
        cells, shares = fit(pool_of(results), pooling, self.seed, thread_count(self.threads))
        self.regions_ = Regions(cells, results[0].method, pooling)
        return shares

    def transform(self, X: Any) -> NDArray[np.float64]:
        """The fingerprints of `X` in the fitted regions: (networks, regions + 1), NO last."""
        check_is_fitted(self)
        return self.regions_.fingerprints(X, measures=self.measures, threads=self.threads)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """The names of the regions, then "NO"."""
        check_is_fitted(self)
        return np.array([*self.regions_.names, "NO"], dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        return tags

    def _parameters(self, group: Any) -> dict[str, Any]:
        return {name: getattr(self, name) for name in group.__dataclass_fields__}

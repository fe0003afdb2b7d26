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
from fastbta.measures.selection import MeasureOptions
from fastbta.options import takes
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

    @takes(Pooling, MeasureOptions, Options)
    def __init__(
        self,
        *,
        count: str = "all",
        measures: Any = None,
        threads: int | None = None,
        **options: Any,
    ) -> None:
        self.measures, self.threads = measures, threads
        defaults = Pooling().to_dict() | MeasureOptions().to_dict() | Options().to_dict()
        vars(self).update(defaults | options, count=count)  # scikit-learn checks them in fit

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the regions of the networks in `X`. `y` is not used."""
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Fit, and give the fingerprints of `X` without measuring it twice."""
        pooling, pipeline = Pooling.among(vars(self)), pipeline_of(self.measures, vars(self))
        pipeline = replace(pipeline, finds_motifs=pooling.count != "all")
        results = analyze_networks(X, pipeline, self.threads, None)
        cells, shares = fit(pool_of(results), pooling, self.seed, thread_count(self.threads))
        self.regions_ = Regions(cells, results[0].provenance, pooling)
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

"""Fingerprints as a scikit-learn transformer. Needs the extra `sklearn`."""

from dataclasses import replace
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from fastbta.analysis import Options
from fastbta.comparison.network import pipeline_of, reading_warnings
from fastbta.comparison.pool import Pooling, fit, pool_of
from fastbta.comparison.reading import reading_of
from fastbta.comparison.regions import Regions
from fastbta.comparison.tasks import analyze_networks
from fastbta.errors import import_extra
from fastbta.measures.selection import MeasureOptions
from fastbta.notices import warn
from fastbta.options import takes
from fastbta.runtime.threads import thread_count

import_extra("sklearn", "sklearn", "fastbta.sklearn")

from sklearn.base import BaseEstimator, TransformerMixin  # noqa: E402
from sklearn.utils.validation import check_is_fitted  # noqa: E402

__all__ = ["Fingerprinter"]


class Fingerprinter(TransformerMixin, BaseEstimator):
    """A scikit-learn transformer that turns networks into their fingerprints.

    Parameters
    ----------
    count : str, default "all"
        Which nodes count, as in `fastbta.compare`. The default differs, because "all" classifies
        best.
    measures : str, callable, mapping or a list of those, optional
        What to measure, as in `fastbta.node_features`. By default, the six standard measures.
    threads : int, optional
        How many threads to use. By default there is one for each core. The result is the same for
        any number.
    **options
        The other options of `fastbta.compare`, except `executor`.

    Attributes
    ----------
    regions_ : Regions
        The fitted regions.

    Examples
    --------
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
        self.__dict__.update(defaults | options, count=count)  # they are checked in fit

    def fit(self, X: Any, y: Any = None) -> Self:
        """Find the motif regions of these networks.

        Parameters
        ----------
        X : GraphBatch, path, iterable or mapping
            The networks, as `fastbta.compare` takes them.
        y : ignored
            Accepted so that the transformer fits into a pipeline.

        Returns
        -------
        Fingerprinter
            This transformer, fitted.
        """
        self.fit_transform(X)
        return self

    def fit_transform(self, X: Any, y: Any = None) -> NDArray[np.float64]:
        """Find the regions and the fingerprints, measuring each network only once.

        Parameters
        ----------
        X : GraphBatch, path, iterable or mapping
            The networks, as `fastbta.compare` takes them.
        y : ignored
            Accepted so that the transformer fits into a pipeline.

        Returns
        -------
        ndarray of shape (networks, regions + 1)
            A fingerprint in each row, with NO last.
        """
        pooling, pipeline = Pooling.among(self.__dict__), pipeline_of(self.measures, self.__dict__)
        pipeline = replace(pipeline, finds_motifs=pooling.count != "all")
        results = analyze_networks(X, pipeline, self.threads, None)
        warn(*reading_warnings(results))
        cells, shares = fit(pool_of(results), pooling, self.seed, thread_count(self.threads))
        self.regions_ = Regions(cells, results[0].provenance, pooling, reading_of(results))
        return shares

    def transform(self, X: Any) -> NDArray[np.float64]:
        """Compute the fingerprints of any networks in the fitted regions.

        Parameters
        ----------
        X : GraphBatch, path, iterable or mapping
            The networks, as `fastbta.compare` takes them.

        Returns
        -------
        ndarray of shape (networks, regions + 1)
            A fingerprint in each row, with NO last.
        """
        check_is_fitted(self)
        return self.regions_.fingerprints(X, measures=self.measures, threads=self.threads)

    def get_feature_names_out(self, input_features: Any = None) -> NDArray[np.object_]:
        """Name the columns of the fingerprints.

        Parameters
        ----------
        input_features : ignored
            Accepted as scikit-learn requires.

        Returns
        -------
        ndarray of str
            The names of the regions, and then "NO".
        """
        check_is_fitted(self)
        return np.array([*self.regions_.names, "NO"], dtype=object)

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        return tags

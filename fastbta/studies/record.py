"""What a scaling study found, and its record on disk."""

from __future__ import annotations

import json
import os
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import TYPE_CHECKING, Any

from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.io.writers.read_back import SIDECAR
from fastbta.io.writers.tables import FORMAT_VERSION, write_table
from fastbta.notices import Notice
from fastbta.studies.exponents import CURVE, FIT, NAMES, is_above_limit

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure

TABLES = {
    "exponents": FIT,
    "timings": ["n_nodes", "seconds"],
}  # with the numbers that each must have


@dataclass(frozen=True, eq=False, repr=False)
class ScalingStudy:
    """How the time of each step grows with the network, and falls with the threads.

    Attributes
    ----------
    timings : pandas.DataFrame
        The seconds for each step, size and number of threads, with the speed-up and efficiency.
    exponents : pandas.DataFrame
        For each step and number of threads, `alpha` in ``time ∝ n_nodes ** alpha``, with its 95%
        interval from `low` to `high`.
    machine : dict
        The ``processor``, ``cores``, ``usable_cores``, ``system`` and ``versions``.
    settings : dict
        The seed, and whether it was a trial or the slow control.
    warnings : tuple of str
        Reasons to doubt the speed-up, or the comparison with a baseline.
    """

    timings: pd.DataFrame
    exponents: pd.DataFrame
    machine: dict[str, Any]
    settings: dict[str, Any] = field(default_factory=dict)
    warnings: tuple[Notice, ...] = ()

    @property
    def failures(self) -> pd.DataFrame:
        """The rows of `exponents` that are above their limit, or have risen since the baseline."""
        return self.exponents[is_above_limit(self.exponents) | self.exponents.get("risen", False)]

    def to_frame(self) -> pd.DataFrame:
        """Return a copy of `exponents`."""
        return self.exponents.copy()

    def plot(self) -> Figure:
        """Draw the times, the exponents and any speed-up with Matplotlib (the extra `viz`)."""
        import fastbta.viz  # noqa: F401  (which names the extra, if that is missing)
        from fastbta.studies.scaling_plot import plot_study

        return plot_study(self.timings, self.exponents)

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Write the record, which a later study can take as its baseline.

        Parameters
        ----------
        folder : str or path
            Where to put ``exponents.csv`` and ``timings.csv``, each with a ``.meta.json``.
        """
        Path(folder).expanduser().mkdir(parents=True, exist_ok=True)
        for name, path in table_paths(folder).items():
            write_table(getattr(self, name), path, metadata={"table": name, **record_of(self)})

    def __repr__(self) -> str:
        sizes, threads = self.timings["n_nodes"], self.timings["threads"].unique().tolist()
        return (
            f"ScalingStudy({counted(len(self.exponents), 'exponent')}, {sizes.min():,} to "
            f"{sizes.max():,} nodes, threads={threads}, {counted(len(self.failures), 'failure')})"
        )


def record_of(study: ScalingStudy) -> dict[str, Any]:
    """All but the tables."""
    return study.settings | {"machine": study.machine, "warnings": list(map(str, study.warnings))}


def table_paths(folder: str | os.PathLike[str]) -> dict[str, Path]:
    """Where a record's tables lie."""
    return {name: Path(folder).expanduser() / f"{name}.csv" for name in TABLES}


def read_record(folder: str | os.PathLike[str]) -> ScalingStudy:
    """Read what any release wrote. Before 1.2.0 all ran on one thread, and named no machine."""
    paths = table_paths(folder)
    metadata = _read_metadata(paths["exponents"].with_suffix(SIDECAR))
    tables = {name: _read_table(path, TABLES[name]) for name, path in paths.items()}
    if tables["exponents"].duplicated(CURVE).any():
        raise InputError(f"{paths['exponents']} has several rows for one curve; keep one of each")
    return ScalingStudy(tables["timings"], tables["exponents"], metadata.get("machine", {}))


def _read_metadata(path: Path) -> Mapping[str, Any]:
    try:
        metadata = dict(json.loads(path.read_bytes()))
    except OSError:
        return {}  # the tables are enough
    except (TypeError, ValueError) as error:
        raise InputError(f"{path} is damaged ({error}); the study can do without it") from None
    if metadata.get("format_version", FORMAT_VERSION) != FORMAT_VERSION:
        raise InputError(f"{path} is from a later fastbta; upgrade to read it")
    return metadata


def _read_table(path: Path, numbers: list[str]) -> pd.DataFrame:
    import pandas as pd

    advice = "A baseline is the folder that `fastbta scaling --out` or `ScalingStudy.save` wrote."
    try:
        table = pd.read_csv(path, dtype=str, keep_default_na=False)
        names = {name: table[name].str.replace(r"^'(?=[-=+@])", "", regex=True) for name in NAMES}
        values = {name: table[name].replace("", "nan").astype(float) for name in numbers}
        threads = table["threads"].astype(int) if "threads" in table else 1
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}. {advice}") from None
    except KeyError as error:
        raise InputError(f"{path} has no column {error}. {advice}") from None
    except ValueError as error:
        raise InputError(f"{path} is damaged ({str(error).strip()}). {advice}") from None
    return pd.DataFrame(names | values).assign(threads=threads)

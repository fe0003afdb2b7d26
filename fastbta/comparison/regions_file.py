"""Regions as a JSON file. Numbers are written in full, so a loaded file gives the same bits."""

import json
import os
from typing import Any

import numpy as np

from fastbta import checks
from fastbta._version import __version__
from fastbta.analysis import Options
from fastbta.comparison.network import Provenance
from fastbta.comparison.pool import Pooling
from fastbta.comparison.reading import Reading, checked_reading
from fastbta.errors import InputError
from fastbta.grouping.cells import Cells, Points
from fastbta.grouping.standardisation import Standardisation
from fastbta.io.files.source import file_bytes
from fastbta.io.messages import within
from fastbta.measures.selection import MeasureOptions, select
from fastbta.storage.atomic import atomic

FORMAT = "fastbta regions"
FORMAT_VERSION = 1


def write(
    path: str | os.PathLike[str],
    cells: Cells,
    provenance: Provenance,
    pooling: Pooling,
    reading: Reading,
) -> None:
    record = {
        "format": FORMAT,
        "format_version": FORMAT_VERSION,
        "fastbta_version": __version__,
        "measures": provenance.measures,
        "built_in": provenance.is_built_in,
        "cc2_sample": provenance.measuring.cc2_sample,
        "analysis": provenance.options.to_dict(),
        "pooling": pooling.to_dict(),
        "means": cells.standardisation.means.tolist(),
        "deviations": cells.standardisation.deviations.tolist(),
        "centres": cells.centres.tolist(),
        "no_seeds": cells.no_seeds.tolist(),
        "cc2_seed": provenance.measuring.cc2_seed,
        "own_measures": provenance.own,
        "cc2_stream": provenance.measuring.cc2_stream,
        "reading": reading,
    }
    record |= provenance.measuring.to_dict()  # any newer option comes last
    del record["seed"]  # which is cc2_seed here
    lines = (f"  {json.dumps(key)}: {json.dumps(value)}" for key, value in record.items())
    with atomic(path) as file:
        file.write(("{\n" + ",\n".join(lines) + "\n}\n").encode())


def read(path: str | os.PathLike[str]) -> tuple[Cells, Provenance, Pooling, Reading]:
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"expected the path of a regions file, not a {type(path).__name__}")
    with within(path):
        if os.path.isdir(path):  # noqa: PTH112 (Path.is_dir raises on an overlong name)
            raise InputError("this is a folder. Name the file, such as its fitted_regions.json.")
        record = _record(file_bytes(path))
        try:
            return _parts(record)
        except (KeyError, TypeError, InputError) as error:
            cause = f"{error} is missing" if isinstance(error, KeyError) else error
            raise InputError(f"it is damaged: {cause}. Save the regions again.") from None


def _record(content: bytes) -> dict[str, Any]:
    try:
        record = json.loads(content)
    except (ValueError, RecursionError):
        record = None
    if not isinstance(record, dict) or record.get("format") != FORMAT:
        raise InputError("it is cut short, or is not a file that Regions.save wrote")
    if record.get("format_version") != FORMAT_VERSION:
        raise InputError(
            f"it has format version {record.get('format_version')!r}, but this fastbta reads "
            f"version {FORMAT_VERSION}; upgrade fastbta"
        )
    return record


def _parts(record: dict[str, Any]) -> tuple[Cells, Provenance, Pooling, Reading]:
    names, sample = record["measures"], record["cc2_sample"]
    if not isinstance(names, list) or not all(isinstance(name, str) for name in names):
        raise InputError("measures must be a list of names")
    if is_built_in := checks.flag("built_in", record["built_in"]):
        select(names)
    seed, own = record.get("cc2_seed"), record.get("own_measures")
    if seed is not None:
        checks.whole_number("cc2_seed", seed)
    if own is not None and own != [name for name in names if name in own]:
        raise InputError("own_measures must be a list of some of the measures")
    options, own = Options(**record["analysis"]), None if own is None else tuple(own)
    seed = options.seed if seed is None else seed  # release 1.0.0 recorded only one
    measuring = MeasureOptions.among(record | {"cc2_sample": sample, "seed": seed})
    measuring = measuring.with_stream(record.get("cc2_stream"))
    provenance = Provenance(tuple(names), is_built_in, measuring, options, own)

    width = len(names)
    means, deviations = (_rows(key, [record[key]], width)[0] for key in ("means", "deviations"))
    centres, no_seeds = (_rows(key, record[key], width) for key in ("centres", "no_seeds"))
    if (deviations < 0).any():
        raise InputError("deviations cannot be negative")
    cells = Cells(Standardisation(means, deviations), centres, no_seeds)
    return (
        cells,
        provenance,
        Pooling(**record["pooling"]),
        checked_reading(record.get("reading", {})),
    )


def _rows(key: str, rows: Any, width: int) -> Points:
    array = checks.finite_array(key, rows)
    if array.shape != (0,) and array.shape[1:] != (width,):
        raise InputError(f"{key} needs one number for each of the {width} measures")
    return array.astype(np.float64).reshape(len(array), width)

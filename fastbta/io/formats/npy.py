"""NumPy's .npy: one matrix, or a stack of them."""

import io

import numpy as np

from fastbta.errors import InputError
from fastbta.graph import Graph
from fastbta.io.files.source import Source
from fastbta.io.formats import Parts
from fastbta.io.messages import parsed_by_library
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.variables import Variables, variable_graph, variable_parts

SUFFIXES = (".npy",)
READS_BINARY = True

_LONGEST_HEADER = 2**16  # NumPy itself refuses one of over 10,000 bytes


def recognises(source: Source) -> bool:
    return source.data.startswith(b"\x93NUMPY")


def read(source: Source, options: ReadOptions) -> Graph:
    return variable_graph(_variables(source, options), options)


def parts(source: Source, options: ReadOptions) -> Parts:
    return variable_parts(_variables(source, options), options, subjects_last=False)


def load_array(data: bytes | memoryview) -> np.ndarray | None:
    """None for pickled objects. A view, so that a header cannot claim more than the file has."""
    stream = io.BytesIO(data[:_LONGEST_HEADER])
    with parsed_by_library("a NumPy array"):
        if np.lib.format.read_magic(stream) == (1, 0):
            shape, is_fortran, dtype = np.lib.format.read_array_header_1_0(stream)
        else:
            shape, is_fortran, dtype = np.lib.format.read_array_header_2_0(stream)
        if dtype.hasobject:
            return None
        array = np.ndarray(shape, dtype, data, stream.tell(), order="F" if is_fortran else "C")
        if dtype.kind == "U":  # NumPy trusts that the bytes are characters
            array.astype(dtype.newbyteorder("<")).tobytes().decode("utf-32-le", "surrogatepass")
        return array


def _variables(source: Source, options: ReadOptions) -> Variables:
    array = load_array(source.data)
    if array is None:
        raise InputError(
            "it holds pickled objects, which are never loaded. Save a numeric array, or a sparse "
            "matrix with scipy.sparse.save_npz."
        )
    return {options.variable or "": array}

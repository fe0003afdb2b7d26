"""The bytes of a .npy file as an array, with nothing copied or unpickled."""

import io

import numpy as np

from fastbta.io.messages import parsed_by_library

_LONGEST_HEADER = 2**16  # NumPy itself refuses one of over 10,000 bytes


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

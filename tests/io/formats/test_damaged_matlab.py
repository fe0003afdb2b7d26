"""Damage that crashes SciPy's or HDF5's compiled code is an InputError."""

import io
import os
import struct
import time

import numpy as np
import pytest
from scipy import sparse
from scipy.io import savemat

from fastbta import InputError
from fastbta.io.files.source import source_of
from fastbta.io.parsing import isolation
from fastbta.io.parsing.mat_structure import checked_and_inflated

MATRIX = np.ones((4, 4)) - np.eye(4)

VARIABLES = {
    "dense": MATRIX,
    "inner": {"sparse": sparse.csc_array(MATRIX), "cell": np.array(["a", MATRIX * 1j], object)},
}


def saved(variables, **options):
    savemat(file := io.BytesIO(), variables, **options)
    return file.getvalue()


def test_a_sound_file_is_only_inflated():
    plain = saved(VARIABLES)
    packed = saved(VARIABLES, do_compression=True)
    assert checked_and_inflated(plain) == plain
    assert checked_and_inflated(packed)[128:] == plain[128:]


@pytest.mark.parametrize("kind", [0, 8, 14, 200, 60_000])
def test_values_of_an_unknown_type(read, kind):
    data = saved({"A": MATRIX})
    damaged = data.replace(struct.pack("II", 9, 128), struct.pack("II", kind, 128))
    assert checked_and_inflated(damaged) is None
    if kind == 14:  # each crash costs the start of a process
        with pytest.raises(InputError, match="damaged"):
            read(damaged, "a.mat")


def crash(source):
    os._exit(1)


def hang(source):
    time.sleep(60)


def refuse(source):
    print("noise")
    raise InputError(source.name)


def test_the_second_process_is_replaced_after_a_crash_or_a_hang(monkeypatch):
    source = source_of("a.mat", b"1 2", None)
    with pytest.raises(RuntimeError, match="crashed"):
        isolation.isolated(crash, source)
    with pytest.raises(InputError, match=r"a\.mat"):
        isolation.isolated(refuse, source)
    monkeypatch.setattr(isolation, "_FREE_SECONDS", 0.1)
    with pytest.raises(RuntimeError, match="hung"):
        isolation.isolated(hang, source)

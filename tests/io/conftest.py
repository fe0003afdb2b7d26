import warnings

import pytest

from fastbta import InputWarning, read_graph


@pytest.fixture(autouse=True)
def no_unexpected_doubt():
    """An ordinary file must load without a warning; a test that wants one says so."""
    with warnings.catch_warnings():
        warnings.simplefilter("error", InputWarning)
        yield


@pytest.fixture
def save(tmp_path):
    def save(content, name="network.txt"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    return save


@pytest.fixture
def read(save):
    def read(content, name="network.txt", **options):
        return read_graph(save(content, name), **options)

    return read

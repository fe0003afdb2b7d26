"""The files that describe the networks beside them, and are none themselves."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath

from fastbta.errors import InputError, warn
from fastbta.io.source import source_of, without_compression
from fastbta.io.text.json_networks import find_network
from fastbta.io.text.json_objects import parse

_BY_NAME = re.compile(
    r"participants\.(tsv|json)|dataset_description\.json|.*\.meta\.json"
    r"|sub-.*_(sessions|scans)\.tsv|.*_(trips|node)\.tntp"
)
# An edge list may have such a name too, so the first column must be the one that BIDS prescribes.
_BIDS_TABLE = re.compile(r"(.*_)?(participants|sessions|scans|samples|events|dseg)\.[ct]sv")
_BIDS_COLUMN = re.compile(rb'"?((participant|session|sample)_id|filename|onset|index"?\t"?name)\b')
_NETWORK_KEY = re.compile(
    rb'"(nodes|links|edges|elements|adjacency)"\s*:\s*[\[{]'
    rb'|"(directed|multigraph|target|CXVersion|target_cytoscapejs_version)"\s*:'
)


def is_sidecar(path: str, load: Callable[[], bytes]) -> bool:
    """A file that cannot be opened is none: it must fail where the user sees it."""
    name = without_compression(PurePosixPath(path).name).lower()
    if _BY_NAME.fullmatch(name):
        return True
    is_json = name.endswith(".json")
    if not is_json and not _BIDS_TABLE.fullmatch(name):
        return False
    try:
        data = source_of(name, load(), "latin-1").data  # any bytes are valid, and keys are ASCII
    except InputError:
        return False
    return _holds_no_network(path, data) if is_json else _BIDS_COLUMN.match(data) is not None


def _holds_no_network(path: str, data: bytes) -> bool:
    try:
        return find_network(parse(data)) is None
    except InputError as error:
        if _NETWORK_KEY.search(data):
            return False
        warn(f"passed over {path}, which shows no sign of a network: {error}")
        return True

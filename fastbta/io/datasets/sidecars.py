"""Which files of a folder or an archive may be networks, and which only describe them."""

import re
from collections.abc import Callable
from pathlib import PurePosixPath

from fastbta.errors import InputError
from fastbta.io.files.archives import Members
from fastbta.io.files.source import source_of, without_compression
from fastbta.io.formats import jsonl
from fastbta.io.parsing.json_networks import find_networks
from fastbta.io.parsing.json_objects import Document
from fastbta.notices import Notice

_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/|__pycache__/|_temporary/|~\$)")
_PAPERWORK = re.compile(
    r"^readme|^(licen[cs]e|copying|changelog)(\.txt)?$|^(thumbs\.db|desktop\.ini)$"
    r"|\.(md|rst|pdf|docx?|html?|png|jpe?g|gif|svg|py|m|r|sh|ipynb|ya?ml|log|bib|cff|clu|vec)$"
    r"|(~|\.bak)$",
    re.IGNORECASE,
)
_KONECT_COMPANIONS = ("meta.", "ent.", "rel.")
_BY_NAME = re.compile(
    r"participants\.(tsv|json)|dataset_description\.json|.*\.meta\.json"
    r"|sub-.*_(sessions|scans)\.tsv|.*_(trips|node)\.tntp"
    r"|.*\.node|.*\.network_measures\.txt"  # BrainNet's and DSI Studio's
    r"|_(success|(common_)?metadata|(committed|started)_\w+)"  # Spark's
)
# An edge list may have such a name too, so the first column must be the one that BIDS prescribes.
_BIDS_TABLE = re.compile(r"(.*_)?(participants|sessions|scans|samples|events|dseg)\.[ct]sv")
_BIDS_COLUMN = re.compile(rb'"?((participant|session|sample)_id|filename|onset|index"?\t"?name)\b')
_NETWORK_KEY = re.compile(
    rb'"(nodes|links|edges|elements|adjacency)"\s*:\s*[\[{]'
    rb'|"(directed|multigraph|target|CXVersion|target_cytoscapejs_version)"\s*:'
)


def network_files(files: Members) -> tuple[list[str], list[Notice]]:
    """In natural order, without hidden files, backups, documents, pictures, scripts or sidecars."""
    visible = {name: PurePosixPath(name).name for name in files if not _HIDDEN.search(name)}
    is_konect = any(file.startswith("out.") for file in visible.values())
    wanted = (
        name
        for name, file in visible.items()
        if not (_PAPERWORK.search(file) or (is_konect and file.startswith(_KONECT_COMPANIONS)))
    )
    return without_sidecars({name: files[name] for name in wanted})


def without_sidecars(files: Members) -> tuple[list[str], list[Notice]]:
    """The others in natural order, and a notice of each that may only be damaged."""
    kept, notices = [], []
    for name, load in files.items():
        try:
            kept += [] if _is_sidecar(name, load) else [name]
        except InputError as error:
            passed = f"passed over {name}, which shows no sign of a network: {error}"
            notices.append(Notice("passed over", passed))
    return sorted(kept, key=natural_order), notices


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts "s2" before "s10"."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


def _is_sidecar(path: str, load: Callable[[], bytes]) -> bool:
    """A file that cannot be opened is none: it must fail where the user sees it."""
    name = without_compression(PurePosixPath(path).name).lower()
    if _BY_NAME.fullmatch(name):
        return True
    is_json = name.endswith(".json") and not name.startswith("part-")
    if not is_json and not _BIDS_TABLE.fullmatch(name):
        return False
    try:
        source = source_of(name, load(), "latin-1")  # any bytes are valid, and keys are ASCII
    except InputError:
        return False
    if not is_json:
        return _BIDS_COLUMN.match(source.data) is not None
    try:
        return not jsonl.recognises(source) and not find_networks(Document(source.data))
    except InputError:
        if _NETWORK_KEY.search(source.data):
            return False
        raise

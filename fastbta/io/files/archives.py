"""The files inside a zip or tar archive, and which files of a set may be networks."""

import io
import re
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

from fastbta.errors import InputError
from fastbta.io import limits
from fastbta.io.files.source import Source, is_tar, source_of, without_compression
from fastbta.io.messages import parsed_by_library
from fastbta.io.parsing.json_networks import find_networks
from fastbta.io.parsing.json_objects import Document
from fastbta.notices import Notice, warn

Members = dict[str, Callable[[], bytes]]

_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/|__pycache__/|~\$)")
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
)
# An edge list may have such a name too, so the first column must be the one that BIDS prescribes.
_BIDS_TABLE = re.compile(r"(.*_)?(participants|sessions|scans|samples|events|dseg)\.[ct]sv")
_BIDS_COLUMN = re.compile(rb'"?((participant|session|sample)_id|filename|onset|index"?\t"?name)\b')
_NETWORK_KEY = re.compile(
    rb'"(nodes|links|edges|elements|adjacency)"\s*:\s*[\[{]'
    rb'|"(directed|multigraph|target|CXVersion|target_cytoscapejs_version)"\s*:'
)


def is_packed(source: Source) -> bool:
    return _is_zip(source) or is_tar(source.data)


def _is_zip(source: Source) -> bool:
    return not source.is_text and source.data.startswith(b"PK")


def zip_members(source: Source) -> Members:
    """Empty if the file is not a zip."""
    if not _is_zip(source):
        return {}
    import zipfile

    with parsed_by_library("a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    limits.check_expansion(sum(info.file_size for info in files), source.size)

    def unpack(info: zipfile.ZipInfo) -> bytes:
        with parsed_by_library("a zip archive"), archive.open(info) as member:
            return member.read(info.file_size)  # never more than was declared and checked

    return {info.filename.replace("\\", "/"): partial(unpack, info) for info in files}


def members(source: Source) -> Members:
    """The files of a zip or tar archive; empty for any other file."""
    if not is_tar(source.data):
        return zip_members(source)
    import tarfile

    with parsed_by_library("a tar archive"), tarfile.open(fileobj=io.BytesIO(source.data)) as tar:
        files = [info for info in tar if info.isfile() and not info.issparse()]

    def unpack(info: tarfile.TarInfo) -> bytes:
        return source.data[info.offset_data : info.offset_data + info.size]

    return {info.name.removeprefix("./"): partial(unpack, info) for info in files}


def network_files(files: Members) -> list[str]:
    """In natural order, without hidden files, backups, documents, pictures, scripts or sidecars."""
    visible = {name: PurePosixPath(name).name for name in files if not _HIDDEN.search(name)}
    is_konect = any(file.startswith("out.") for file in visible.values())
    wanted = (
        name
        for name, file in visible.items()
        if not (_PAPERWORK.search(file) or (is_konect and file.startswith(_KONECT_COMPANIONS)))
        and not is_sidecar(name, files[name])
    )
    return sorted(wanted, key=natural_order)


def natural_order(name: str) -> tuple[list[str | int], str]:
    """A sort key that puts "s2" before "s10"."""
    parts = re.split(r"([0-9]{1,30})", name.casefold())
    return [int(part) if place % 2 else part for place, part in enumerate(parts)], name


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
        return not find_networks(Document(data))
    except InputError as error:
        if _NETWORK_KEY.search(data):
            return False
        text = f"passed over {path}, which shows no sign of a network: {error}"
        warn(Notice("passed over", text))
        return True

"""The files inside a zip or tar archive, and which files of a set may be networks."""

import io
import re
from collections.abc import Callable
from functools import partial
from pathlib import PurePosixPath

from fastbta.io import limits
from fastbta.io.messages import parsed_by_library
from fastbta.io.sidecars import is_sidecar
from fastbta.io.source import Source, is_tar

Members = dict[str, Callable[[], bytes]]

_HIDDEN = re.compile(r"(^|/)(\.[^./]|__MACOSX/|__pycache__/|~\$)")
_PAPERWORK = re.compile(
    r"^readme|^(licen[cs]e|copying|changelog)(\.txt)?$|^(thumbs\.db|desktop\.ini)$"
    r"|\.(md|rst|pdf|docx?|html?|png|jpe?g|gif|svg|py|m|r|sh|ipynb|ya?ml|log|bib|cff|clu|vec)$"
    r"|(~|\.bak)$",
    re.IGNORECASE,
)
_KONECT_COMPANIONS = ("meta.", "ent.", "rel.")


def zip_members(source: Source) -> Members:
    """Empty if the file is not a zip."""
    if source.is_text or not source.data.startswith(b"PK"):
        return {}
    import zipfile

    with parsed_by_library("a zip archive"):
        archive = zipfile.ZipFile(io.BytesIO(source.data))
    files = [info for info in archive.infolist() if not info.filename.endswith("/")]
    limits.check_expansion(sum(info.file_size for info in files), len(source.data))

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

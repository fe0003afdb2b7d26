"""GDF, as GUESS and Gephi write it: a table after `nodedef>`, and another after `edgedef>`."""

import re
from collections.abc import Iterator

from fastbta.errors import InputError
from fastbta.io.building.attributes import TRUTHS, Attribute, texts_of, values_of
from fastbta.io.building.links import Links
from fastbta.io.building.records import AttributeTexts, Records
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST, at_line
from fastbta.io.options import ReadOptions

SUFFIXES = (".gdf",)
IS_UNMISTAKABLE = True

_SECTION = re.compile(r'(?i)\s*(?:#.*\s*)*+("?)(node|edge)def ?>')
# A quote ends only before a comma, as not every writer escapes the one in 'O'Neil'.
_CELL = re.compile(
    r""",[ \t]*+(?:(["'])((?:\\\1(?!,|$)|\1\1|(?!\1[ \t]*+(?:,|$)).)*+)\1[ \t]*|(["'].*|[^,]*))"""
)
_TYPE = r"varchar|(?:tiny|small|big)?int(?:eger)?|long|double|float|boolean|string|text"
_COLUMN = re.compile(rf"(?i)(.*?)(?: ({_TYPE})(?: ?\(\d+\))?)?(?: default (.*))?")


def recognises(source: Source) -> bool:
    return source.is_text and bool(_SECTION.match(source.data[:4096].decode(errors="ignore")))


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    declares_direction = False
    for kind, line, ids, given in _rows(source.data.decode()):
        values = texts_of(given)
        if kind == "node":
            records.add_node(line, ids[0], values, values_of(given))
            continue
        for id in ids:
            if id not in records.nodes:  # Gephi adds these too
                records.add_node(line, id, {})
        is_arc = _is_arc(values, line)
        declares_direction |= is_arc is not None
        records.add_link(line, {"source": ids[0], "target": ids[1]}, values, is_arc)
    links = records.links(False, label_names=("label",))
    if not declares_direction:
        links.directed = None
    return links


def _rows(text: str) -> Iterator[tuple[str, int, list[str], dict[Attribute, str]]]:
    """Each row's kind and line, the one or two nodes that it is about, and its other cells."""
    kind, columns = "", list[tuple[Attribute, str]]()
    for line, content in enumerate(text.split("\n"), 1):
        if section := _SECTION.match(content):
            kind = section[2].lower()
            columns = list(map(_column, _cells(section[1] + content[section.end() :])))
            continue
        cells = _cells(content)
        if not any(cells) or (content.startswith("#") and (not kind or content[1:2] == " ")):
            continue
        if not kind:
            raise at_line(line, f"expected `nodedef>`, so this is not GDF. {IF_EDGE_LIST}")
        n_ids = 1 if kind == "node" else 2
        if any(cells[len(columns) :]) or not all([*cells, ""][:n_ids]):
            raise at_line(
                line,
                f"expected {'a name' if kind == 'node' else 'two names'} and at most "
                f"{len(columns)} values in all. Part the values by commas, and put quotes around "
                "any that holds one.",
            )
        cells += [""] * len(columns)
        values = [
            (name, cell or default) for (name, default), cell in zip(columns, cells, strict=False)
        ]
        yield kind, line, cells[:n_ids], dict(values[n_ids:])
    if kind != "edge":
        raise InputError("no `edgedef>` follows the nodes. The file may be truncated.")


def _cells(content: str) -> list[str]:
    cells = []
    for quote, quoted, bare in _CELL.findall("," + content):
        if quote:
            cells.append(quoted.replace(quote * 2, quote).replace("\\" + quote, quote))
        else:
            cells += bare.split(",")  # after a quote that never closes, the rest of the line
    return [cell.strip() for cell in cells]


def _column(definition: str) -> tuple[Attribute, str]:
    """The attribute and the default in `name [TYPE] [default VALUE]`."""
    found = _COLUMN.fullmatch(" ".join(definition.split()))
    assert found is not None
    name, type, default = (part.strip("'\"") for part in found.groups(""))
    is_axis = name.lower() in ("x", "y", "z")  # these are numbers without saying so
    return Attribute(name, type or ("double" if is_axis else "string")), default


def _is_arc(values: AttributeTexts, line: int) -> bool | None:
    if "directed" not in values:
        return None
    truth = TRUTHS.get(values["directed"].lower())
    if truth is None:
        raise at_line(line, f"`directed` must be true or false, not {values['directed'][:40]!r}")
    return truth

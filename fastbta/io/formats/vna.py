"""NetDraw's VNA: tables of nodes and of ties, each under a line such as `*Node data`."""

import re
from collections.abc import Iterator

from fastbta.errors import InputError
from fastbta.io.building.attributes import as_spelled, in_lower_case
from fastbta.io.building.links import Links
from fastbta.io.building.records import AttributeTexts, Records
from fastbta.io.files.source import Source
from fastbta.io.formats.dl import word_lines
from fastbta.io.messages import IF_EDGE_LIST, at_line
from fastbta.io.options import ReadOptions
from fastbta.io.tables.cells import to_number

SUFFIXES = (".vna",)

_START = re.compile(rb'(?i)\s*+"?\*[ \t]*(node|tie)[ \t]+(data|properties)\b')
_SECTION = re.compile(r"\* ?(node|tie) (data|properties)")
_KEYS = {"node": ["id"], "tie": ["from", "to"]}


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def read(source: Source, options: ReadOptions) -> Links:
    records = Records(options)
    nodes: dict[str, tuple[int, AttributeTexts]] = {}
    for section, line, ids, values in _rows(source.data.decode()):
        for id in ids:
            nodes.setdefault(id, (line, {}))
        if section.startswith("node"):
            nodes[ids[0]][1].update(values)
        elif section == "tie data":
            relations = in_lower_case(values)
            ends = {"source": ids[0], "target": ids[1]}
            records.add_link(line, ends, relations | _weight(relations))
    for id, (line, values) in nodes.items():
        records.add_node(line, id, in_lower_case(values), as_spelled(values))
    links = records.links(False, label_names=())
    links.directed = None
    return links


def _rows(text: str) -> Iterator[tuple[str, int, list[str], AttributeTexts]]:
    """Each row's section and line, the one or two nodes that it is about, and its other cells."""
    section, header, has_ties = "", None, False
    for line, words in word_lines(text, 1):
        if found := _SECTION.fullmatch(" ".join(words).lower()):
            section, header, keys = f"{found[1]} {found[2]}", None, _KEYS[found[1]]
            has_ties |= section == "tie data"
        elif not section:
            raise at_line(line, f"expected *Node data or *Tie data. {IF_EDGE_LIST}")
        elif header is None:
            header = words
            if [word.lower() for word in header[: len(keys)]] != keys:
                raise at_line(line, f"expected column names that begin with `{' '.join(keys)}`")
        elif not len(keys) <= len(words) <= len(header) or words[0].startswith("*"):
            raise at_line(
                line,
                f"expected a value for each of `{' '.join(header)[:80]}`, but found {len(words)}. "
                "Put double quotes around a value that holds a space or a comma.",
            )
        else:
            cells = list(zip(header, words, strict=False))
            yield section, line, words[: len(keys)], dict(cells[len(keys) :])
    if not has_ties:
        raise InputError("there is no *Tie data. The file may be truncated.")


def _weight(relations: AttributeTexts) -> AttributeTexts:
    """Each column is a relation, in which 0 is no tie. Of several, only a name tells a weight."""
    values = list(relations.values())
    if "weight" in relations or not values:
        return {}
    if "strength" in relations:
        return {"weight": relations["strength"]}
    if len(values) == 1 or all(to_number(value) == 0 for value in values):
        return {"weight": values[0]}
    return {}

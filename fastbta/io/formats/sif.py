"""Cytoscape's SIF: `node relation neighbour ...`, or a node alone."""

from collections.abc import Iterator

from fastbta.io.links import Links
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source
from fastbta.io.text.neighbours import neighbour_links

SUFFIXES = (".sif",)

_RELATIONS = {b"pp", b"pd", b"pr", b"rc", b"cr", b"gl", b"pm", b"mp"}


def recognises(source: Source) -> bool:
    """By the relations that the format's manual lists."""
    rows = [line.split() for line in source.data[:4096].split(b"\n")[:-1]]
    long_rows = [words for words in rows if len(words) > 1]
    return bool(long_rows) and all(len(row) > 2 and row[1] in _RELATIONS for row in long_rows)


def read(source: Source, options: ReadOptions) -> Links:
    return neighbour_links(_rows(source.data.decode()), directed=None)


def _rows(text: str) -> Iterator[list[str]]:
    separator = "\t" if "\t" in text else None  # with tabs, labels may hold spaces
    for line, content in enumerate(text.split("\n"), 1):
        words = [word.strip() for word in content.split(separator) if word.strip()]
        if len(words) == 2:
            raise at_line(line, "expected `node relation neighbour`. The file may be truncated.")
        if words:
            yield words[:1] + words[2:]

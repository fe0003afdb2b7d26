"""Formats that fastbta does not read: each is named, with a way to convert it."""

import re

from fastbta.errors import InputError
from fastbta.io.messages import IF_EDGE_LIST
from fastbta.io.options import ReadOptions
from fastbta.io.source import Source

_BY_CONTENT = {
    rb"version https://git-lfs": "a Git LFS pointer; fetch the file itself with git lfs pull",
    rb"\s*<(!doctype|html|\?xml)": "a web page, or XML other than GraphML and GEXF",
    rb'\s*[\[{]\s*["\[{]': "JSON, which fastbta does not read; export CSV or GraphML",
    rb"\s*(strict\s+)?(di)?graph\b[^\n{]{0,99}\s{0,9}\{\s*\n": "Graphviz DOT; export GraphML",
    rb"\s*dl[\s,]+n\s*=": "UCINET DL, which fastbta does not read; export Pajek or CSV",
    rb"\s*nodedef>": "GDF, which fastbta does not read; export GraphML",
    rb"(#.*\n)*LEDA\.GRAPH\s": "a LEDA graph, which fastbta does not read; export GraphML",
}
# These have no mark of their own, and their lines can pass for links.
_BY_SUFFIX = {
    ".lgl": "LGL",
    ".tgf": "Trivial Graph Format",
    ".g6": "graph6",
    ".s6": "sparse6",
    ".dot": "Graphviz DOT",
    ".gv": "Graphviz DOT",
}


def refuse_other_formats(source: Source, options: ReadOptions) -> None:
    for sign, what in _BY_CONTENT.items():
        if re.match(sign, source.data[:1024], re.IGNORECASE):
            raise InputError(f"this is {what}")
    if options.format is None and (kind := _BY_SUFFIX.get(source.suffix)):
        raise InputError(f"fastbta does not read {kind}; export GraphML. {IF_EDGE_LIST}")

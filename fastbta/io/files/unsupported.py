"""Formats that fastbta does not read: each is named, with a way to convert it."""

import re
from typing import NamedTuple

from fastbta.errors import InputError
from fastbta.io.files.source import Source
from fastbta.io.messages import IF_EDGE_LIST
from fastbta.io.options import ReadOptions


class UnsupportedFormat(NamedTuple):
    """`signature` is a pattern for how its files begin."""

    name: str
    remedy: str
    signature: bytes | None = None
    suffixes: tuple[str, ...] = ()


_IN_R = (
    "In R, {}, then save a graph x with igraph::write_graph(x, 'network.graphml', 'graphml'), "
    "or a matrix or table x with write.csv(x, 'network.csv')"
)
_IN_CYTOSCAPE = "Open it in Cytoscape, and export the network as GraphML"
_PICKLE = UnsupportedFormat(
    "a Python pickle",
    "Loading one can run any code. If you trust it, load it and pass the object to as_graph",
    rb"\x80[\x02-\x05]|c(copy_reg|networkx|numpy|igraph|scipy)[\w.]*\n\w+\n[pq]",
    (".pkl", ".pickle", ".gpickle", ".joblib"),
)

_TEXT = (
    _PICKLE,
    UnsupportedFormat(
        "a Git LFS pointer", "Fetch the file itself with git lfs pull", rb"version https://git-lfs"
    ),
    UnsupportedFormat(
        "a printed Python dict or list",
        "In Python, take x = ast.literal_eval(TEXT) and pass networkx.Graph(x) to as_graph; for a "
        "dict whose keys are the links, networkx.Graph(list(x))",
        rb"\s*(\{\s*('[^'\n]*'|-?\d+)\s*:|[\[{]\s*\(('|-?\d+,))",
    ),
    UnsupportedFormat("XGMML", _IN_CYTOSCAPE, rb"(?is)\s*<.*xgmml", (".xgmml",)),
    UnsupportedFormat(
        "GXL", "Convert it with Graphviz: gxl2gv -o network.gv FILE", rb"(?s)\s*(<.*)?<gxl\b"
    ),
    UnsupportedFormat(
        "a web page, or XML other than GraphML and GEXF",
        "Download the raw file, or export the network as GraphML",
        rb"(?i)\s*<(!doctype|html|\?xml)",
    ),
    UnsupportedFormat(
        "a LEDA graph",
        "Convert it in Python: networkx.write_graphml(networkx.read_leda(FILE), 'network.graphml')",
        rb"(?i)(#.*\n)*LEDA\.GRAPH\s",
    ),
    UnsupportedFormat(
        "LGL",
        "Convert it in Python: "
        "igraph.Graph.Read_Lgl(FILE, directed=False).write_graphml('network.graphml')",
        suffixes=(".lgl",),
    ),
    UnsupportedFormat(
        "Trivial Graph Format", "Open it in yEd, and save it as GraphML", suffixes=(".tgf",)
    ),
    UnsupportedFormat("Tulip's TLP", "Open it in Tulip, and export it as GML", rb'\s*\(tlp\s+"'),
    UnsupportedFormat("R data", _IN_R.format("load(FILE)"), rb"RDA[23]\nA\n"),
    UnsupportedFormat(
        "R data (RDS)", _IN_R.format("x <- readRDS(FILE)"), rb"A\n[23]\n\d{6}\n\d{6}\n"
    ),
)
_BINARY = (
    _PICKLE,
    UnsupportedFormat("R data", _IN_R.format("load(FILE)"), rb"RD[XB][23]\n", (".rdata", ".rda")),
    UnsupportedFormat(
        "R data (RDS)", _IN_R.format("x <- readRDS(FILE)"), rb"X\n\0\0\0[\x02\x03]", (".rds",)
    ),
    UnsupportedFormat(
        "graph-tool's format",
        "Convert it in Python: graph_tool.load_graph(FILE).save('network.graphml')",
        rb"\xe2\x9b\xbe gt",
    ),
    UnsupportedFormat(
        "a PyTorch file",
        "If you trust it, load it with torch.load and pass its edge_index to Graph.from_edges",
        rb"(?s)PK\x03\x04.{26}[^\0]{0,200}/data\.pkl",
        (".pt", ".pth"),
    ),
    UnsupportedFormat(
        "a Cytoscape session", _IN_CYTOSCAPE, rb"(?s)PK\x03\x04.{26}CytoscapeSession", (".cys",)
    ),
    UnsupportedFormat(
        "a Gephi project", "Open it in Gephi, and export the graph as GEXF", None, (".gephi",)
    ),
    UnsupportedFormat(
        "an OpenDocument spreadsheet",
        "Save it as .xlsx or CSV",
        rb"(?s)PK\x03\x04.{26}mimetypeapplication/vnd\.oasis\.opendocument\.spreadsheet",
        (".ods",),
    ),
    UnsupportedFormat("a binary workbook", "Save it as .xlsx or CSV", None, (".xlsb", ".numbers")),
    UnsupportedFormat(
        "a UCINET dataset", "In UCINET, export it as a DL file", None, (".##h", ".##d")
    ),
    UnsupportedFormat(
        "an Arrow (Feather) table",
        "In Python, pass pyarrow.feather.read_table(FILE) to as_graph",
        rb"ARROW1\0",
    ),
    UnsupportedFormat(
        "HDF5 other than MATLAB's",
        "In Python, pass the matrix h5py.File(FILE)[NAME][:] to as_graph",
        rb"\x89HDF\r\n",
    ),
    UnsupportedFormat(
        "an SQLite database", "Export the table of links as CSV", rb"SQLite format 3\0"
    ),
    UnsupportedFormat(
        "Stata or SPSS data", "Export it as CSV", rb"<stata_dta>|\$FL[23]@", (".dta", ".sav")
    ),
    UnsupportedFormat(
        "compressed with Zstandard", "Unpack it first: zstd -d FILE", rb"\x28\xb5\x2f\xfd"
    ),
    UnsupportedFormat(
        "a 7z or RAR archive", "Unpack it first", rb"7z\xbc\xaf\x27\x1c|Rar!\x1a\x07"
    ),
)


def other_format(source: Source) -> UnsupportedFormat | None:
    """By its signature, or if it is not text by its suffix too."""
    for known in _TEXT if source.is_text else _BINARY:
        is_signed = known.signature and re.match(known.signature, source.data[:1024])
        if is_signed or (not source.is_text and source.suffix in known.suffixes):
            return known
    return None


def refuse_other_formats(source: Source, options: ReadOptions) -> None:
    if known := other_format(source):
        raise InputError(f"this is {known.name}, which fastbta does not read. {known.remedy}.")
    if not source.is_text:
        raise InputError(
            "it is not text, nor a binary format that fastbta reads (.mat, .npy, .npz, .parquet, "
            ".xls, .xlsx). Export the network as CSV or GraphML."
        )
    for known in _TEXT:  # the lines of a format without a signature can pass for links
        if options.format is None and source.suffix in known.suffixes:
            raise InputError(f"fastbta does not read {known.name}. {known.remedy}. {IF_EDGE_LIST}")

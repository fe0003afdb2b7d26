"""Small valid files for every format's module, as (suffix, content)."""

import io

import h5py
import numpy as np
import pandas as pd
import xlwt
from scipy import sparse
from scipy.io import savemat

from tests.io.collection.test_collections import TUDATASET, tarred, zipped
from tests.io.formats import (
    test_dot,
    test_gdf_and_tntp,
    test_json,
    test_markup,
    test_numbered_formats,
    test_ucinet,
)
from tests.io.tables import test_edge_lists, test_text_matrices

MATRIX = np.array([[0, 1.5, 0, 0], [1.5, 0, 1, 0], [0, 1, 0, 2], [0, 0, 2, 0]])
TABLE = pd.DataFrame({"source": ["a", "b"], "target": ["b", "c"], "weight": [1.5, 2]})


def written(write):
    write(buffer := io.BytesIO())
    return buffer.getvalue()


def write_xls(file):
    book = xlwt.Workbook()
    sheet = book.add_sheet("links")
    for (row, column), value in np.ndenumerate(np.vstack([TABLE.columns, TABLE])):
        sheet.write(row, column, value)
    book.save(file)


def write_mat_73(file):
    with h5py.File(file, "w", userblock_size=512) as variables:
        variables["A"] = MATRIX
    file.seek(0)
    file.write(b"MATLAB 7.3 MAT-file".ljust(124) + b"\0\2IM")


TEXTS = [
    *((".csv", text) for text in test_edge_lists.SPELLINGS.values()),
    *((".csv", text) for text in test_text_matrices.SPELLINGS.values()),
    *((suffix, text) for suffix, text, _ in test_numbered_formats.FILES),
    (".txt", "% bip unweighted\n% 2 2 2\n1 1\n2 1\n"),
    (".txt", "0 1 0 2\n1 0 1 0\n0 1 0 1\n2 0 1 0\n"),
    (".csv", "Source,Target,Type\n1,2,Directed\n2,3,Undirected\n"),
    (".sif", "a pp b c\nd\n"),
    (".adjlist", "a b c\nd\n"),
    (".net", '*Vertices 2\n1 "a" 0.1 0.2\n2 b 0.3 0.4\n*Arcs\n1 2 3\n'),
    (
        ".gml",
        'graph [ node [ id 1 label "a" graphics [ x 1 ] ] edge [ source 1 target 1 value 2 ] ]',
    ),
    (".graphml", test_markup.graphml(test_markup.NODES + '<edge source="a" target="b"/>')),
    (".gexf", '<gexf><graph><node id="1"/><edge source="1" target="1" weight="2"/></graph></gexf>'),
    *((".json", text) for text in test_json.FILES),
    (
        ".json",
        '{"nodes": [{"id": 1, "pos": [1, 2]}], "adjacency": [[{"id": 1}]], "directed": true}',
    ),
    *((".dot", text) for text in test_dot.FILES),
    *((".dl", text) for text in (*test_ucinet.DL_FILES, *test_ucinet.DL_LINKS)),
    (".dl", "dl n=2 nm=2 format=nl1 matrix labels: a b data:\n1 2\n!\n2 1\n"),
    (".vna", test_ucinet.VNA),
    (".gdf", test_gdf_and_tntp.GDF),
    (".tntp", test_gdf_and_tntp.TNTP),
    (".txt", "data\tdata\t2\t2\t\ndata\tdata\ta\tb\t\n2\ta\t0\t2\t\n2\tb\t2\t0\t\n"),
    (".g6", ">>graph6<<DQc\n:Fa@x^\n&DI?AO?\n"),
    (".jsonl", '{"src": "a", "dst": "b", "weight": 2}\n{"src": "b", "dst": "c", "weight": 1}\n'),
    (".s6", ":~??~_GE\n"),
]
SAMPLES = [
    *((suffix, text.encode()) for suffix, text in TEXTS),
    (".npy", written(lambda file: np.save(file, MATRIX))),
    (".npz", written(lambda file: np.savez(file, a=MATRIX, names=list("abcd")))),
    (".npz", written(lambda file: sparse.save_npz(file, sparse.csr_array(MATRIX)))),
    (".mat", written(lambda file: savemat(file, {"A": MATRIX, "names": list("abcd")}))),
    (".mat", written(lambda file: savemat(file, {"s": {"A": sparse.csc_array(MATRIX)}}))),
    (".mat", written(lambda file: savemat(file, {"A": MATRIX}, format="4"))),
    (".mat", written(write_mat_73)),
    (".parquet", written(TABLE.to_parquet)),
    (".xlsx", written(lambda file: TABLE.to_excel(file, index=False, engine="openpyxl"))),
    (".xls", written(write_xls)),
    (".zip", zipped(TUDATASET)),
    (".tar.bz2", tarred({"a.csv": "a,b\n", "b.json": test_json.FILES[0]})),
]

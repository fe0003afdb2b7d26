import io

import numpy as np
import pandas as pd
import pytest

from fastbta import InputError, InputWarning, read_graph
from tests.io.views import links, says, weights

NAMED = ",a,b,c\na,0,1.5,0\nb,1.5,0,2\nc,0,2,0\n"
SPELLINGS = {
    "clean": NAMED,
    "named corner": "region" + NAMED,
    "no corner": NAMED[1:].replace(",", " "),
    "column names only": "a,b,c\n0,1.5,0\n1.5,0,2\n0,2,0\n",
    "row names only": NAMED.split("\n", 1)[1],
    "empty first column": ",a,b,c\n,0,1.5,0\n,1.5,0,2\n,0,2,0\n",
    "saved index": ",a,b,c\n0,0,1.5,0\n1,1.5,0,2\n2,0,2,0\n",
    "R without column names": ',"V1","V2","V3"\n' + NAMED.split("\n", 1)[1],
    "decimal commas": NAMED.replace(",", ";").replace(".", ","),
    "title": "Connectivity,,,\n,,,\n" + NAMED,
    "two header rows": "Details,Values,,\n" + NAMED,
    "header case": NAMED.replace(",a,b,c", ",A,B,C"),
    "columns in another order": ",c,a,b\na,0,0,1.5\nb,2,1.5,0\nc,0,0,2\n",
    "names on the right": "c,b,a,\n0,1.5,0,a\n2,0,1.5,b\n0,2,0,c\n",
    "remarks": ",a,b,c,note\na,0,1.5,0,ok\nb,1.5,0,2,ok\nc,0,2,0,ok\n",
    "trailing separator": NAMED.replace("\n", ",\n"),
    "marked diagonal": ",a,b,c\na,-,1.5,0\nb,1.5,NaN,2\nc,0,2,inf\n",
    "empty for no link": ",a,b,c\na,,1.5,\nb,1.5,,2\nc,,2,\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_is_the_same_graph(read, spelling):
    graph = read(SPELLINGS[spelling])
    assert weights(graph) == {"a-b": 1.5, "b-c": 2}
    assert list(graph.labels) == ["a", "b", "c"]


@pytest.mark.parametrize("size", [4, 5, 12, 130])
@pytest.mark.parametrize("index", [False, True])
@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("names", [int, str, "node{}".format, lambda place: 10 * place + 3])
def test_what_pandas_writes(tmp_path, size, index, header, names):
    matrix = (np.random.default_rng(size).random((size, size)) < 0.4) * (
        1 - np.eye(size, dtype=int)
    )
    labels = [names(place) for place in range(size)]
    pd.DataFrame(matrix, labels, labels).to_csv(tmp_path / "m.csv", index=index, header=header)
    graph = read_graph(tmp_path / "m.csv")
    np.testing.assert_array_equal(graph.to_scipy().toarray(), matrix)
    assert list(graph.labels) == (list(map(str, labels)) if index or header else list(range(size)))


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_compiled_path_agrees(read, monkeypatch, spelling):
    monkeypatch.setattr("fastbta.io.tables.number_rows.BULK_MATRIX_BYTES", 0)
    monkeypatch.setattr("fastbta.io.tables.number_rows.BULK_MATRIX_COLUMNS", 0)
    graph = read(SPELLINGS[spelling])
    assert (list(graph.labels), weights(graph)) == (["a", "b", "c"], {"a-b": 1.5, "b-c": 2})


def test_a_fault_far_down_a_long_matrix_is_named(read):
    rows = [["0.25"] * 400 for _ in range(400)]
    rows[390][7] = "x"
    with pytest.raises(InputError, match="line 393: 'x' in column 8"):
        read("# weights\n\n" + "".join(",".join(row) + "\n" for row in rows))


def test_an_empty_diagonal_is_not_a_corner(read):
    assert links(read(",1,0,1\n1,,2,0\n0,2,,0\n1,0,0,\n")) == {"0-1", "0-3", "1-2"}


def test_true_and_false(read):
    assert links(read(",a,b\na,False,True\nb,False,False\n")) == {"a>b"}


def test_nodes_called_like_columns(read):
    assert links(read(",source,target\nsource,0,1\ntarget,0,0\n")) == {"source>target"}


@pytest.mark.parametrize(
    "text",
    [
        *("0 1\n1 0\n", "0 1 1\n1 0 1\n1 1 0\n", "1 2 3\n2 3 1\n3 1 2\n"),
        *("1 1\n0 1\n", "1 0 0.5\n0 1 0.3\n2 0 1\n", "1 0 0.5\n2 1 0\n0 2 1\n"),
    ],
)
def test_a_table_that_could_be_either_is_asked_about(read, text):
    with pytest.raises(InputError, match=r"matrix or an edge list.*--format matrix"):
        read(text)
    assert read(text, format="matrix").labels[0] == 0
    assert read(text, format="edgelist", directed=True, weight=False).labels[0] == text[0]


def test_three_tidy_weighted_links_are_read_as_such_and_say_so(read):
    graph = read("0 1 0.5\n1 2 0.3\n2 0 0.2\n")
    assert weights(graph) == {"0-1": 0.5, "1-2": 0.3, "0-2": 0.2}
    assert says(graph, "format='matrix'")


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (NAMED[:-8], "line 3.*truncated"),
        (NAMED[:-3], "line 4.*truncated"),
        (NAMED + "Total,1.5,3.5,2\n", "line 5.*must end"),
        (NAMED.replace("0,2\n", "0,NaN\n"), "line 3.*'NaN' in column 4"),
        ("0 1 0 1\n1 0 1 0\n0 1 0 1\n", "line 3.*truncated"),
        ("0 3 0 7 1\n3 0 2 0 1\n0 2 0 5 0\n", "line 3.*truncated"),
        ("0.1 0.2\n0.3 0.4\n0.5 0.6\n", "line 3.*format='edgelist'"),
        (",x,y,z\na,1,0,1\nb,0,1,1\n", "not square"),
        (",x,y,z\na,5,0,2\nb,3,4,1\nc,0,0,2\nd,7,1,1\ne,2,2,0\n", "line 5: .*must end"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


def test_rows_and_columns_with_different_names(read):
    with pytest.warns(InputWarning, match="different names"):
        assert read(",x,y,z\na,0,1,0\nb,1,0,1\nc,0,1,0\n").n_edges == 2


def test_coordinates_from_a_file(read, save):
    by_label = save("label,y,x\nc,5,6\na,1,2\nb,3,4\nd,0,0\n", "places.csv")
    assert read(NAMED, coordinates=by_label).coordinates.tolist() == [[2, 1], [4, 3], [6, 5]]

    in_order = save(" rA 1 2 3 None\n rB 4 5 6 None\n", "centres.txt")
    graph = read("0 0.5\n0.5 0\n", coordinates=in_order)
    assert list(graph.labels) == ["rA", "rB"]
    assert graph.coordinates.tolist() == [[1, 2, 3], [4, 5, 6]]

    by_number = save("1 0.5 1.5\n2 2.5 3.5\n3 4.5 5.5\n", "numbered.txt")
    assert read("3 1\n1 2\n3 2\n", coordinates=by_number).coordinates[0].tolist() == [4.5, 5.5]
    with pytest.raises(InputError, match=r"centres\.txt: no row is for node 'a'"):
        read(NAMED, coordinates=in_order)


@pytest.mark.parametrize("kind", ["csv", "txt", "xlsx"])
@pytest.mark.parametrize("scale", [1, 0.001])
def test_a_symmetric_matrix_keeps_its_first_node(tmp_path, kind, scale):
    path = tmp_path / f"subject.{kind}"
    for size in (*range(4, 13), 30, *([94] if kind != "xlsx" else [])):
        counts = np.random.default_rng(size).permutation(size * size).reshape(size, size) + 1
        matrix = (np.triu(counts, 1) + np.triu(counts, 1).T) * scale
        if kind == "xlsx":
            pd.DataFrame(matrix).to_excel(path, header=False, index=False)
        else:
            np.savetxt(path, matrix, **({"fmt": "%g", "delimiter": ","} if kind == "csv" else {}))
        graph = read_graph(path, threshold=0)
        np.testing.assert_allclose(graph.to_scipy().toarray(), matrix)


def test_distances_along_a_line_look_like_names(read):
    text = "".join(",".join(str(abs(i - j)) for j in range(7)) + "\n" for i in range(7))
    with pytest.raises(InputError, match=r"names, or the first node's.*header=True.*header=False"):
        read(text)
    assert read(text, header=False, threshold=1).n_nodes == 7
    assert read(text, header=True, threshold=1).n_nodes == 6


@pytest.mark.parametrize("corner", ["", "NaN", "about 0"])
def test_a_spoilt_corner_does_not_make_names_of_weights(read, corner):
    with pytest.raises(InputError, match="header=False"):
        read(corner + ",0.5,0.2,0.7\n0.5,0,0,0.1\n0.2,0,0,0\n0.7,0.1,0,0\n")


def test_four_links_whose_first_row_repeats_the_first_column(read):
    text = "1 2 4 3\n2 3 1 5\n3 4 2 6\n4 5 1 9\n"
    with pytest.raises(InputError, match="For an edge list, pass format='edgelist'"):
        read(text)
    assert weights(read(text, source=1, target=2, weight=3)) == {
        "1-2": 4,
        "2-3": 1,
        "3-4": 2,
        "4-5": 1,
    }


def test_ids_too_large_for_counts(read):
    assert read(f"{2**53 + 1} {2**53}\n{2**53} 5\n").n_nodes == 3


@pytest.mark.parametrize("mark", ["n/a", "NaN", "-"])
@pytest.mark.parametrize("place", [0, 2])
def test_a_node_without_data_stays_isolated(read, mark, place):
    frame = pd.DataFrame(1 - np.eye(4), list("abcd"), list("abcd"))
    frame.iloc[place] = frame.iloc[:, place] = np.nan
    with pytest.warns(InputWarning, match=f"'{'abcd'[place]}' have no values"):
        graph = read(frame.to_csv(na_rep=mark))
    assert (list(graph.labels), graph.n_edges) == (list("abcd"), 3)


TWO_MODE = ",x,y,z\na,2,0,1\nb,0,1,1\nc,1,0,0\n"


def test_a_square_two_mode_matrix(read, tmp_path):
    with pytest.raises(InputError, match=r"different names.*format='biadjacency'"):
        read(TWO_MODE)
    expected = {"a-x": 2, "a-z": 1, "b-y": 1, "b-z": 1, "c-x": 1}
    assert weights(read(TWO_MODE, format="biadjacency")) == expected
    pd.read_csv(io.StringIO(TWO_MODE), index_col=0).to_excel(tmp_path / "a.xlsx")
    assert weights(read_graph(tmp_path / "a.xlsx", format="biadjacency")) == expected


@pytest.mark.parametrize("text", ["1 0 0\n0 0 1\n", ",0,1,2\n0,1,0,0\n1,0,0,1\n"])
def test_two_modes_that_share_numbers_stay_apart(read, text):
    assert links(read(text, format="biadjacency")) == {"left:0-right:0", "left:1-right:2"}

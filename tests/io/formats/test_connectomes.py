"""What programs for brain networks write: atlases, names in .mat files, and flat triangles."""

import numpy as np
import pytest
from scipy.io import savemat
from scipy.spatial.distance import squareform

from fastbta import InputError, InputWarning, read_graphs
from tests.io.samples import written
from tests.io.views import says

NAMES = [f"Area{at // 2 + 1}_{'LR'[at % 2]}" for at in range(10)]
HALF = np.triu(np.random.default_rng(0).integers(1, 900, (10, 10)), 1) * np.tri(10, k=4, dtype=int)
MATRIX = (HALF + HALF.T).astype(float)
LOWER = MATRIX[np.tril_indices(10, -1)]
CONNECTOGRAM = "".join(
    "\t".join(map(str, row)) + "\t\n"
    for row in [
        ["data", "data", *(HALF + HALF.T).sum(axis=0)],
        ["data", "data", *NAMES],
        *([row.sum(), name, *row] for name, row in zip(NAMES, HALF + HALF.T, strict=True)),
    ]
)


def npy(array):
    return written(lambda file: np.save(file, array))


def mat(format="5", **variables):
    return written(lambda file: savemat(file, variables, format=format))


def csv(array):
    return written(lambda file: np.savetxt(file, array, "%g", delimiter=","))


def is_the_network(graph):
    return not graph.directed and np.array_equal(graph.to_scipy().toarray(), MATRIX)


def atlas(line, top=""):
    return top + "".join(line.format(at=at, name=name) for at, name in enumerate(NAMES, 1))


@pytest.mark.parametrize(
    "text",
    [
        atlas("-3{at}.5\t{at}\t-3.5\t1\t2.0\t{name}\n", "#AAL90\n"),
        atlas("{at} 20 -3 1 1 {name}\n"),
        atlas("{at}  L.{at}  {name}   25 100 40  255\n\n", "# MRtrix\n0 ??? Unknown 0 0 0 0\n"),
        atlas("{at} T{at} {name} 0 1 2 255\n{at} T{at} {name}-Proper 0 1 2 255\n"),
        atlas("10{at:02}\t{name}   25\t100 40 0 # cortex\n", "0 Unknown 0 0 0 0\n"),
        atlas('{at} 255 0 0 1 1 1 "{name}"\n', '0 0 0 0 0 0 0 "Clear Label"\n'),
        atlas("{at} {name}\n", "0 Unknown\n"),
        atlas("F{at}G\t{name}\t20{at:02}\n"),
        atlas("1.{at},2,3,{name}\n"),
        atlas("{at}\tleft\t{name}\n"),
    ],
    ids=range(10),
)
def test_atlases(read, save, text):
    assert list(read(npy(MATRIX), labels=save(text, "atlas.txt")).labels) == NAMES


def test_a_lookup_table_names_rows_by_index(read, save):
    text = "3 Right Insula 1 2 3 0\n1 Left Insula 1 2 3 0\n"
    graph = read(npy(1 - np.eye(3)), labels=save(text, "atlas.txt"))
    assert list(graph.labels) == ["Left Insula", "2", "Right Insula"]


def test_a_column_of_names_is_never_guessed_silently(read, save):
    with pytest.warns(InputWarning, match="column 1, though column 2"):
        read(npy(MATRIX), labels=save(atlas("s{at}\t{name}\n"), "atlas.txt"))
    for line in ("1.{at} 2 3 1 1 -\n", "1.{at} 2 3 1 1\n"):
        with pytest.raises(InputError, match="column"):
            read(npy(MATRIX), labels=save(atlas(line), "atlas.txt"))


CELLS = np.array(NAMES, object)
LINES = "\n".join([*NAMES, ""])


@pytest.mark.parametrize(
    "content",
    [
        mat(Z=MATRIX, names=CELLS, names2=CELLS),
        mat(Z=np.c_[MATRIX, np.ones(10)], names=CELLS, names2=np.append(CELLS, "Grey Matter")),
        mat(Z=MATRIX, regions=CELLS[:, None], label=np.array(list("LR" * 5), object)),
        mat(s={"A": MATRIX, "rois": CELLS}, names=CELLS[::-1]),
        mat("4", connectivity=MATRIX, name=np.frombuffer(LINES.encode(), np.uint8)[None]),
        mat("4", connectivity=MATRIX, name=LINES, atlas="aal"),
        written(lambda file: np.savez(file, a=MATRIX, labels=np.array(NAMES, "S"))),
    ],
    ids=range(7),
)
def test_names_among_the_variables(read, content):
    graph = read(content)
    assert is_the_network(graph) and list(graph.labels) == NAMES


def test_names_that_are_in_doubt(read):
    content = mat(Z=MATRIX, names=CELLS, labels=CELLS[::-1])
    with pytest.warns(InputWarning, match=r"from 'names'.*'labels'"):
        assert list(read(content).labels) == NAMES
    assert list(read(content, labels=NAMES[::-1]).labels) == NAMES[::-1]
    assert says(read(mat(Z=MATRIX, names=CELLS[1:])), "left out 'names'")


@pytest.mark.parametrize("order", "<>")
def test_matlab_4_without_a_control_byte(read, order):
    head = np.array([1000 * (order == ">"), 12, 12, 0, 13], f"{order}i4").tobytes()
    cells = np.eye(12, k=1) + np.eye(12, k=-1)
    assert read(head + b"connectivity\0" + cells.astype(f"{order}f8").tobytes()).n_edges == 11


def test_a_connectogram(read):
    graph = read(CONNECTOGRAM)
    assert is_the_network(graph) and list(graph.labels) == NAMES


@pytest.mark.parametrize("store", [npy, csv, lambda row: csv(row[None]), lambda row: mat(v=row)])
@pytest.mark.parametrize(
    ("triangle", "row"),
    [
        ("lower", LOWER),
        ("upper", squareform(MATRIX)),
        ("lower+diagonal", MATRIX[np.tril_indices(10)]),
        ("upper+diagonal", MATRIX[np.triu_indices(10)]),
    ],
)
def test_a_flat_triangle_is_refused_until_its_order_is_given(read, store, triangle, row):
    with pytest.raises(InputError, match="flattened triangle") as refusal:
        read(store(row))
    assert f"triangle={triangle!r}" in str(refusal.value)
    assert is_the_network(read(store(row), triangle=triangle))


STACK = np.stack([LOWER / 7, LOWER, LOWER / 3, LOWER / 9])


@pytest.mark.parametrize(
    "content", [npy(STACK), csv(STACK), csv(STACK.T), mat(X=STACK.T)], ids=range(4)
)
def test_a_stack_of_flat_triangles(read, save, content):
    with pytest.raises(InputError, match=r"flattened triangle.*read_graphs"):
        list(read_graphs(save(content)))
    graphs = read_graphs(save(content), triangle="lower")
    assert len(graphs) == 4 and is_the_network(graphs[1])
    with pytest.raises(InputError, match="read_graphs"):
        read(content, triangle="lower")


def test_flat_triangles_with_names(save):
    rows = [["subject", *(f"e{at}" for at in range(45))], ["s1", *LOWER / 2], ["s2", *LOWER]]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    graphs = read_graphs(save(text, "a.csv"), triangle="lower")
    assert graphs.names == ("a/s1", "a/s2") and is_the_network(graphs[1])
    graphs = read_graphs(save(mat(X=STACK, names=CELLS)), triangle="lower")
    assert list(graphs[0].labels) == NAMES


def test_a_diagonal_that_was_not_asked_for(read):
    row = (MATRIX + np.eye(10) / 2**0.5)[np.tril_indices(10)]
    with pytest.warns(InputWarning, match=r"triangle='lower\+diagonal'"):
        read(npy(row), triangle="lower")

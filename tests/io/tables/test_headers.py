"""Where an edge list's links begin, and which columns hold their ends."""

import numpy as np
import pandas as pd
import pytest

from fastbta import InputError, InputWarning
from tests.io.views import links, says, weights

ROWS = "ann,bob\nbob,cy\ncy,ann\ncy,di\n"
LINKS = {"ann-bob", "bob-cy", "ann-cy", "cy-di"}


@pytest.mark.parametrize(
    "header",
    [
        *("gene1,gene2", "node_a,node_b", "protein A,protein B", "ego,alter", "sender,receiver"),
        *("V1,V2", "i,j", "x,y", "row,col", "TF,Target gene", "bait,prey", "hero,comic"),
        *("name,name.1", "plant,pollinator", "ligand,receptor", "author,coauthor", "Von,Nach"),
    ],
)
def test_common_headers(read, header):
    assert links(read(f"{header}\n{ROWS}")) == LINKS


def test_a_familiar_word_that_recurs_is_a_node(read):
    assert links(read("hero,boss\nboss,ann\nann,hero\n")) == {"boss-hero", "ann-boss", "ann-hero"}


@pytest.mark.parametrize("labels", [[f"ENSG{n}" for n in range(12)], [*"ABCDEFGHIJKL"]])
def test_any_plain_words_head_codes(read, labels):
    rows = "".join(f"{labels[0]},{label}\n" for label in labels[1:])
    graph = read("upstream,downstream\n" + rows)
    assert list(graph.labels) == labels
    assert says(graph, "took line 1 for a header")


def test_the_numbers_that_pandas_gives_unnamed_columns(read):
    def saved(*columns):
        return pd.DataFrame(zip(*columns, strict=True)).to_csv(index=False)

    sources, targets = np.arange(1, 13) // 2 + 1, np.arange(10, 22)
    for third in np.arange(1.0, 13), ["friend"] * 12:
        graph = read(saved(sources, targets, third), source=0, target=1)
        assert (graph.n_edges, *graph.labels[:2]) == (12, "1", "10")
    with pytest.warns(InputWarning, match=r"\(0, 1\) was read as a link"):
        read(saved(sources + 1, targets))
    with pytest.warns(InputWarning, match=r"\(0, 1\) was read as a link"):
        read(saved([1] * 12, targets))
    assert says(read(saved(sources - 1, targets)), "(0, 1) was read as a link")
    assert read("".join(f"{n},{n + 1}\n" for n in range(20))).n_edges == 20
    assert read(saved(sources, targets), header=True).n_edges == 12
    assert read("0 1\n2 3\n3 4\n").notices == ()


@pytest.mark.parametrize("rows", [",2,1\n2,3,5\n3,4,7\n", ",b,kin\nb,c,kin\nc,d,foe\n"])
def test_a_first_link_with_a_blank_source_is_no_header(read, rows):
    with pytest.warns(InputWarning, match="1 row with a blank"):
        graph = read(rows)
    assert (graph.n_edges, graph.columns_used["source"]) == (2, 1)


def test_ids_with_exponents_are_shared_with_plain_ones(read):
    rows = "".join(f"{n % 6:.0E},{(n + 1 + n // 6) % 6},{1 + n % 2}\n" for n in range(12))
    assert read(rows, strict=True).n_nodes == 6


PATH = "0 1 2\n1 2 3\n2 3 1\n3 4 1\n4 5 2\n"


@pytest.mark.parametrize(
    "text", ["6 5\n" + PATH, "6 6 5\n" + PATH, "6 6 5\n0 1\n1 2\n2 3\n3 4\n4 5\n"]
)
def test_a_first_line_of_counts(read, text):
    graph = read(text)
    assert links(graph) == {"0-1", "1-2", "2-3", "3-4", "4-5"}
    assert graph.n_nodes == 6


@pytest.mark.parametrize("first_line", ["6 4\n", "3 5\n"])
def test_counts_must_fit_the_links(read, first_line):
    with pytest.raises(InputError, match="line 1"):
        read(first_line + PATH)


@pytest.mark.parametrize("names", [("3", "7", "8", "12"), ("e1", "e2", "e3", "e4")])
def test_row_names_of_a_subset_in_r(read, names):
    rows = (f'"{name}",{row}\n' for name, row in zip(names, ROWS.split(), strict=True))
    assert links(read('"from","to"\n' + "".join(rows))) == LINKS


@pytest.mark.parametrize(
    ("header", "pattern"),
    [
        ("", "0.{n}5,{},{}"),
        ("date,home_team,away_team", "2020-01-01,{},{}"),
        ("layer1,node1,layer2,node2", "x,{},y,{}"),
        ("source_lat,target_lat,source_name,target_name", "{n}.5,2.5,{},{}"),
    ],
)
def test_ends_that_do_not_come_first(read, header, pattern):
    rows = [pattern.format(*row.split(","), n=n) for n, row in enumerate(ROWS.split())]
    assert links(read("\n".join([header, *rows]))) == LINKS


@pytest.mark.parametrize(
    ("header", "first"), [("", "200"), ("season,better,worse", "200"), ("0,1,2", "p")]
)
def test_ends_after_a_column_that_could_be_one_are_a_guess(read, header, first):
    rows = [f"{first}{n},{row}" for n, row in enumerate(ROWS.split())]
    with pytest.warns(InputWarning, match="took the columns"):
        assert links(read("\n".join([header, *rows]))) == LINKS


def test_a_category_is_no_end(read):
    rows = "g1,asthma,lung\ng2,cancer,cancer\ng3,copd,lung\ng4,glioma,cancer\ng5,flu,lung\n"
    expected = {"asthma-g1", "cancer-g2", "copd-g3", "g4-glioma", "flu-g5"}
    assert links(read("gene,disease,class\n" + rows)) == expected
    assert links(read(rows.replace(",cancer\n", ",tumour\n"))) == expected


def test_contacts_with_the_time_first(read):
    pairs = [(i, j) for i, j in np.random.default_rng(0).integers(1, 20, (200, 2)) if i != j]
    text = "".join(f"{20 * (n + 1)} {i} {j}\n" for n, (i, j) in enumerate(pairs))
    with pytest.warns(InputWarning, match="took the columns 2 and 3"):
        assert read(text, directed=False).n_nodes == 19
    assert read(text, source=2, target=3, directed=False).n_nodes == 19
    weighted = "".join(f"{i} {j} {n % 19 + 1}\n" for n, (i, j) in enumerate(pairs))
    assert read(weighted, directed=False).n_nodes == 19


def test_users_and_films_that_share_numbers(read):
    text = "userId,movieId\n1,1\n1,2\n2,3\n"
    with pytest.warns(InputWarning, match="both 'userId' and 'movieId'.*% bip"):
        read(text)
    assert links(read("% bip\n" + text)) == {"left:1-right:1", "left:1-right:2", "left:2-right:3"}
    assert read("userId,movieId\n1,10\n2,10\n").n_nodes == 3


def test_biogrid_scores_only_some_links(read):
    graph = read("#ID\tGene Interactor A\tGene Interactor B\tScore\n103\t5\t6\t-\n117\t6\t7\t0.9\n")
    assert links(graph) == {"5-6", "6-7"}
    assert graph.weights is None


def test_cytoscape_edge_table(read):
    text = (
        '"SUID","interaction","name","shared name","weight"\n'
        '"71","interacts with","A (1) (interacts with) B","","2.0"\n'
        '"72","pd","B (pd) C, D","","3.0"\n'
    )
    assert weights(read(text, directed=True)) == {"A (1)>B": 2, "B>C, D": 3}

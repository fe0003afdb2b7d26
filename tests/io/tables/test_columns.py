"""Which columns of a table hold the links, and whether it is a list of links at all."""

from itertools import combinations

import pytest

from fastbta import InputError, InputWarning
from tests.io.views import links, weights


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2", {"1-2"}),
        ("1 2\n2 3\n", {"1-2", "2-3"}),
        ("0 1 0.5\n1 2 0.25\n2 0 0.125\n", {"0-1", "1-2", "0-2"}),
        ("1 2\t5\n2 3\t6\n", {"1-2", "2-3"}),
        ("1 2 friend\n2 3 foe\n", {"1-2", "2-3"}),
        ("a -> b\nb -> d\n", {"a-b", "b-d"}),
        ("0.5 1 2\n1.5 2 3\n2.5 3 1\n2.7 4 1\n", {"1-2", "2-3", "1-3", "1-4"}),
        ("1500000000 1 2\n1500000020 2 3\n", {"1-2", "2-3"}),
        ("a,b,friend\nb,c,foe\n", {"a-b", "b-c"}),
        ("user_id,Friend\nann,bob\nbob,cy\n", {"ann-bob", "bob-cy"}),
        ("u v\nann bob\nbob cy\n", {"ann-bob", "bob-cy"}),
        ("node1,node2\nnode_0,node_1\n", {"node_0-node_1"}),
        ("0,1\nann,bob\nbob,cy\n", {"ann-bob", "bob-cy"}),
        (",0,1,2\n0,5,6,0.5\n1,6,7,0.1\n2,7,8,0.3\n", {"5-6", "6-7", "7-8"}),
        (
            ",u,v,w\n" + "".join(f"{n},{n + 1},9,{n + 10}\n" for n in range(5)),
            {f"{n}-9" for n in range(1, 6)},
        ),
        ("1: 2, 3\n2: 3\n", {"1-2", "1-3", "2-3"}),
        ("source,target,score\na,b,-\nb,c,-\n", {"a-b", "b-c"}),
        ("id,who,whom\n1,a,b\n2,b,c\n", {"a-b", "b-c"}),
        ("who,whom,start,end\na,b,1,2\nb,c,3,4\n", {"a-b", "b-c"}),
        ("when,src_id,dst_id\n5,1,2\n6,2,3\n", {"1-2", "2-3"}),
        ("the cat\nfrom to\nto the\n", {"cat-the", "from-to", "the-to"}),
    ],
)
def test_links(read, text, expected):
    assert links(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("a\nb\nc\n", "two columns"),
        ("1 2 3 4\n2 3\n3 4\n4 5\n", "line 1.*adjlist"),
        ("target,weight,date\na,1,2020-01-01\n", "source="),
        ("Id,Label,Class\n4,Ann,1\n7,Bob,2\n", "column for each end"),
        ("<!DOCTYPE html>\n<html></html>", "web page"),
        ("version https://git-lfs.github.com/spec/v1\nsize 5\n", "Git LFS"),
        (b"\x89PNG\r\n\x1a\n\x00\x00\x01\x02", "not text"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=rf"network\.txt: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("".join(f"{n},{n * 7 % 5},{n * 3 % 11 + 5}\n" for n in range(12)), "source=2, target=3"),
        ("Ann Lee E1\nBo Wu E2\nAnn Lee E2\n", "Labels with spaces need quotes"),
        ("a likes b\nb hates c\n", "took the columns 1 and 3"),
    ],
)
def test_doubts_are_warnings_and_notices(read, text, message):
    with pytest.warns(InputWarning, match=message) as caught:
        graph = read(text, directed=True)
    assert str(caught[0].message) in graph.notices


def test_columns_as_the_user_says(read):
    text = "year,boss,clerk,pay\n1990,a,b,0\n1991,b,c,7\n"
    assert weights(read(text, source="Clerk", target=2, weight="year", directed=True)) == {
        "b>a": 1990,
        "c>b": 1991,
    }
    assert read("a b 0\nb c\n", source=1, target=2, weight=False).n_edges == 2
    assert links(read("who,whom\na,b\n", header=True)) == {"a-b"}
    assert links(read("from,to\na,b\n", header=False)) == {"from-to", "a-b"}
    with pytest.raises(InputError, match=r"no column 'chief'.*'year', 'boss'"):
        read(text, source="chief", target="clerk")


def test_a_column_of_times_is_no_weight(read):
    assert read("1 2 1082040961\n2 3 1082155839\n").weights is None


def test_the_advised_ends_take_no_id_for_a_weight(read):
    stops = [("AAA", 7), ("BBB", 8), ("CCC", 9), ("DDD", r"\N")]
    text = "".join("Z1,410,{},{},{},{},0\n".format(*a, *b) for a, b in combinations(stops, 2))
    with pytest.warns(InputWarning, match="source=3, target=5"):
        read(text)
    graph = read(text, source=3, target=5)
    assert (graph.n_nodes, graph.n_edges, graph.weights) == (4, 6, None)


def test_codes_are_no_weights_though_some_are_digits(read):
    assert weights(read("a,b,CR2\nb,c,320\nc,d,E90\n")) == {"a-b": 1, "b-c": 1, "c-d": 1}


@pytest.mark.parametrize("name", ["Freq", "n"])
def test_a_list_of_all_pairs_has_weights(read, name):
    rows = (f"{a},{b},{3 * (a == 'a')}\n" for a, b in combinations("abcd", 2))
    with pytest.warns(InputWarning, match=f"3 links of weight 0|took column '{name}'"):
        assert weights(read(f"Var1,Var2,{name}\n" + "".join(rows))) == {
            "a-b": 3,
            "a-c": 3,
            "a-d": 3,
        }


@pytest.mark.parametrize("n_rows", [300, 20_000])
def test_rows_far_down_the_file_count(read, n_rows):
    unrelated = "".join(f"x{n},y{n}\n" for n in range(150))
    related = "".join(f"hero,z{n}\n" for n in range(n_rows))
    assert read("hero,boss\n" + unrelated + related).labels[1] == "boss"
    one_contact = "".join(f"{20 * n + 1000} 1 2\n" for n in range(150))
    pairs = "".join(f"{9000 + 20 * n} {n % 7} {(n + 1 + n % 3) % 7}\n" for n in range(n_rows))
    with pytest.warns(InputWarning, match="took the columns 2 and 3"):
        read(one_contact + pairs, directed=True)


@pytest.mark.parametrize("times", [(20, 40, 60, 80), (2001, 2002, 2005, 2009), (1, 2, 3, 4)])
def test_a_few_links_after_their_times(read, times):
    text = "{} 5 6\n{} 6 7\n{} 5 7\n{} 7 8\n".format(*times)
    with pytest.warns(InputWarning, match="pass source=2, target=3"):
        read(text)
    assert links(read(text, source=2, target=3)) == {"5-6", "6-7", "5-7", "7-8"}


def test_weights_that_look_like_node_numbers(read):
    text = "1 3 2\n2 4 5\n2 5 9\n2 7 4\n2 8 7\n4 8 6\n6 7 7\n"
    with pytest.warns(InputWarning, match="To confirm this reading, pass source=1, target=2"):
        graph = read(text)
    assert weights(graph) == weights(read(text, source=1, target=2))
    assert weights(graph)["2-5"] == 9


@pytest.mark.parametrize("header", ["", "bee,fly,ant\n"])
def test_a_narrow_table_of_counts(read, header):
    text = header + "3,5,1\n3,3,3\n3,3,4\n1,6,3\n0,3,1\n6,0,5\n"
    with pytest.warns(InputWarning, match="two-mode table of counts, pass format='biadjacency'"):
        read(text)
    graph = read(text, format="biadjacency")
    assert (graph.n_nodes, graph.n_edges) == (9, 16)
    assert read(text, source=1, target=2, directed=True).n_edges == 4

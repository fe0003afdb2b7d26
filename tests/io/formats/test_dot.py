import igraph
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import InputError, read_graphs
from fastbta.io import formats
from fastbta.io.files.source import source_of
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.dot_tokens import Tokens
from tests.io.views import links, says, weights

FILES = {
    "digraph{a->b->c;d}": "a>b b>c",
    "/* x */ # y\nStrict DiGraph 'g' { a -> b // c -> d\n }".replace("'", '"'): "a>b",
    "graph { {a b} -- subgraph s {c -- d} }": "a-c a-d b-c b-d c-d",
    "digraph { subgraph s {a} subgraph s {b} c -> subgraph s {} }": "c>a c>b",
    "digraph { a, b -> c }": "a>c b>c",
    'digraph { a:p:n -> "b":"q"; "a:p" -> b }': "a>b a:p>b",
    'digraph { "a" + "b" -> "a\\"\\\nb"; ab -> <<i>c</i>> }': 'ab>a"b ab><i>c</i>',
    'digraph { "node" -> nodes -> graph1; node [x=1]; rankdir=LR; "#" -> "//" }': (
        "node>nodes nodes>graph1 #>//"
    ),
    "digraph { -1->2.5->é😀 }": "-1>2.5 2.5>é😀",
    'digraph { a -> b [label="c -> d; ]", x=1; y=<<b>]</b>>][src=2] }': "a>b",
    'digraph { node [label="\\N"]; 0 [label="a\\n"]; 1 [label=b]; 0 -> 1 -> 2 }': "a>b b>2",
    "digraph { a [label=x]; b [label=y]; a -> b }": "a>b",
}


@pytest.mark.parametrize(("text", "expected"), FILES.items())
def test_the_grammar(read, text, expected):
    assert links(read(text)) == set(expected.split())


def test_defaults_hold_from_where_they_stand_to_the_closing_brace(read):
    graph = read(
        "graph { a--b; node [k=1]; edge [weight=2]; {edge [weight=3] node [k=2] b--c} c--d }"
    )
    assert weights(graph) == {"a-b": 1, "b-c": 3, "c-d": 2}
    assert graph.attributes["k"].tolist() == [None, None, 2, 1]


def test_a_strict_graph_has_each_link_once(read):
    body = "graph { a--b [weight=2]; a--b [weight=3]; a--b }"
    assert (weights(read(body)), weights(read(f"strict {body}"))) == ({"a-b": 6}, {"a-b": 3})


def test_positions_and_drawn_directions(read):
    graph = read('digraph { a [pos="1,2!"]; b [pos="3,-4.5"]; a -> b [dir=back] }')
    assert graph.coordinates.tolist() == [[1, 2], [3, -4.5]]
    assert links(graph) == {"a>b"} and says(graph, "not as drawn")


@pytest.mark.parametrize("directed", [False, True])
def test_igraph(read, tmp_path, directed):
    network = igraph.Graph(4, [(0, 1), (1, 2)], directed=directed)
    network.vs["name"], network.es["weight"] = ["a b", 'c"', "edge", "é"], [1e-7, 2.5]
    network.write_dot(str(tmp_path / "a.dot"))
    graph = read((tmp_path / "a.dot").read_bytes())
    assert (list(graph.labels), graph.directed) == (network.vs["name"], directed)
    assert sorted(weights(graph).values()) == [1e-7, 2.5]


def test_several_graphs(save, read):
    text = "graph {a--b} digraph {c->d}"
    assert list(map(links, read_graphs(save(text)))) == [{"a-b"}, {"c>d"}]
    assert links(read(text, variable="[1]")) == {"c>d"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("graph {\na -- b\n", "line 3.*end of the file"),
        ("graph {\na -> b }", "line 2: expected '--'"),
        ('graph { a -- "b }', "expected a name"),
        ("graph { a -- b-c }", "double quotes"),
        ("graph { a -- b } c -- d", "expected 'graph'"),
        ("graph { a [label=<b] }", "not closed"),
    ],
)
def test_refusals(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


PIECES = [
    *(
        "a",
        "b",
        "-1",
        "1e-5",
        '"c d"',
        '""',
        '"a" + "b"',
        "é😀",
        "a:p",
        "a, b",
        "{a b}",
        "Node [k=1]",
    ),
    *("a -- b", 'b--"a"', "1--2--3", "x = y", "edge [weight=3]", "subgraph s {c -- a; d}"),
]
SEQUELS = ["", " ", ";", "\n", " [weight=2]", '[k="x]" ,j=-1.5;]', "[k=1][j=2]", " // a\n", " -- "]


def outcome(text):
    try:
        return repr(formats.read(source_of("a.dot", text.encode(), None), ReadOptions()))
    except InputError as error:
        return str(error)


@given(st.lists(st.tuples(*map(st.sampled_from, (PIECES, SEQUELS, SEQUELS[:4])))), st.booleans())
def test_plain_statements_mean_what_the_grammar_says(statements, is_strict):
    text = f"{'strict' * is_strict} graph {{ {' '.join(map(''.join, statements))} }}"
    quickly = outcome(text)
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(Tokens, "plain_statements", lambda *_: [])
        assert outcome(text) == quickly

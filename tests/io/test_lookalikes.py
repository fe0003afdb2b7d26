"""Files that resemble a format without quite being it."""

import pytest

from fastbta import InputError, read_graphs
from tests.io.views import links


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("a.lgl", "# a\nb 1\nc 2\n# b\nc 3\n", "LGL"),
        ("a.tgf", "1 Ann\n2 Bob\n#\n1 2\n", "Trivial Graph Format"),
        ("a.txt", "LEDA.GRAPH\nvoid\nvoid\n-2\n1\n|{}|\n1\n1 1 0 |{}|\n", "LEDA"),
    ],
)
def test_other_formats_do_not_pass_for_edge_lists(read, name, text, message):
    with pytest.raises(InputError, match=message):
        read(text, name)


def test_the_format_overrules_the_suffix(read):
    assert links(read("a b\n", "a.lgl", format="edgelist")) == {"a-b"}


@pytest.mark.parametrize(
    "text",
    [
        "# made by hand\na pp b\nb pp c\n",
        "source interaction target\na pp b\nb pp c\n",
        "PARTICIPANT_A\tINTERACTION_TYPE\tPARTICIPANT_B\tDB\na\tbinds\tb\tX\nb\tbinds\tc\tX\n",
    ],
)
def test_sif_with_comments_or_a_header(read, text):
    assert links(read(text, "a.sif")) == {"a-b", "b-c"}


def test_sif_nodes_called_like_columns(read):
    assert read("nodeA interaction nodeB\nnodeB interaction nodeC\n", "a.sif").n_edges == 2


def test_infomap_links_declare_no_direction(read):
    text = '*Vertices 3\n1 "a"\n2 "b"\n3 "c"\n*Links 2\n# source target\n1 2 1\n3 2 1\n'
    assert links(read(text)) == {"a-b", "b-c"}
    assert links(read(text, directed=True)) == {"a>b", "c>b"}


def test_backups_are_no_networks(save):
    paths = [save("1 2\n", name) for name in ("s1.csv", "s1.csv~", "s1.csv.bak")]
    assert read_graphs(paths[0].parent).names == ("s1",)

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


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.sif", "\x1b[1;32ma pp b\x1b[0m\nb pp c\n"),
        ("a.json", '```json\n{"links": [["a", "b"], ["b", "c"]]}\n```\n'),
    ],
)
def test_text_copied_from_a_terminal_or_from_markdown(read, name, text):
    assert links(read(text, name)) == {"a-b", "b-c"}


def test_a_spreadsheet_error_begins_no_comment(read):
    with pytest.raises(InputError, match="line 1: '#DIV/0!' in column 1"):
        read("#DIV/0!,1,0,1,0\n1,0,1,0,1\n0,1,0,1,0\n1,0,1,0,1\n0,1,0,1,0\n")

import io

import pytest

from fastbta import InputError, InputWarning, read_graph
from tests.io.views import links, says, weights

WEIGHTED = {"ann-bob": 1.5, "bob-cy": 2, "ann-cy": 1200.5, "cy-di": 3}
ROWS = "ann,bob,1.5\nbob,cy,2\ncy,ann,1200.5\ncy,di,3\n"
CLEAN = "source,target,weight\n" + ROWS


def each_row(text, pattern):
    return "".join(pattern.format(*row.split(","), n=n) for n, row in enumerate(text.split()))


SPELLINGS = {
    "clean": CLEAN,
    "no header": ROWS,
    "spaces": ROWS.replace(",", " "),
    "aligned": each_row(ROWS, "  {:<6}{:<6}{:>8}  \n"),
    "tabs": CLEAN.replace(",", "\t"),
    "tabs that align": "ann\t\tbob\t1.5\nbob\tcy\t2\ncy\t\tann\t\t1200.5\ncy\tdi\t3\n",
    "pipes": CLEAN.replace(",", " | "),
    "decimal commas": CLEAN.replace(",", ";").replace(".", ","),
    "decimal commas between spaces": ROWS.replace(",", " ").replace(".", ","),
    "thousands": CLEAN.replace("1200.5", '"1,200.5"'),
    "European thousands": CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200"),
    "padding": CLEAN.replace(",", " ,\N{NO-BREAK SPACE}"),
    "quotes": each_row(CLEAN, '"{}", "{}", "{}"\n'),
    "header case": "SOURCE,Target ,Weight\n" + ROWS,
    "other names": "gene_a,gene_b,score\n" + ROWS,
    "unknown names": "who,whom,weight\n" + ROWS,
    "columns reversed": each_row(CLEAN, "{2},{1},{0}\n"),
    "extra columns": each_row(CLEAN, "x{n},{},{},note,{}\n"),
    "trailing separator": CLEAN.replace("\n", ",\n"),
    "title": "My network,,\n,,\n" + CLEAN,
    "title with spaces": "All of my friends, by year\n\n" + CLEAN.replace(",", " "),
    "title without header": "Friends\n" + ROWS,
    "comments": "# made today\n%also\n" + CLEAN.replace("cy,di", "# soon, later\ncy,di"),
    "inline comments": ROWS.replace(",", " ").replace("2\n", "2 # unsure\n"),
    "commented header": "#node1\tnode2\tcombined_score\n" + ROWS.replace(",", "\t"),
    "commented header below a title": "Report\n#node1\tnode2\tscore\n" + ROWS.replace(",", "\t"),
    "sep line": "sep=;\n" + CLEAN.replace(",", ";"),
    "code fence": f"```csv\n{CLEAN}```\n",
    "empty rows": CLEAN.replace("\n", "\n\n  \n,,\n"),
    "joined files": CLEAN.replace("cy,ann", "source,target,weight\ncy,ann"),
    "pandas index": ",source,target,weight\n" + each_row(ROWS, "{n},{},{},{}\n"),
    "pandas index, no names": ",0,1,2\n" + each_row(ROWS, "{n},{},{},{}\n"),
    "pandas index, no header": each_row(ROWS, "{n},{},{},{}\n"),
    "R write.csv": '"","V1","V2","weight"\n' + each_row(ROWS, '"{n}","{}","{}",{}\n'),
    "R write.table": '"who" "whom" "weight"\n' + each_row(ROWS, '"{n}" "{}" "{}" {}\n'),
    "NetworkX": each_row(ROWS, "{} {} {{'kind': 'a, b', 'weight': np.float64({})}}\n"),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_is_the_same_graph(read, spelling):
    graph = read(SPELLINGS[spelling])
    assert weights(graph) == WEIGHTED
    assert list(graph.labels) == ["ann", "bob", "cy", "di"]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r", "\r\r\n"])
def test_encodings_and_line_ends(read, encoding, line_end):
    text = "source,target\nZoë,Bo\nBo,Zoe\u0308\nBo,李".replace("\n", line_end)
    assert list(read(text.encode(encoding), directed=True).labels) == ["Zoë", "Bo", "李"]


def test_a_code_page_is_guessed_aloud_or_named(read):
    with pytest.warns(InputWarning, match="line 2 is not UTF-8.*encoding="):
        graph = read("Zoë,a\n".encode() + "a,Zoë\n".encode("cp1252"))
    assert list(graph.labels) == ["Zoë", "a"]
    assert read("Юля,a\n".encode("cp1251"), encoding="cp1251").labels[0] == "Юля"


@pytest.mark.parametrize(
    "labels",
    [
        ["NA", "null", "nan", "None"],
        ["007", "7", "7.0", "+7"],
        ["9007199254740992", "9007199254740993", "18446744073709551617", "-1"],
        ["New York", "C#", "a;b", "50%"],
        ["#python", "#java", "user", "#go"],
        ["ann", "bob", "#go", "cy"],
        ["n1", "n2", "n3", "n4"],
        ["node1", "node2", "node3", "node4"],
        ["u", "v", "w", "x"],
    ],
)
@pytest.mark.parametrize("header", ["", "source,target\n"])
def test_labels_are_text_as_typed(read, labels, header):
    graph = read(header + "{0},{1}\n{2},{3}\n{3},{0}\n".format(*labels))
    assert list(graph.labels) == labels
    assert graph.edges().tolist() == [[0, 1], [0, 3], [2, 3]]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 2 2024-01-31 09:30\n2 3 2024-02-01\n3 4 2024-02-02\n", {"1-2", "2-3", "3-4"}),
        ("1.0,2.0\n2.0,3.0\n3.0,4.0\n", {"1-2", "2-3", "3-4"}),
        ("from,to\n1,2.0\n2,3.0\n", {"1-2", "2-3"}),
        (
            "1.000e+00 1.200e+01\n1.200e+01 3.000e+00\n3.000e+00 4.000e+00\n",
            {"1-12", "12-3", "3-4"},
        ),
        ('"New York" Boston\nBoston "San José"\n', {"Boston-New York", "Boston-San José"}),
        ("Smith, J.\tLee, K.\nLee, K.\tWu, X.\n", {"Lee, K.-Smith, J.", "Lee, K.-Wu, X."}),
        ("sp|A sp|B\nsp|B sp|C\n", {"sp|A-sp|B", "sp|B-sp|C"}),
        ("(0, 0) (0, 1) {}\n(0, 1) (1, 1) {}\n", {"(0, 0)-(0, 1)", "(0, 1)-(1, 1)"}),
        ("((0, 1), 2) ((3,), (4, (5,))) {}\n", {"((0, 1), 2)-((3,), (4, (5,)))"}),
        ("(0, 0),(0, 1),{}\n(0, 1),(1, 1),{}\n", {"(0, 0)-(0, 1)", "(0, 1)-(1, 1)"}),
        ("('a', 'b c')\n('b c', 'd')\n", {"a-b c", "b c-d"}),
        ("source,target,note\na,b\nb,c,hello\n", {"a-b", "b-c"}),
        ("# FromNodeId\tToNodeId\n1\t2\n#2\t3\n3\t4\n", {"1-2", "3-4"}),
    ],
)
def test_links(read, text, expected):
    assert links(read(text)) == expected


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "empty"),
        ("# nothing\n", "no links"),
        ("source,target\n", "no links"),
        ("1 2\n2 3\n3", "line 3.*truncated"),
        ("source,target,weight\na,b,1\n\nb,c", "line 4.*truncated"),
        ("source,target\na,\n,b\n", "every row has a blank end"),
        ("source,target\na,b\nb,c\nLee, K.,c\n", "line 4.*quotes"),
        ('source,target\na,b\nb,"c\nc,d\n', "line 3.*never closed"),
        ("a,b,1\nb,c,n/a\n", "line 2.*'n/a'.*weight=False"),
        ("a,b,NA\nb,c,1\nc,d,2\n", "line 1.*'NA'"),
        ("a,b,1\nb,c,1e999\n", "line 2.*finite"),
        ("a b {'weight': 12}\nb c {'weight': 1", "line 2.*truncated"),
    ],
)
def test_refusals_name_the_file_and_the_cause(read, text, message):
    with pytest.raises(InputError, match=rf"network\.txt: .*{message}"):
        read(text)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("who,whom\nann,bob\nbob,cy\ncy,ann\n", r"\(who, whom\) was read as a link"),
        ("6 5\n1 2\n2 3\n3 4\n4 5\n5 6\n", r"\(6, 5\) was read as a link"),
        ("ann bob\n#go ann\nbob cy\n", "line 2.*skipped as comments"),
        ("a,b,1\nb,c,0\n", "1 link of weight 0"),
        ("a,b\nb,c\nTotal,2\n", "total"),
    ],
)
def test_doubts_are_warnings_and_notices(read, text, message):
    with pytest.warns(InputWarning, match=message) as caught:
        graph = read(text, directed=True)
    assert str(caught[0].message) in graph.notices


def test_slips_are_pointed_out(read):
    assert says(read("Bob,Ann\nAnn,bob\n"), "'Bob' and 'bob'")
    assert says(read("1,2\n2,3\n3,4\n4,S\n"), "but for 'S'")


def test_direction(read):
    assert read("# Directed graph\n1 2\n2 1\n2 3\n3 2\n").notices == ("merged 2 repeated links",)
    with pytest.warns(InputWarning, match=r"looks directed: 1 of its 2 pairs.*directed=True"):
        assert not read("1 2\n2 1\n2 3\n3 3\n").directed
    assert links(read("1 2\n2 1\n2 3\n", directed=True)) == {"1>2", "2>1", "2>3"}
    assert links(read("1 2\n2 1\n2 3\n", directed=False)) == {"1-2", "2-3"}
    assert read("1 2\n1 2\n2 3\n3 3\n").notices == ("dropped 1 self-loop", "merged 1 repeated link")


def test_gephi_types(read):
    table = "Source,Target,Type\na,b,{}\nb,c,{}\n"
    assert links(read(table.format("Directed", "directed"))) == {"a>b", "b>c"}
    assert links(read(table.format("Undirected", "Undirected"))) == {"a-b", "b-c"}
    assert links(read(table.format("Directed", "Undirected"))) == {"a>b", "b>c", "c>b"}
    assert links(read(table.format("chemical", "electrical"))) == {"a-b", "b-c"}


def test_konect(read):
    assert links(read("% asym unweighted\n1 2\n2 1\n")) == {"1>2", "2>1"}
    assert list(read("% sym positive\n% 1 3 3\n3 1 2 1247658439\n").labels) == ["3", "1", "2"]
    two_mode = read("% bip unweighted\n% 2 2 2\n1 1\n2 1\n")
    assert list(two_mode.labels) == ["left:1", "right:1", "left:2", "right:2"]
    assert links(two_mode) == {"left:1-right:1", "left:2-right:1"}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("% sym unweighted\n% 3 3 3\n1 2\n2 3\n", "line 2.*declares 3 links.*holds 2"),
        ("% sym unweighted\n% 2 3 3\n1 2\n2 4\n", "line 4.*no node 4"),
        ("% bip unweighted\n% 2 3 1\n2 1\n3 2\n", "line 4.*no node 2"),
        ("# Nodes: 3 Edges: 3\n1 2\n2 3\n", "line 1.*declares 3 links"),
    ],
)
def test_declared_counts_are_checked(read, text, message):
    with pytest.raises(InputError, match=message):
        read(text)


@pytest.mark.parametrize(
    ("kind", "rows", "expected"),
    [
        ("asym", "1 2 -1 5\n1 2 1 6\n2 3 1 7\n2 3 -1 8\n3 2 1 9\n", {"1>2": 1, "3>2": 1}),
        ("asym", "1 2 1 9\n1 2 -1 8\n1 2 1 7\n2 3 -1 6\n2 3 1 5\n", {"1>2": 1}),
        ("sym", "1 2 1\n2 3 1\n2 1 -1\n", {"2-3": 1}),
    ],
)
def test_a_konect_log_is_the_network_at_its_end(read, kind, rows, expected):
    graph = read(f"% {kind} dynamic\n{rows}")
    assert (weights(graph), graph.n_nodes) == (expected, 3)
    assert says(graph, "without 1 removed link")
    assert read(f"% {kind} dynamic\n{rows}", weight=False, directed=False).n_edges == 2


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(CLEAN.encode())))
    assert weights(read_graph("-")) == WEIGHTED


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_the_compiled_path_agrees(read, monkeypatch, spelling):
    monkeypatch.setattr("fastbta.io.tables.text_columns.BULK_READING_BYTES", 0)
    assert weights(read(SPELLINGS[spelling])) == WEIGHTED


@pytest.mark.parametrize(("row", "message"), [("7", "truncated"), ("7 8 x", "weight 'x'")])
def test_a_long_file_is_refused_with_the_line(read, row, message):
    with pytest.raises(InputError, match=f"line 50002: .*{message}"):
        read("# note\n" + "1 2 3\n" * 50_000 + row)

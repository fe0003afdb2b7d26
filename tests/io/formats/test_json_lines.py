import json

import pytest

from fastbta import InputError, read_windows
from tests.io.views import links, weights


def lines(*records):
    return "".join(json.dumps(record) + "\n" for record in records)


@pytest.mark.parametrize(
    ("first", "second"), [(1, 2), ("1", 2), (2**64 + 1, 2**64 + 2), ("007", "7")]
)
def test_ids_stay_exact_whatever_their_types(read, first, second):
    graph = read(lines({"src": first, "dst": second}, {"dst": first, "src": second}), directed=True)
    assert links(graph) == {f"{first}>{second}", f"{second}>{first}"}


def test_ids_that_look_like_dates_stay_as_written(read):
    records = {"src": "2024-01-31", "dst": "a"}, {"src": "2024-02-01", "dst": "a"}
    assert links(read(lines(*records))) == {"2024-01-31-a", "2024-02-01-a"}


def test_labels_are_trimmed_and_composed_as_in_any_text(read):
    records = (
        {"src": "Zoe\u0308", "dst": " b "},
        {"src": "b", "dst": "c"},
        {"src": "Zoë", "dst": "c"},
    )
    assert list(read(lines(*records)).labels) == ["Zoë", "b", "c"]


def test_keys_within_keys_and_times(save):
    records = (
        {"from": {"id": a}, "to": {"id": b}, "time": f"2024-01-{day}T09:00:00"}
        for a, b, day in (("a", "b", 10), ("b", "c", 20))
    )
    windows = read_windows(save(lines(*records), "a.jsonl"), window="7d")
    assert list(map(links, windows)) == [{"a-b"}, {"b-c"}]


def test_neo4j_exports_keep_their_names_weights_and_isolated_nodes(read):
    nodes = [
        {"type": "node", "id": str(id), "properties": {"name": it}} for id, it in enumerate("abc")
    ]
    link = {"type": "relationship", "id": "0", "start": {"id": "2"}, "end": {"id": "0"}}
    as_lines = lines(*nodes, link | {"properties": {"weight": 2.5}})
    as_csv = "_id,name,_start,_end,_type,weight\n0,a,,,,\n1,b,,,,\n2,c,,,,\n,,2,0,X,2.5\n"
    for text in as_lines, as_csv:
        graph = read(text, directed=True)
        assert (list(graph.labels), weights(graph)) == (["c", "a", "b"], {"c>a": 2.5})


@pytest.mark.parametrize(
    ("last", "message"),
    [
        ('{"src": "b", "ds', "line 3.*truncated"),
        ("[1, 2]", "line 3: expected an object"),
        ('{"src": "b", "dst": ["c", "d"]}', "label must be text"),
        ('{"a":' * 5000 + "1" + "}" * 5000, "line 3"),
    ],
    ids=["truncated", "array", "list of nodes", "deep"],
)
def test_refusals(read, last, message):
    with pytest.raises(InputError, match=message):
        read(lines({"src": "a", "dst": "b"}, {"src": "a", "dst": "c"}) + last)

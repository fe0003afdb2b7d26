"""The compiled readers of text, against what the text was made from and against plain Python."""

import csv
import math
from decimal import Decimal

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import InputError, node_features
from fastbta.io.options import ReadOptions
from fastbta.io.parsing import blocks, number_lines
from fastbta.io.tables import bulk
from fastbta.io.tables.header import find_heading
from fastbta.io.tables.list_readings import find_layout
from fastbta.io.tables.table import Table, split_words

LABELS = st.one_of(
    st.text("07", min_size=1, max_size=3),
    st.text("aé_", min_size=1, max_size=12),
    st.sampled_from(["12345678", "123456789", "ENSP00000000233", "ENSP00000000412"]),
)
ROWS = st.lists(st.tuples(LABELS, LABELS, st.floats(-1e6, 1e6) | st.integers(0, 9)), min_size=1)


@pytest.fixture(autouse=True, scope="module")
def short_blocks():
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(blocks, "READING_BLOCK_BYTES", 150)
        yield


def parse(text):
    table, options = Table(text.encode()), ReadOptions()
    layout = find_layout(table, find_heading(table, options), options)
    return bulk.parse_bulk(table, layout, carefully=lambda _rows: None)


@given(
    ROWS,
    st.sampled_from([" ", "\t", "   ", ",", " ; "]),
    st.sampled_from(["{}", '"{}"']),
    st.sampled_from(["\n", "\n\n", "\n  \n "]),
    st.booleans(),
)
def test_regular_rows(rows, separator, quoting, line_end, is_ended):
    lines = [("weight", "source", "note", "target"), *((w, a, "x", b) for a, b, w in rows)]
    text = line_end.join(
        (separator.lstrip() or separator).join(map(quoting.format, line)) for line in lines
    )
    parsed = parse(text + line_end * is_ended)
    ends = [label for source, target, _ in rows for label in (source, target)]
    assert parsed.labels == list(dict.fromkeys(ends))
    assert [parsed.labels[node] for node in np.ravel(parsed[:2], order="F")] == ends
    np.testing.assert_array_equal(parsed.values, [weight for _, _, weight in rows])


def test_padding_is_trimmed_and_quoted_separators_are_kept():
    assert parse('source,target\n a b ,"c,d"\n').labels == ["a b", "c,d"]


@pytest.mark.parametrize(
    "row",
    [
        "a",
        "a,b",
        "a,b,",
        "a,b,1,2",
        ",b,1",
        "a,b,x",
        "a,b,1 2",
        "a,b,nan",
        '"a""b",c,1',
        '"a\nb",c,1',
        'a,b,"1',
        "a\N{NO-BREAK SPACE},b,1",
        "source,target,1",
    ],
)
def test_other_rows_are_left_to_the_careful_reader(row):
    assert parse("source,target,weight\n" + "p,q,1\n" * 100 + row) is None


@given(st.text('ab ,"\t\n', min_size=1, max_size=140), st.sampled_from([",", "\t", None]))
def test_any_text_is_split_as_in_plain_python_or_not_at_all(text, separator):
    [(_, block)] = blocks.map_blocks(lambda block: block, text.encode(), 0, separator)
    if block is None:
        assert '"' in text
        return
    lines = text.removesuffix("\n").split("\n")
    if separator:
        rows = list(csv.reader(lines, delimiter=separator, skipinitialspace=True))
        rows = [row if line.strip(" ") else [] for row, line in zip(rows, lines, strict=True)]
    else:
        rows = list(map(split_words, lines))
    assert block.counts.tolist() == list(map(len, rows))
    found = [text[start:stop].strip() for start, stop in block.spans]
    assert found == [cell.strip() for row in rows for cell in row]


@pytest.mark.parametrize("threads", [1, 3])
def test_many_labels_outgrow_the_table(monkeypatch, threads):
    monkeypatch.setattr(blocks, "READING_BLOCK_BYTES", 20_000)
    monkeypatch.setattr(blocks, "thread_count", lambda _: threads)
    ids = np.random.default_rng(0).integers(15_000, size=20_000).tolist()
    ends = [f"{'n' * (id % 23)}{id}" for id in ids]
    parsed = parse("source,target\n" + "".join(map("{},{}\n".format, ends[::2], ends[1::2])))
    assert parsed.labels == list(dict.fromkeys(ends))
    assert [parsed.labels[node] for node in np.ravel(parsed[:2], order="F")] == ends


def test_floats_are_correctly_rounded(monkeypatch):
    monkeypatch.setattr(blocks, "READING_BLOCK_BYTES", 20_000)
    rng = np.random.default_rng(0)
    floats = [*rng.integers(0x7FE << 52, size=1000).view(np.float64).tolist(), 0.0, 5e-324]
    floats += (rng.normal(size=1000) * 10.0 ** rng.integers(-8, 20, size=1000)).tolist()
    middles = [(Decimal(x) + Decimal(math.nextafter(x, math.inf))) / 2 for x in floats]
    words = [format(x, style) for x in floats + middles for style in ("", ".18e", ".16E", ".4g")]
    words += [str(2**53 + 1), str(2**63), "9" * 19, "-0", "+.5", "5.", "0e999", "1e-999", "007"]
    values, _ = number_lines._by_kernels(" ".join(words).encode())
    assert values.tobytes() == np.array(list(map(float, words))).tobytes()


@given(st.lists(st.text("0019.-+e:/ \n", max_size=6) | st.integers(0).map(str), min_size=1))
def test_lines_of_numbers_are_read_alike_by_both_routes(words):
    text = f"1 {' '.join(words)}".encode()
    compiled = number_lines._by_kernels(text)
    try:
        plain = number_lines._by_numpy(text, 1)
    except InputError:
        assert compiled is None
        return
    if compiled is None:
        assert plain[0].max() >= 2**53
        return
    for ours, theirs in zip(compiled, plain, strict=True):
        np.testing.assert_array_equal(ours, theirs, strict=True)


def test_one_thread_is_kept_to_while_reading(monkeypatch, tmp_path):
    monkeypatch.setattr("fastbta.io.tables.edge_list.BULK_READING_BYTES", 0)
    monkeypatch.setattr("fastbta.runtime.threads.usable_cores", lambda: 2)
    monkeypatch.delattr("threading.Thread.start")
    path = tmp_path / "path.txt"
    path.write_text("".join(f"{node} {node + 1}\n" for node in range(200)))
    assert node_features(path, measures=["K"], threads=1).graph.n_edges == 200

"""The compiled readers of text, against what the text was made from and against plain Python."""

import csv
import math
from decimal import Decimal
from itertools import islice

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import InputError, node_features
from fastbta.io.options import ReadOptions
from fastbta.io.parsing import blocks, number_lines
from fastbta.io.tables import text_columns
from fastbta.io.tables.roles import choose_roles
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


def parse(text, compiled=True):
    columns = text_columns.TextColumns(Table(text.encode()), ReadOptions())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(text_columns, "BULK_READING_BYTES", 0 if compiled else math.inf)
        return columns.read(choose_roles(columns, ReadOptions())[0], [])[0]


def ends_of(links):
    return links.labels[np.column_stack((links.sources, links.targets)).ravel()].tolist()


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
    assert parsed.labels.tolist() == list(dict.fromkeys(ends))
    assert ends_of(parsed) == ends
    np.testing.assert_array_equal(parsed.weights, [weight for _, _, weight in rows])


def test_padding_is_trimmed_and_quoted_separators_are_kept():
    assert parse('source,target\n a b ,"c,d"\n').labels.tolist() == ["a b", "c,d"]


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
        '"a' + "\nb" * 200 + '",c,1',
        'a"b,"c"d,1',
        ",,",
        "a,b,1,,",
        "source,target,weight",
        "a\N{NO-BREAK SPACE},b,1",
        "source,target,1",
    ],
)
def test_an_odd_row_means_what_it_does_in_plain_python(row):
    def outcome(compiled):
        try:
            links = parse("source,target,weight\n" + "p,q,1\n" * 120 + row + "\nq,r,2", compiled)
        except InputError as error:
            return str(error)
        return ends_of(links), str(links.weights.tolist())

    assert outcome(compiled=True) == outcome(compiled=False)


@given(st.text('ab ,"\t\n', min_size=1, max_size=400), st.sampled_from([",", "\t", None]))
def test_any_text_is_split_as_in_plain_python(text, separator):
    lines = text.removesuffix("\n").split("\n")
    rows, is_open = [list(map(str.strip, split_words(line))) for line in lines], False
    if separator:
        ended = [*(f"{line}\n" for line in lines), "end"]
        *raw, last = csv.reader(ended, delimiter=separator, skipinitialspace=True)
        rows, is_open = [list(map(str.strip, row)) for row in raw], last != ["end"]

    def split(block):
        fields = block.fields()
        cells = iter([fields.field(at, 0).strip() for at in range(len(fields.spans))])
        return [list(islice(cells, count)) for count in block.counts]

    parts = blocks.map_blocks(split, text.encode(), 0, separator)
    if is_open:
        with pytest.raises(InputError, match="never closed"):
            list(parts)
    else:
        assert [row for _, part in parts for row in part if any(row)] == list(filter(any, rows))


@pytest.mark.parametrize("threads", [1, 3])
def test_many_labels_outgrow_the_table(monkeypatch, threads):
    monkeypatch.setattr(blocks, "READING_BLOCK_BYTES", 20_000)
    monkeypatch.setattr(blocks, "thread_count", lambda _: threads)
    ids = np.random.default_rng(0).integers(15_000, size=20_000).tolist()
    ends = [f"{'n' * (id % 23)}{id}" for id in ids]
    parsed = parse("source,target\n" + "".join(map("{},{}\n".format, ends[::2], ends[1::2])))
    assert parsed.labels.tolist() == list(dict.fromkeys(ends))
    assert ends_of(parsed) == ends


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
    monkeypatch.setattr("fastbta.io.tables.text_columns.BULK_READING_BYTES", 0)
    monkeypatch.setattr("fastbta.runtime.threads.usable_cores", lambda: 2)
    monkeypatch.delattr("threading.Thread.start")
    monkeypatch.delattr("_thread.start_new_thread")
    path = tmp_path / "path.txt"
    path.write_text("".join(f"{node} {node + 1}\n" for node in range(200)))
    assert node_features(path, measures=["K"], threads=1).graph.n_edges == 200

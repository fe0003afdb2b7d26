"""GML's blocks read in runs, against the same blocks read one by one."""

import sys

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fastbta import InputError
from fastbta.io.files.source import source_of
from fastbta.io.formats import gml
from fastbta.io.options import ReadOptions

NODES = [
    "node [ id {0} label {1} ]",
    "\n node\n [\n id {0} # a note\n Size {1} size 2 graphics [ x {0} y 1 fill {1} ]\n ]",
]
LINKS = ["edge[source {0} target 0 weight {1} value 5]", "\nedge [ source 0\ntarget {0} kind {1} ]"]
USUAL = ["1", "2.5", '"3"', '""']
ODD = [
    '"a &amp; b"',
    '"a\nb"',
    '"a\\"b"',
    '"]"',
    "x",
    "#",
    "[",
    '"',
    "1 ] node [ id 0",
    "1 source 99",
]


@st.composite
def files(draw):
    blocks = []
    for spellings in NODES, LINKS:
        spelling, values = draw(st.sampled_from(spellings)), [draw(st.sampled_from(USUAL))] * 8
        for place in draw(st.lists(st.integers(0, 7), max_size=2)):
            values[place] = draw(st.sampled_from(USUAL + ODD))
        blocks += [spelling.format(*block) for block in enumerate(values)]
    if (lost := draw(st.integers(1, 40))) < len(blocks):
        del blocks[lost]
    return f"graph [ {''.join(blocks)} {draw(st.sampled_from([']', ']', ']', '']))}"


def outcome(text, n_alike):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(gml, "_ALIKE_BEFORE_A_PATTERN", n_alike)
        try:
            return repr(gml.read(source_of("a.gml", text.encode(), None), ReadOptions()))
        except InputError as error:
            return str(error)


@given(files())
def test_runs_change_neither_links_nor_refusals(text):
    assert outcome(text, 1) == outcome(text, sys.maxsize)

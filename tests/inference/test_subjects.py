"""Which id a network's name holds."""

import pytest

from fastbta import InputError
from fastbta.inference import subjects
from fastbta.inference.subjects import match_ids


@pytest.mark.parametrize(
    ("names", "ids", "rows"),
    [
        (["sub-10", "sub-1", "sub-100_x"], ["sub-1", "sub-10", "sub-100"], [1, 0, 2]),
        (["S007", "s12"], ["12", "7"], [1, 0]),
        (["sub-1", "sub-01"], ["sub-01", "sub-1"], [1, 0]),
        (["sub-1a_dwi", "sub-1_dwi"], ["sub-1", "sub-1a"], [1, 0]),
        (["204/DTI", "103/DTI"], ["sub-103", "sub-204"], [1, 0]),
        (["stack[0]", "stack[1]"], ["stack[1]", "stack[0]"], [1, 0]),
        (["sub-01_run-2", "site1/Subject02"], ["2", "1"], [1, 0]),
        (["sub-1_ses-2", "sub-2_ses-1", "sub-1_ses-1"], ["1 1", "2 1", "1 2"], [2, 1, 0]),
        (["204/DTI", "103/DTI"], ["103.0", "204.0"], [1, 0]),
        (["S09_visit6", "S06_visit9"], ["6", "9"], [1, 0]),
        (["S01_v2", "S02_v1", "S01_v1"], ["1 1", "2 1", "1 2"], [2, 1, 0]),
        (["visit2", "scan1_aal90", "NYU_0053_cc200"], ["53", "1", "2"], [2, 1, 0]),
        (["sub-01", "sub-01+a"], ["sub-01+a", "sub-01"], [1, 0]),
        (["sub-01_dwi", "sub-01+a_dwi"], ["sub-01+a", "sub-01"], [1, 0]),
        (["sub-01+a_dwi", "sub-01+b_dwi"], ["01+b", "01+a"], [1, 0]),
        (["A1_dwi", "A1-b_dwi"], ["A1-b", "A1"], [1, 0]),
        (["sub01+tlrc", "sub02+tlrc"], ["sub02", "sub01"], [1, 0]),
        (["b", "a"], ["a.csv", "b.csv"], [1, 0]),
        (["sub-1/ses-2/x", "sub-1_ses-1"], ["sub-1 ses-1", "sub-1 ses-2"], [1, 0]),
    ],
)
def test_ids_match_whole_words(names, ids, rows):
    assert match_ids(names, [tuple(it.split()) for it in ids]) == (rows, [])


@pytest.mark.parametrize(
    ("names", "ids", "message"),
    [
        (["sub-10", "sub-2"], ["sub-1", "sub-2"], "1 network: sub-10.*without a network are sub-1"),
        (["sub-1"], ["sub-1", "sub-1"], r"same network: sub-1 \(sub-1, sub-1\)"),
        (["s01_x2", "s02_x1"], ["1", "2"], r"same network: s01_x2 \(1, 2\)"),
        (["S02_visit1", "S09_visit6"], ["2", "6"], "no id matches 1 network: S09_visit6"),
        (["S09_visit6"], ["6"], "no id matches"),
        (["run6_S09"], ["6"], "no id matches"),
        (["S09_v6"], ["6"], "no id matches"),
        (["A02_x7", "A03_x8", "A09_x6"], ["2", "3", "6"], "no id matches 1 network: A09_x6"),
        (["sub-01_dwi", "sub-01+a_dwi"], ["sub-01"], r"1 network: sub-01\+a_dwi"),
        (["sub-02_ses-1", "sub-09_ses-6"], ["2", "6"], "no id matches 1 network: sub-09_ses-6"),
        (["s1_pre", "s1_post"], ["s1"], r"several networks: s1 \(s1_pre, s1_post\)"),
        (["stack[0]", "stack[1]"], ["1", "2"], "2 networks.*whole name.*count from 0"),
        (["stack[0]", "stack[1]"], ["0", "1", "2"], "2 networks.*whole name.*count from 0"),
        (["a"], [""], "1 network: a"),
    ],
)
def test_doubtful_ids_are_refused_by_name(names, ids, message):
    with pytest.raises(InputError, match=message):
        match_ids(names, [(it,) for it in ids])


def test_the_work_for_a_name_does_not_grow_with_the_sessions_of_its_subject(monkeypatch):
    def n_looks(n_sessions):
        ids = [("sub-01", str(session)) for session in range(n_sessions)]
        names = [f"sub-01_ses-{session}_dwi" for session in range(n_sessions)]
        calls = []
        with monkeypatch.context() as patch:
            patch.setattr(subjects, "_is_number", lambda it: calls.append(it) or is_number(it))
            assert match_ids(names, ids).rows == list(range(n_sessions))
        return len(calls)

    is_number = subjects._is_number
    assert 0 < n_looks(2000) < 25 * n_looks(100)

"""Labels are shortened by what they share, and stay distinct."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fastbta.summaries.labels import folded, shortened

SCANS = [f"connectome_sub-{number:02}_ses-baseline_aal" for number in range(1, 13)]


@pytest.mark.parametrize("longest", [12, 24, 32])
def test_what_all_names_share_goes_first(longest):
    short = shortened(SCANS, longest)
    assert all(f"sub-{number:02}" in name for number, name in enumerate(short, 1))
    assert max(map(len, short)) <= longest


def test_names_that_differ_in_two_distant_places_keep_both():
    names = [
        f"sub-{subject}_task-rest_space-MNI152NLin2009cAsym_atlas-{atlas}_connectome"
        for subject in ("01", "02")
        for atlas in ("aal", "yeo")
    ]
    short = shortened(names, 24)
    assert [(name.count("01"), name.count("aal")) for name in short] == [
        (1, 1),
        (1, 0),
        (0, 1),
        (0, 0),
    ]
    assert max(map(len, short)) <= 24


def test_unlike_names_keep_their_start_and_short_ones_stay_whole():
    names = ["The William B Hartsfield Atlanta Intl", "Chicago O'hare Intl", 17]
    assert shortened(names, 24) == ["The William B …", "Chicago O'hare Intl", "17"]


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    st.lists(st.lists(st.sampled_from(["a" * 9, "b_", "1", "…", " "])).map("".join)),
    st.integers(1, 20),
)
def test_labels_are_equal_after_shortening_only_if_they_were_before(labels, longest):
    short = shortened(labels, longest)
    assert len(set(short)) == len(set(labels)) == len(set(zip(labels, short, strict=True)))


@pytest.mark.parametrize(
    ("typed", "label"),
    [
        ("sao paulo", "São Paulo"),
        ("ZÜRICH", "Zu\u0308rich"),
        ("strasse", "Straße"),
        ("izmir", "İzmir"),
    ],
)
def test_a_search_ignores_case_and_accents(typed, label):
    assert folded(typed) == folded(label)

"""The pieces that the summaries of `analyze` and `compare` are made of."""

from collections.abc import Iterator, Sequence

from fastbta.cli.console import columns, plain

MOST_ROWS = 10
LONGEST_LABEL = 32


def section(
    title: str, table: Sequence[Sequence[object]], alignments: str, n_rows: int
) -> Iterator[str]:
    """A titled table, whose first row is its header, out of `n_rows` that there are."""
    n_shown = len(table) - 1
    yield ""
    yield title if n_shown == n_rows else f"{title} ({n_shown} of {n_rows:,}; --out writes all)"
    yield from columns(table, alignments)


def region_section(
    title: str, heading: str, regions: Sequence[tuple[str, float, str]]
) -> Iterator[str]:
    """The name, share and description of the first regions, and of NO, which is the last."""
    shown = [*regions[:-1][:MOST_ROWS], regions[-1]]
    rows = [(name, percent(share), words) for name, share, words in shown]
    return section(title, [("region", heading, "description"), *rows], "<><", len(regions))


def shortened(label: object) -> str:
    text = plain(label)
    return text if len(text) <= LONGEST_LABEL else f"{text[: LONGEST_LABEL - 3]}..."


def percent(share: float) -> str:
    return "<0.01%" if 0 < share < 1e-4 else f"{share:.2%}"

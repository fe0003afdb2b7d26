"""Numbers and lists, worded in one way for every output."""

import math
from collections.abc import Sequence
from decimal import ROUND_CEILING, Context

_UP_TO_FOUR_DIGITS = Context(4, ROUND_CEILING)


def percent(share: float) -> str:
    """Give a share with enough digits to tell it from none and from all.

    >>> percent(0.0421), percent(0.000012), percent(0.99996), percent(1)
    ('4.21%', '0.0012%', '99.996%', '100%')
    """
    nearest_end = min(share, 1 - share)
    if nearest_end < 1e-12:
        return f"{share:.0%}"
    digits = -math.floor(math.log10(100 * nearest_end)) + (share < 0.5)
    return f"{share:.{max(2, digits)}%}"


def figure(value: float, digits: int = 4) -> str:
    """Give a number to some significant digits, but thousands in full, and nothing for NaN.

    >>> figure(0.012345, 3), figure(12345.0), figure(1.5e-9), figure(math.nan)
    ('0.0123', '12,345', '1.5e-09', '')
    """
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.{digits}g}"


def p_text(p_value: float) -> str:
    """Round a p-value or q-value up, so that it never looks smaller than it is.

    >>> p_text(0.050001), p_text(0.02), p_text(1 / 3), p_text(0.0001), p_text(1.0)
    ('0.05001', '0.02', '0.3334', '0.0001', '1')
    """
    return figure(float(_UP_TO_FOUR_DIGITS.create_decimal(f"{p_value:.12g}")))


def from_to(*ends: str) -> str:
    """Give a range, or the one value if its ends agree."""
    return " to ".join(dict.fromkeys(ends))


def first_few(names: Sequence[str], most: int, n_all: int = 0) -> str:
    """List some names, and count the rest of them, or of `n_all`.

    >>> first_few("abcde", 2), first_few("ab", 2), first_few("", 2)
    ('a, b and 3 more', 'a, b', 'none')
    """
    n_more = max(n_all, len(names)) - len(names[:most])
    return (", ".join(names[:most]) or "none") + (f" and {n_more:,} more" if n_more else "")


def group_name(group: int) -> str:
    return "regular" if group < 0 else f"group {group}"

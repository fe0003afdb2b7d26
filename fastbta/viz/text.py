"""Labels and numbers as the panels and pages word them."""

import math
import unicodedata

LONGEST_LABEL = 48
_RAISED = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
_JOINERS = "\u200c\u200d"  # invisible, but part of the spelling in several scripts


def printable(label: object, longest: int = LONGEST_LABEL) -> str:
    r"""A label on one line, with control characters spelled out and a long middle left out.

    >>> printable("a\nb"), printable("subject_0001_session_2", 12)
    ('a\\nb', 'subjec…ion_2')
    """
    text = str(label)
    if not text.isprintable():
        text = "".join(map(_visible, text))
    if len(text) <= longest:
        return text
    return f"{text[: longest // 2]}…{text[-((longest - 1) // 2) :]}"


def _visible(character: str) -> str:
    is_control = unicodedata.category(character) in ("Cc", "Cf", "Cs", "Cn", "Zl", "Zp")
    return ascii(character)[1:-1] if is_control and character not in _JOINERS else character


def brief_description(description: str, longest: int) -> str:
    """The words of a description without its figures, and with as many traits as fit.

    >>> brief_description("many links, sparsely connected neighbours (K +2.9 sd, cc -0.7 sd)", 20)
    'many links'
    """
    traits = description.rsplit(" (", 1)[0].split(", ")
    while len(traits) > 1 and len(", ".join(traits)) > longest:
        traits.pop()
    return printable(", ".join(traits), longest)


def lead_figure(description: str) -> str:
    """The first figure of a description, which tells apart two regions with the same words.

    >>> lead_figure("many links, sparsely connected neighbours (K +2.9 sd, cc -0.7 sd)")
    ' (K +2.9 sd)'
    """
    _, bracket, figures = description.rpartition(" (")
    return f" ({printable(figures.rstrip(')').split(', ')[0], 32)})" if bracket else ""


def percent(share: float) -> str:
    """A share with enough digits to tell it from none and from all.

    >>> percent(0.0421), percent(0.000012), percent(0.99996), percent(1)
    ('4.2%', '0.0012%', '99.996%', '100%')
    """
    nearest_end = min(share, 1 - share)
    if nearest_end < 1e-12:
        return f"{share:.0%}"
    digits = -math.floor(math.log10(100 * nearest_end)) + (share < 0.5)
    return f"{share:.{max(1, digits)}%}"


def figure(value: float, digits: int = 3) -> str:
    """Significant digits, but thousands in full, and nothing for NaN.

    >>> figure(0.012345), figure(12345.0), figure(1.5e-9), figure(math.nan)
    ('0.0123', '12,345', '1.5e-09', '')
    """
    if math.isnan(value):
        return ""
    return f"{value:,.0f}" if 1000 <= abs(value) < 1e9 else f"{value:.{digits}g}"


def p_text(p_value: float) -> str:
    """Two digits, rounded up so that a p-value never looks smaller than it is.

    >>> p_text(0.0504), p_text(0.02), p_text(0.0001), p_text(1.0)
    ('p=0.051', 'p=0.02', 'p<0.001', 'p=1')
    """
    if p_value < 0.001:
        return "p<0.001"
    scale = 1000 if p_value < 0.1 else 100
    return f"p={math.ceil(round(p_value * scale, 9)) / scale:g}"


def in_units(label: str, largest: float) -> tuple[str, float]:
    """An axis label that names a power of ten, and that power.

    >>> in_units("probability", 0.0047)
    ('probability (×10⁻³)', 0.001)
    """
    exponent = math.floor(math.log10(largest))
    if exponent >= -1:
        return label, 1.0
    return f"{label} (×10{str(exponent).translate(_RAISED)})", 10.0**exponent


def group_name(group: int) -> str:
    return "regular" if group < 0 else f"group {group}"

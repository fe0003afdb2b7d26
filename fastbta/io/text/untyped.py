"""Attributes in the formats that declare no types, where the spelling of a value must tell."""

import re
from collections.abc import Mapping
from typing import Any

_WHOLE = re.compile(r"0|-?[1-9][0-9]{0,30}")  # 007 is a code
_REAL = re.compile(r"-?([0-9]*\.[0-9]+(e[-+]?[0-9]+)?|[0-9]e[-+][0-9]+)", re.IGNORECASE)


def in_lower_case(texts: Mapping[str, str]) -> dict[str, str]:
    """As labels, weights and coordinates are looked up."""
    return {name.lower(): text for name, text in texts.items() if text}


def as_spelled(texts: Mapping[str, str]) -> dict[str, Any]:
    return {name: _value(text) for name, text in texts.items() if text}


def _value(text: str) -> Any:
    if _WHOLE.fullmatch(text):
        return int(text)
    return float(text) if _REAL.fullmatch(text) else text

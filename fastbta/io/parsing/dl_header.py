"""The header of a UCINET DL file: its sizes, its layout and its labels."""

import re
from dataclasses import dataclass, field

from fastbta.errors import InputError
from fastbta.io.messages import IF_EDGE_LIST, at_line, wrong_count
from fastbta.io.parsing.word_lines import spaced_words

_LAYOUTS = {
    **{"fullmatrix": "fm", "lowerhalf": "lh", "upperhalf": "uh"},
    **{"edgelist1": "el1", "edgelist2": "el2", "nodelist1": "nl1", "nodelist2": "nl2"},
    "nodelist1b": "nl1b",
}
_SETTING = r"(?:n[rcm]?|format|diag(?:onal)?)"
_LABELS = r"(?:(row|col|matrix|level)(?:umn)?[ \t]++)?labels?[ \t]*+(?:(embedded)[ \t]*+:?|:)"
_DATA = r"data[ \t]*+:|^data[ \t]*+$"
_PHRASE = re.compile(
    rf"(?im)[\s,]*+(?:(?P<data>{_DATA})|{_LABELS}"
    rf"|(?P<name>{_SETTING})(?:\s*+=|(?=[\s\d]))\s*+(?P<value>\w++)|(?P<other>\S*+))"
)
_LABEL_LIST = re.compile(
    rf'(?im)(?:[\s,]++|(?!{_DATA}|{_LABELS}|{_SETTING}[ \t]*+=)(?:"[^"\n]*+"|[^\s,]++))*+'
)


@dataclass
class Header:
    """`labels` and `embedded` are about "row", "col" and "matrix"."""

    sizes: dict[str, int] = field(default_factory=dict)
    layout: str = "fullmatrix"
    has_diagonal: bool = True
    labels: dict[str, list[str]] = field(default_factory=dict)
    embedded: set[str] = field(default_factory=set)
    declares_two_modes: bool = False
    data_line: int = 1


def split_header(text: str) -> tuple[Header, str]:
    """The header, and the text after `data:`."""
    start = re.match(r"(?i)\s*dl\b:?", text)
    if start is None:
        raise at_line(1, f"expected `DL`, so this is not UCINET DL. {IF_EDGE_LIST}")
    header, settings, lists = Header(), {}, dict[str, tuple[int, str]]()
    place, line = start.end(), 1 + start[0].count("\n")
    while True:
        phrase = _PHRASE.match(text, place)
        assert phrase is not None
        line, place = line + phrase[0].count("\n"), phrase.end()
        if phrase["data"]:
            break
        if phrase["other"] is not None:
            found = repr(phrase["other"][:40]) if phrase["other"] else "the end of the file"
            raise at_line(line, f"expected N=, FORMAT=, LABELS: or DATA:, not {found}")
        if phrase["name"]:
            settings[phrase["name"].lower()[:4]] = line, phrase["value"].lower()
            continue
        sides = [phrase[2].lower().replace("level", "matrix")] if phrase[2] else ["row", "col"]
        if phrase[3]:
            header.embedded.update(sides)
        elif listing := _LABEL_LIST.match(text, place):
            lists |= dict.fromkeys(sides, (line, listing[0]))
            line, place = line + listing[0].count("\n"), listing.end()
    header.data_line = line
    _settle(header, settings)
    header.labels = {side: _labels(*found, header.sizes[side]) for side, found in lists.items()}
    return header, text[place:]


def _settle(header: Header, settings: dict[str, tuple[int, str]]) -> None:
    for side, name in (("row", "nr"), ("col", "nc"), ("matrix", "nm")):
        line, size = settings.get(name) or (
            (1, "1") if name == "nm" else settings.get("n", (1, ""))
        )
        if not re.fullmatch(r"0*[1-9][0-9]{0,17}", size[:99]):
            raise at_line(line, "N=, or NR= and NC=, must give a size of 1 or more, as must NM=")
        header.sizes[side] = int(size[:99])
    line, word = settings.get("form", (1, header.layout))
    fitting = [name for name, short in _LAYOUTS.items() if name.startswith(word) or word == short]
    if not fitting:
        raise at_line(
            line,
            f"the format {word!r} is none of {', '.join(_LAYOUTS)}. "
            "Export it from UCINET as a full matrix.",
        )
    header.layout = fitting[0]
    header.has_diagonal = not settings.get("diag", (1, ""))[1].startswith(("a", "n"))
    header.declares_two_modes = header.sizes["row"] != header.sizes["col"]
    if header.declares_two_modes and header.layout.endswith(("half", "1", "1b")):
        raise InputError(
            f"NR and NC differ, but the format {header.layout} is for one set of nodes"
        )
    header.declares_two_modes |= header.layout.endswith("2")


def _labels(line: int, text: str, n_declared: int) -> list[str]:
    """Some writers leave spaces unquoted where commas or line ends part the labels; = may too."""
    words = spaced_words(text.encode(), line).values[:-1].tolist()
    if len(words) == n_declared:
        return words
    for ends in ("[,\n]", "\n", r"[\s,=]+"):
        if len(labels := re.split(ends, text.strip(" \t\n,"))) == n_declared:
            return [label.strip(' \t,"') for label in labels]
    raise wrong_count(line, "labels", n_declared, len(words))

"""The tokens of Graphviz DOT: keywords, punctuation, and names in their four spellings."""

import re
from collections.abc import Iterator

from fastbta.io.messages import at_line

NAME, END = "a name", "the end of the file"
GAP = r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+"

_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_STRING = re.compile(r'"((?s:[^"\\]++|\\.)*+)"')
_LETTER = r"[\w.\x80-\U0010ffff]"
_TOKEN = re.compile(
    rf"{GAP}(?:(?P<quoted>{_STRING.pattern}(?:\s*+\+\s*+{_STRING.pattern})*+)"
    rf"|(?P<bare>-?[\d.]++[eE][-+]\d++|(?:-(?=[\d.]))?{_LETTER}++)|(?P<mark>--|->|.|\Z))"
)
_ESCAPE = re.compile(r'\\(["\\])|\\\n')
_ANGLE = re.compile("[<>]")


class Tokens:
    """A cursor. `kind` is NAME, END, a keyword in lower case, or a punctuation mark."""

    def __init__(self, text: str) -> None:
        self._stream = _tokens(text)
        self._next = next(self._stream)
        self._advance()

    @property
    def next_kind(self) -> str:
        return self._next[0]

    def accept(self, kind: str) -> bool:
        if is_there := self.kind == kind:
            self._advance()
        return is_there

    def expect(self, kind: str) -> str:
        text = self._text
        if not self.accept(kind):
            wanted = kind if kind == NAME else repr(kind)
            found = END if self.kind == END else repr(text[:40])
            raise at_line(
                self.line,
                f"expected {wanted} in DOT, not {found}. The file may be truncated, "
                "or a name may need double quotes.",
            )
        return text

    def _advance(self) -> None:
        self.kind, self._text, self.line = self._next
        self._next = next(self._stream, self._next)


def _tokens(text: str) -> Iterator[tuple[str, str, int]]:
    """The kind, the text and the line of each."""
    line, place, kind = 1, 0, ""
    while kind != END:
        token = _TOKEN.match(text, place)
        assert token is not None
        stop, word = token.end(), token["bare"] or token["mark"]
        if token["quoted"]:
            kind, word = NAME, _ESCAPE.sub(r"\1", "".join(_STRING.findall(token["quoted"])))
        elif token["bare"]:
            kind = word.lower() if word.lower() in _KEYWORDS else NAME
        elif word == "<":
            stop = _end_of_html(text, stop, line)
            kind, word = NAME, text[token.end() : stop - 1]
        else:
            kind = word or END
        line, place = line + text.count("\n", place, stop), stop
        yield kind, word, line


def _end_of_html(text: str, start: int, line: int) -> int:
    depth = 1
    for angle in _ANGLE.finditer(text, start):
        depth += 1 if angle[0] == "<" else -1
        if depth == 0:
            return angle.end()
    raise at_line(line, "a `<` is not closed. The file may be truncated.")

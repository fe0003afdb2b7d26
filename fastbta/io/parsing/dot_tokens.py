"""The words of Graphviz DOT, as graphviz.org/doc/info/lang.html defines them."""

import re
from collections.abc import Iterator

from fastbta.errors import InputError
from fastbta.io.messages import at_line

NAME, END = "a name", "the end of the file"
GAP = r"(?:\s++|(?://|#).*+|/\*(?s:.*?)\*/)*+"

_KEYWORDS = ("strict", "graph", "digraph", "subgraph", "node", "edge")
_STRING = r'"(?s:[^"\\]++|\\.)*+"'
# Letters, digits, _, . and all beyond ASCII. Naming that last range would be slow to compile.
_NAME_CHARACTER = r"[^\x00-\x2d/:-@\[-^`{-\x7f]"
_BARE = rf"(?>-?[\d.]++[eE][-+]\d++|(?:-(?=[\d.]))?{_NAME_CHARACTER}++)"
_TOKEN = re.compile(rf"{GAP}(?:(?P<quoted>{_STRING})|(?P<bare>{_BARE})|(?P<mark>--|->|.|\Z))")
_SEQUEL = re.compile(rf"{GAP}\+{GAP}({_STRING})")
_EQUALS = re.compile(rf"{GAP}=")
_ESCAPE = re.compile(r'\\(")|\\\n|(\\\\)')  # two backslashes stay two
_ANGLE = re.compile("[<>]")

_VALUE = rf'"[^"\\]*+"|{_BARE}'
_NODE = rf"(?!(?i:{'|'.join(_KEYWORDS)})\b)({_VALUE})\s*+"
_PAIR = re.compile(rf"[\s,;]*+({_VALUE})\s*+=\s*+({_VALUE})")
_PAIRS = rf"(?:[\s,;]*+(?:{_VALUE})\s*+=\s*+(?:{_VALUE}))*+"
_PLAIN_STATEMENTS = {
    arrow: re.compile(
        rf'{_NODE}(?:{arrow}\s*+{_NODE})?(?:\[({_PAIRS})[\s,;]*+\]\s*+)?(?:;\s*+|(?=[\w"}}]))'
    )
    for arrow in ("--", "->")
}


class Tokens:
    """A cursor. `kind` is NAME, END, a keyword in lower case, or a punctuation mark."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._read(0)

    def accept(self, kind: str) -> bool:
        if is_there := self.kind == kind:
            self._read(self._stop)
        return is_there

    def expect(self, kind: str) -> str:
        word = self._word
        if not self.accept(kind):
            wanted = kind if kind == NAME else repr(kind)
            found = END if self.kind == END else repr(word[:40])
            raise self.error(
                f"expected {wanted} in DOT, not {found}. The file may be truncated, "
                "or a name may need double quotes."
            )
        return word

    def is_assignment(self) -> bool:
        return self.kind == NAME and _EQUALS.match(self._text, self._stop) is not None

    def plain_statements(self, arrow: str) -> Iterator[tuple[int, str, str | None, dict[str, str]]]:
        """Pass over statements such as `a;` and `a -> b [weight=2]`, which make up long files.

        Gives the place of each, its node or its two ends, and its attributes.
        """
        place, match = self.start, _PLAIN_STATEMENTS[arrow].match
        while found := match(self._text, place):
            source, target, pairs = found.groups()
            given = {a.strip('"'): b.strip('"') for a, b in _PAIR.findall(pairs)} if pairs else {}
            yield place, source.strip('"'), target and target.strip('"'), given
            place = found.end()
        if place > self.start:
            self._read(place)

    def error(self, message: str) -> InputError:
        return at_line(line_in(self._text, self.start), message)

    def _read(self, place: int) -> None:
        token = _TOKEN.match(self._text, place)
        assert token is not None
        assert token.lastgroup is not None
        self.start, self._stop = token.span(token.lastgroup)
        self.kind, self._word = NAME, token[token.lastgroup]
        if token["quoted"]:
            pieces = [self._word]
            while sequel := _SEQUEL.match(self._text, self._stop):
                pieces.append(sequel[1])
                self._stop = sequel.end()
            self._word = "".join(_ESCAPE.sub(r"\1\2", piece[1:-1]) for piece in pieces)
        elif self._word == "<":
            self._stop = self._end_of_html()
            self._word = self._text[self.start + 1 : self._stop - 1]
        elif not token["bare"] or self._word.lower() in _KEYWORDS:
            self.kind = self._word.lower() or END

    def _end_of_html(self) -> int:
        depth = 0
        for angle in _ANGLE.finditer(self._text, self.start):
            depth += 1 if angle[0] == "<" else -1
            if depth == 0:
                return angle.end()
        raise self.error("a `<` is not closed. The file may be truncated.")


def line_in(text: str, place: int) -> int:
    return text.count("\n", 0, place) + 1

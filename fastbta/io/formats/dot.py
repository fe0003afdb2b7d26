"""Graphviz DOT. pydot fails on the `name=` that igraph writes, and doubles its time per nesting."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import partial
from itertools import pairwise, product

from fastbta.display import counted
from fastbta.io import limits
from fastbta.io.building.attributes import as_spelled, in_lower_case
from fastbta.io.building.links import Links
from fastbta.io.building.records import AttributeTexts, Records
from fastbta.io.files.source import Source
from fastbta.io.formats import Parts, indexed
from fastbta.io.messages import at_line
from fastbta.io.options import ReadOptions

SUFFIXES = (".dot", ".gv")
IS_UNMISTAKABLE = True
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

_START = re.compile(
    rf'(?i){GAP}(strict\b{GAP})?(di)?graph\b{GAP}("(?:[^"\\]|\\.)*+"|[^\s{{,;]*+){GAP}\{{'.encode()
)
_FREE_LINKS = 1_000_000  # `{a b ...} -> {c d ...}` makes links by the square of its length
_PLACE = re.compile(r"([^,]+),([^,]+?)(?:,([^,]+?))?!?")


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


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def parts(source: Source, options: ReadOptions) -> Parts:
    tokens = Tokens(source.data.decode())
    drawings = [_Parser(tokens, source.size).drawing]
    while tokens.kind != END:
        drawings.append(_Parser(tokens, source.size).drawing)
    return indexed([partial(_links, drawing, options) for drawing in drawings])


@dataclass
class _Drawing:
    """Nodes and links, each with its line. A strict graph has one key for each pair of nodes."""

    directed: bool
    nodes: dict[str, tuple[int, AttributeTexts]] = field(default_factory=dict)
    links: dict[object, tuple[int, str, str, AttributeTexts]] = field(default_factory=dict)


@dataclass
class _Subgraph:
    """What holds between a pair of braces. A name can open the same subgraph again."""

    members: dict[str, None] = field(default_factory=dict)
    defaults: dict[str, AttributeTexts] = field(default_factory=lambda: {"node": {}, "edge": {}})
    named: dict[str, "_Subgraph"] = field(default_factory=dict)


class _Parser:
    """Reads one graph from the tokens, by the grammar at graphviz.org/doc/info/lang.html."""

    def __init__(self, tokens: Tokens, file_size: int) -> None:
        self.tokens, self.file_size, self.n_pairs = tokens, file_size, 0
        self.opened: list[_Subgraph] = []
        self.is_strict = tokens.accept("strict")
        self.drawing = _Drawing(directed=tokens.accept("digraph"))
        if not self.drawing.directed:
            tokens.expect("graph")
        tokens.accept(NAME)
        self.body(_Subgraph())
        tokens.accept(";")

    def body(self, subgraph: _Subgraph) -> None:
        limits.check_depth(len(self.opened) + 1, self.tokens.line)
        self.opened.append(subgraph)
        self.tokens.expect("{")
        while not self.tokens.accept("}"):
            if not self.tokens.accept(";"):
                self.statement()
        self.opened.pop()

    def statement(self) -> None:
        tokens, line = self.tokens, self.tokens.line
        if (kind := tokens.kind) in ("graph", "node", "edge"):
            tokens.expect(kind)
            self.opened[-1].defaults.get(kind, {}).update(self.attributes())
        elif kind == NAME and tokens.next_kind == "=":
            self.assignment()
        else:
            groups = [self.nodes()]
            while tokens.kind in ("--", "->"):
                tokens.expect("->" if self.drawing.directed else "--")
                groups.append(self.nodes())
            attributes = self.attributes()
            for sources, targets in pairwise(groups):
                self.link(line, sources, targets, attributes)
            if len(groups) == 1 and kind == NAME:
                for node in groups[0]:
                    self.drawing.nodes[node][1].update(attributes)

    def nodes(self) -> list[str]:
        """Those at one end of a link: a subgraph's, or a list with commas."""
        tokens = self.tokens
        if tokens.kind not in ("subgraph", "{"):
            nodes = [self.node()]
            while tokens.accept(","):
                nodes.append(self.node())
            return nodes
        subgraph = _Subgraph()
        if tokens.accept("subgraph") and tokens.kind == NAME:
            subgraph = self.opened[-1].named.setdefault(tokens.expect(NAME), subgraph)
        if tokens.kind == "{":
            self.body(subgraph)
        return list(subgraph.members)

    def node(self) -> str:
        line, node = self.tokens.line, self.tokens.expect(NAME)
        while self.tokens.accept(":"):  # a port is a place on the node
            self.tokens.expect(NAME)
        if node not in self.drawing.nodes:
            self.drawing.nodes[node] = line, self.defaults("node")
        for subgraph in self.opened[1:]:
            subgraph.members[node] = None
        return node

    def link(
        self, line: int, sources: list[str], targets: list[str], given: AttributeTexts
    ) -> None:
        self.n_pairs += len(sources) * len(targets)
        if self.n_pairs > _FREE_LINKS + self.file_size:
            raise at_line(
                line,
                f"the sets of nodes stand for more links than the limit of {_FREE_LINKS:,} "
                "plus one per byte of the file. List the links one by one.",
            )
        links, defaults = self.drawing.links, self.defaults("edge")
        for source, target in product(sources, targets):
            pair = (source, target) if self.drawing.directed else frozenset((source, target))
            key = pair if self.is_strict else len(links)
            links.setdefault(key, (line, source, target, dict(defaults)))[3].update(given)

    def defaults(self, kind: str) -> AttributeTexts:
        return {key: value for each in self.opened for key, value in each.defaults[kind].items()}

    def attributes(self) -> AttributeTexts:
        found = []
        while self.tokens.accept("["):
            while not self.tokens.accept("]"):
                if not (self.tokens.accept(",") or self.tokens.accept(";")):
                    found.append(self.assignment())
        return dict(found)

    def assignment(self) -> tuple[str, str]:
        name = self.tokens.expect(NAME)
        return name, self.tokens.expect(NAME) if self.tokens.accept("=") else "true"


def _links(drawing: _Drawing, options: ReadOptions) -> Links:
    records = Records(options)
    for id, (line, attributes) in drawing.nodes.items():
        data = _as_data(id, attributes)
        records.add_node(line, id, in_lower_case(data), as_spelled(data))
    n_disguised = 0
    for line, source, target, attributes in drawing.links.values():
        records.add_link(line, {"source": source, "target": target}, in_lower_case(attributes))
        usual = "forward" if drawing.directed else "none"
        n_disguised += attributes.get("dir", usual) != usual or "invis" in attributes.get(
            "style", ""
        )
    # Numbers are a writer's own ids; any others are the user's names for the nodes.
    are_serial = all(re.fullmatch(r"(?i)(n|node)?(\d+|0x[\da-f]+)", id) for id in drawing.nodes)
    links = records.links(drawing.directed, ("name", "label") if are_serial else ())
    if n_disguised:
        links.notices.append(
            f"read {counted(n_disguised, 'link')} with dir= or style=invis as written, not as drawn"
        )
    return links


def _as_data(id: str, attributes: AttributeTexts) -> AttributeTexts:
    """With `pos` as x, y and z, and the escapes in the label resolved."""
    data = dict(attributes)
    if place := _PLACE.fullmatch(data.get("pos", "")):
        del data["pos"]
        data = {axis: at for axis, at in zip("xyz", place.groups(), strict=True) if at} | data
    if (label := data.pop("label", r"\N")) != r"\N":
        data["label"] = re.sub(r"\\[nlr]", " ", label).replace(r"\N", id).strip()
    return data

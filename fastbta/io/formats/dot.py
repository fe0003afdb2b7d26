"""Graphviz DOT. pydot fails on the `name=` that igraph writes, and doubles its time per nesting."""

import re
from array import array
from collections import defaultdict
from dataclasses import dataclass, field
from functools import partial
from itertools import chain, pairwise, product

from fastbta.display import counted
from fastbta.io import limits
from fastbta.io.building.attributes import UNDECLARED, Attribute
from fastbta.io.building.links import Links, Parts
from fastbta.io.files.source import Source
from fastbta.io.formats import indexed
from fastbta.io.messages import note
from fastbta.io.options import ReadOptions
from fastbta.io.parsing.dot_tokens import END, GAP, NAME, Tokens, line_in
from fastbta.io.tables.records import LinkColumns, Nodes, interleaved, links_between

SUFFIXES = (".dot", ".gv")
IS_UNMISTAKABLE = True

Attributes = dict[str, str]

_START = re.compile(
    rf'(?i){GAP}(strict\b{GAP})?(di)?graph\b{GAP}("(?:[^"\\]|\\.)*+"|[^\s{{,;]*+){GAP}\{{'.encode()
)
_FREE_LINKS = 1_000_000  # `{a b ...} -> {c d ...}` makes links by the square of its length
_PLACE = re.compile(r"([^,]+),([^,]+?)(?:,([^,]+?))?!?")
_SERIAL_ID = re.compile(r"(?i)(n|node)?(\d+|0x[\da-f]+)")  # any others are the user's names
_LABEL_ESCAPE = re.compile(r"\\([\\nlrN])")


def recognises(source: Source) -> bool:
    return source.is_text and _START.match(source.data) is not None


def parts(source: Source, options: ReadOptions) -> Parts:
    tokens = Tokens(text := source.data.decode())
    drawings = [_Parser(tokens, source.size).drawing]
    while tokens.kind != END:
        drawings.append(_Parser(tokens, source.size).drawing)
    return indexed([partial(_links, drawing, text, options) for drawing in drawings])


@dataclass
class _Drawing:
    """The nodes; and for each link its ends, its attributes and its place in the text."""

    directed: bool
    nodes: dict[str, Attributes] = field(default_factory=dict)
    sources: list[str] = field(default_factory=list)
    targets: list[str] = field(default_factory=list)
    attributes: list[Attributes] = field(default_factory=list)
    places: "array[int]" = field(default_factory=lambda: array("q"))


@dataclass
class _Subgraph:
    """What holds between a pair of braces. A name can open the same subgraph again."""

    members: dict[str, None] = field(default_factory=dict)
    defaults: dict[str, Attributes] = field(default_factory=lambda: {"node": {}, "edge": {}})
    named: dict[str, "_Subgraph"] = field(default_factory=dict)


class _Parser:
    """Reads one graph from the tokens, by the grammar at graphviz.org/doc/info/lang.html."""

    def __init__(self, tokens: Tokens, file_size: int) -> None:
        self.tokens, self.n_free_pairs = tokens, _FREE_LINKS + file_size
        self.opened: list[_Subgraph] = []
        self.is_strict, self.link_of_pair = tokens.accept("strict"), dict[tuple[str, str], int]()
        self.drawing = _Drawing(directed=tokens.accept("digraph"))
        self.arrow = "->" if self.drawing.directed else "--"
        if not self.drawing.directed:
            tokens.expect("graph")
        tokens.accept(NAME)
        self.body(_Subgraph())
        tokens.accept(";")

    def body(self, subgraph: _Subgraph) -> None:
        if len(self.opened) == limits.MAX_DEPTH:
            raise self.tokens.error(limits.TOO_DEEP)
        self.opened.append(subgraph)
        self.tokens.expect("{")
        while not self.tokens.accept("}"):
            if not self.tokens.accept(";") and not self.plain_statements():
                self.statement()
        self.opened.pop()

    def plain_statements(self) -> bool:
        """Whether there were any."""
        start, nodes, defaults = self.tokens.start, self.drawing.nodes, self.defaults("edge")
        is_nested = len(self.opened) > 1
        for place, source, target, given in self.tokens.plain_statements(self.arrow):
            if is_nested or source not in nodes:
                self.mention(source)
            if target is None:
                nodes[source].update(given)
                continue
            if is_nested or target not in nodes:
                self.mention(target)
            self.link(place, source, target, defaults, given)
        return self.tokens.start > start

    def statement(self) -> None:
        tokens, place = self.tokens, self.tokens.start
        if (kind := tokens.kind) in ("graph", "node", "edge"):
            tokens.expect(kind)
            self.opened[-1].defaults.get(kind, {}).update(self.attributes())
        elif tokens.is_assignment():
            self.assignment()
        else:
            groups = [self.nodes()]
            while tokens.kind in ("--", "->"):
                tokens.expect(self.arrow)
                groups.append(self.nodes())
            given = self.attributes()
            for sources, targets in pairwise(groups):
                self.link_all(place, sources, targets, given)
            if len(groups) == 1 and kind == NAME:
                for node in groups[0]:
                    self.drawing.nodes[node].update(given)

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
        self.mention(node := self.tokens.expect(NAME))
        while self.tokens.accept(":"):  # a port is a place on the node
            self.tokens.expect(NAME)
        return node

    def mention(self, node: str) -> None:
        if node not in self.drawing.nodes:
            self.drawing.nodes[node] = self.defaults("node")
        for subgraph in self.opened[1:]:
            subgraph.members[node] = None

    def link_all(
        self, place: int, sources: list[str], targets: list[str], given: Attributes
    ) -> None:
        self.n_free_pairs -= len(sources) * len(targets)
        if self.n_free_pairs < 0:
            raise self.tokens.error(
                f"the sets of nodes stand for more links than the limit of {_FREE_LINKS:,} "
                "plus one per byte of the file. List the links one by one."
            )
        defaults = self.defaults("edge")
        for source, target in product(sources, targets):
            self.link(place, source, target, defaults, given)

    def link(
        self, place: int, source: str, target: str, defaults: Attributes, given: Attributes
    ) -> None:
        """Links may share their attributes, so those are never changed in place."""
        drawing = self.drawing
        if self.is_strict:
            pair = (source, target) if drawing.directed or source < target else (target, source)
            link = self.link_of_pair.setdefault(pair, len(drawing.sources))
            if link < len(drawing.sources):
                drawing.attributes[link] = drawing.attributes[link] | given
                return
        drawing.sources.append(source)
        drawing.targets.append(target)
        drawing.attributes.append(defaults | given if defaults and given else given or defaults)
        drawing.places.append(place)

    def defaults(self, kind: str) -> Attributes:
        return {key: value for each in self.opened for key, value in each.defaults[kind].items()}

    def attributes(self) -> Attributes:
        found = []
        while self.tokens.accept("["):
            while not self.tokens.accept("]"):
                if not (self.tokens.accept(",") or self.tokens.accept(";")):
                    found.append(self.assignment())
        return dict(found)

    def assignment(self) -> tuple[str, str]:
        name = self.tokens.expect(NAME)
        return name, self.tokens.expect(NAME) if self.tokens.accept("=") else "true"


def _links(drawing: _Drawing, text: str, options: ReadOptions) -> Links:
    spellings = {
        name.lower(): name for name in sorted(set(chain.from_iterable(drawing.attributes)))
    }

    def column(name: str) -> list[str | None] | None:
        if (spelling := spellings.get(name)) is None:
            return None
        return [given.get(spelling) for given in drawing.attributes]

    ends = interleaved(drawing.sources, drawing.targets)
    columns = LinkColumns(ends, column, lambda link: line_in(text, drawing.places[link]))
    label_names = ("name", "label") if all(map(_SERIAL_ID.fullmatch, drawing.nodes)) else ()
    links = links_between(_nodes(drawing), [columns], options, label_names)
    links.directed = drawing.directed
    if options.weight is None and not options.cuts and "weight" in spellings:
        _keep_weightless(links)
    if spellings.keys() & {"dir", "style"} and (n_disguised := _n_disguised(drawing)):
        as_written = f"read {counted(n_disguised, 'link')} with dir= or style=invis as written"
        notice = note("not as drawn", f"{as_written}, not as drawn")
        links.notices.append(notice)
    return links


def _keep_weightless(links: Links) -> None:
    """`weight=0` tells the layout that a link may be long. It is drawn like any other."""
    if links.weights is None or links.weights.all():
        return
    is_zero = links.weights == 0
    links.weights[is_zero] = 1
    notice = note(
        "layout weights",
        f"kept {counted(int(is_zero.sum()), 'link')} of weight=0, which in DOT only steers the "
        "layout, with the weight 1; to leave out such links, pass ",
        {"weight": "weight"},
    )
    links.notices.append(notice)


def _n_disguised(drawing: _Drawing) -> int:
    usual = "forward" if drawing.directed else "none"
    return sum(
        given.get("dir", usual) != usual or "invis" in given.get("style", "")
        for given in drawing.attributes
    )


def _nodes(drawing: _Drawing) -> Nodes:
    nodes, columns = Nodes(), defaultdict[str, dict[int, str]](dict)
    nodes.include(drawing.nodes)
    for position, (id, given) in enumerate(drawing.nodes.items()):
        for name, text in _as_data(id, given).items() if given else ():
            columns[name][position] = text
    for name, texts in columns.items():
        nodes.describe(Attribute(name, UNDECLARED), texts)
    return nodes


def _as_data(id: str, given: Attributes) -> Attributes:
    """With `pos` as x, y and z, and the escapes resolved that values have and ids do not."""
    data = {name: text.replace("\\\\", "\\") for name, text in given.items() if name != "label"}
    if place := _PLACE.fullmatch(data.get("pos", "")):
        del data["pos"]
        data = {axis: at for axis, at in zip("xyz", place.groups(), strict=True) if at} | data
    if (label := given.get("label", r"\N")) != r"\N":
        meanings = {"\\": "\\", "N": id}
        data["label"] = _LABEL_ESCAPE.sub(lambda it: meanings.get(it[1], " "), label).strip()
    return data

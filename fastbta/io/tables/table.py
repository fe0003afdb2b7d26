"""Delimited text as rows of cells: its separator, comments and quotes."""

import csv
import io
import re
from collections import Counter
from collections.abc import Iterable, Iterator
from functools import cached_property
from itertools import chain, compress, filterfalse, islice

from fastbta.errors import InputError
from fastbta.io.messages import at_line, line_at
from fastbta.io.parsing.blocks import UNCLOSED_QUOTE
from fastbta.io.tables import cells as cell_kinds

Row = tuple[int, list[str]]

SAMPLE_ROWS = 100
_FEWEST_SAMPLED = 24
_SAMPLE_BYTES = 2**13
_SPREAD_BLOCKS = 64
_BLOCK_BYTES = 2**9
_SHORT_BYTES = 2**16  # up to here, a table is split once and its cells are kept
_MAX_COMMENTS = 1000
_SURE_COMMENT = rb"[ \t]*(?:[#%](?![^\s#%!=*-])|```|//\s|sep=.\s*$).*"
_SPREADSHEET_ERROR = rb"#(?:N/A|DIV/0!|REF!|VALUE!|NAME\?|NUM!|NULL!|SPILL!)"
_ANY_COMMENT = rb"[ \t]*(?!%s)(?:[#%%]|```|//\s|sep=.\s*$).*" % _SPREADSHEET_ERROR
_NO_BREAK_SPACE = "\N{NO-BREAK SPACE}".encode()
_BLANKS = " \t\v\f\x1c\x1d\x1e\x1f"
_WORD = re.compile(r'"((?:[^"]|"")*)"(?![^ \t\n])|([^ \t\n]+)')


class Table:
    """`separator` is None for runs of blanks. Rows come with their line numbers.

    `sample` holds the first rows, `width` their usual number of cells, `preamble` the comment
    lines above them, and `comments` the first of those among them.
    """

    def __init__(self, text: bytes) -> None:
        head = _head(text)
        unmarked = list(filterfalse(re.compile(_ANY_COMMENT).match, head))
        self.separator = _separator([line.decode() for line in unmarked or head])
        above, among = self._comment_patterns(head, unmarked)

        start = re.match(rb"(?m)(?:\s*+(?:%s))*+" % above, text).end()  # type: ignore[union-attr]
        self.preamble = text[:start].decode().split("\n")
        self.comments: list[Row] = []
        self.text = self._without_comments(text, start, among)
        self.sample = _sample(self.rows(len(self.preamble) + (start > 0)))
        if not self.sample:
            raise InputError("it lists no links, only comments or empty rows")
        self.width = _usual_width([cells for _, cells in self.sample])
        sampled = chain.from_iterable(cells for _, cells in self.sample if "," in "".join(cells))
        self.decimal_comma = cell_kinds.uses_decimal_comma(sampled, self.separator)

    def rows(self, first_line: int) -> Iterator[Row]:
        """The rows that are not empty, with their cells trimmed."""
        if self._cells is not None:
            cells = self._cells[first_line - 1 :]
            return compress(enumerate(cells, first_line), map(any, cells))
        return self._rows_at(self.offset_of(first_line), first_line)

    def _rows_at(self, offset: int, first_line: int) -> Iterator[Row]:
        stream = io.BytesIO(self.text)
        stream.seek(offset)
        lines = map(bytes.decode, stream)
        if self.separator is None:
            numbered = enumerate(map(split_words, lines), first_line)
            return (row for row in numbered if row[1])
        return _delimited_rows(lines, self.separator, first_line)

    @cached_property
    def is_sampled(self) -> bool:
        """Whether `sample` and `further` leave rows out."""
        n_further = len(self.text) - self.offset_of(self.sample[-1][0] + 1)
        return n_further // _SPREAD_BLOCKS > _BLOCK_BYTES

    @cached_property
    def further(self) -> list[list[str]]:
        """The cells of the rows below `sample`: all, or of a long file short runs all over it."""
        start = self.offset_of(self.sample[-1][0] + 1)
        step = (len(self.text) - start) // _SPREAD_BLOCKS
        if step <= _BLOCK_BYTES and self._cells is not None:
            return list(filter(any, self._cells[self.sample[-1][0] :]))
        lines = self.text[start:].split(b"\n") if step <= _BLOCK_BYTES else []
        if step > _BLOCK_BYTES:
            for end in range(len(self.text), start + step - 1, -step)[::-1]:
                lines += self.text[end - _BLOCK_BYTES : end].split(b"\n")[1:-1]
        rows = _unquoted_cells(b"\n".join(lines).decode(), self.separator) or (
            self.split(line.decode()) for line in lines if line.count(b'"') % 2 == 0
        )
        return list(filter(any, rows))

    @cached_property
    def _cells(self) -> list[list[str]] | None:
        """Those of every line, if the text is short and needs no care for quotes."""
        is_short = len(self.text) <= _SHORT_BYTES
        return _unquoted_cells(self.text.decode(), self.separator) if is_short else None

    def offset_of(self, line: int) -> int:
        return sum(map(len, islice(io.BytesIO(self.text), line - 1)))

    def cells_at(self, offset: int) -> list[str]:
        """Those of the first row from `offset` on."""
        return next(self._rows_at(offset, 1), (0, []))[1]

    def split(self, line: str) -> list[str]:
        return _split(line, self.separator)

    def _comment_patterns(self, head: list[bytes], unmarked: list[bytes]) -> tuple[bytes, bytes]:
        """For above and among the rows. A line that begins "#word" may be a link from a hashtag."""
        rows = [self.split(line.decode()) for line in head if b"#" in line or b"%" in line]
        if not unmarked or any(re.match(r"[#%]\w", cells[1]) for cells in rows if len(cells) > 1):
            return _SURE_COMMENT, _SURE_COMMENT
        is_numeric = cell_kinds.is_number("".join(self.split(unmarked[-1].decode())[:1]))
        is_csv_of_names = self.separator in (",", ";") and not is_numeric
        return _ANY_COMMENT, _SURE_COMMENT if is_csv_of_names else _ANY_COMMENT

    def _without_comments(self, text: bytes, start: int, comment: bytes) -> bytes:
        if all(text.find(mark, start) < 0 for mark in (b"#", b"%", b"`", b"/")):
            return text
        pattern = re.compile(rb"(?m)\n(?=[ \t#%`/s])" + comment)  # the look ahead saves time
        line, seen, unquoted = line_at(text, start), start, start

        def note(found: re.Match[bytes]) -> bytes:
            nonlocal line, seen, unquoted
            unquoted = _past_quoted_cells(text, unquoted, found.start(), self.separator)
            if found.start() >= start and unquoted > found.start():
                return found[0]
            unquoted = max(unquoted, found.end())
            if found.start() >= start and len(self.comments) < _MAX_COMMENTS:
                line, seen = line + text.count(b"\n", seen, found.end()), found.end()
                self.comments.append((line, self.split(found[0][1:].decode())))
            return b"\n"

        rest = pattern.sub(note, text)
        has_remarks = self.separator is None and re.search(rb"#(?<=[ \t]#) ", rest)
        return re.sub(rb"[ \t]# .*", b"", rest) if has_remarks else rest


def _past_quoted_cells(text: bytes, start: int, place: int, separator: str | None) -> int:
    """The end of the quoted cell that holds `place`, or else an offset from `start` to `place`."""
    if separator is None or text.find(b'"', start, place) < 0:
        return start
    cell = rb'(?m)(?:^|%s) *"(?:[^"]++|"")*+"' % re.escape(separator.encode())
    cells = re.compile(cell).finditer(text, start)
    found = next((it for it in cells if it.end() > place), None)
    return found.end() if found and found.start() < place else place


def with_plain_spaces(text: bytes) -> bytes:
    """Text from a web page may have no-break spaces between its labels, and not within them.

    That is so if nothing else separates labels, or if half of what they join are labels too.
    """
    if _NO_BREAK_SPACE[-1] not in text or _NO_BREAK_SPACE not in text:  # one byte is quicker
        return text
    body = re.sub(rb"(?m)^[#%].*", b"", text)
    if re.search(rb'[,;\t|"]', body):
        return text
    words = set(body.split())
    joined = (it for it in words if _NO_BREAK_SPACE in it and not cell_kinds.is_number(it.decode()))
    parts = [part for word in joined for part in word.split(_NO_BREAK_SPACE)]
    separates = b" " not in body or 2 * sum(part in words for part in parts) >= len(parts) > 0
    return text.replace(_NO_BREAK_SPACE, b" ") if separates else text


def split_words(line: str) -> list[str]:
    """Split at blanks, except within double quotes."""
    if '"' not in line and line.isascii():
        return line.split()
    words = (bare or quoted.replace('""', '"') for quoted, bare in _WORD.findall(line))
    return [word.strip() for word in words] if line.strip() else []


def filled_width(cells: list[str]) -> int:
    """The number of cells up to the last that is not empty."""
    width = len(cells)
    while width and not cells[width - 1]:
        width -= 1
    return width


def _sample(rows: Iterator[Row]) -> list[Row]:
    """The first rows; of a wide table fewer, though enough to reach below any title."""
    sample = list(islice(rows, _FEWEST_SAMPLED))
    is_wide = any(len(cells) > SAMPLE_ROWS for _, cells in sample)
    return sample if is_wide else [*sample, *islice(rows, SAMPLE_ROWS - _FEWEST_SAMPLED)]


def _head(text: bytes) -> list[bytes]:
    """The first lines that may be rows."""
    lines: list[bytes] = []
    size = 0
    for found in re.finditer(rb"(?m)^(?!%s)[ \t]*+[^\n].*" % _SURE_COMMENT, text):
        lines.append(found[0])
        size += len(found[0])
        if len(lines) == SAMPLE_ROWS or (size > _SAMPLE_BYTES and len(lines) > 15):
            break
    return lines


def _separator(lines: list[str]) -> str | None:
    """The one that cuts most lines into the same number of cells; on a tie, the most specific."""
    lines = [re.sub(r'"[^"]*"', "quoted", line) if '"' in line else line for line in lines]
    text = "\n".join(lines)
    order = ["\t", ";", ",", "|", None] if " |" in text else ["\t", ";", ",", None, "|"]
    best, best_score = None, 0.0
    for separator in (choice for choice in order if choice is None or choice in text):
        rows = _unquoted_cells(text, separator) or [_split(line, separator) for line in lines]
        widths = Counter(len(cells) for cells in rows if len(cells) > 1)
        if not widths or (separator and _belongs_to_the_values(separator, lines, rows)):
            continue
        if separator and 3 * widths.total() <= sum(_n_words(line) > 1 for line in lines):
            continue  # a few labels hold the mark
        # Blanks occur in titles and labels too, so they must do clearly better to win.
        score = max(widths.values()) + (widths.total() if separator else max(widths.values()))
        if score > best_score * (1 if separator else 1.5):
            best, best_score = separator, score
    return best


def _belongs_to_the_values(separator: str, lines: list[str], rows: list[list[str]]) -> bool:
    """Whether this mark only seems to separate, as in "a b 1,5" or "1 2<tab>3"."""
    if separator == "\t":
        words = [cell.split() for cell in rows[-1]]
        are_numbers = all(cell_kinds.is_number(word) for cell in words for word in cell)
        is_aligned = len({len(cells) for cells in rows}) > 1 and "\t\t" in "".join(lines)
        has_spaces = any(len(cell) > 1 for cell in words)
        return are_numbers if has_spaces else is_aligned and len(set(map(_n_words, lines))) == 1
    last_words = [[word for word in line.split() if separator in word] for line in lines]
    are_decimals = all(cell_kinds.is_number(word) for words in last_words for word in words)
    return separator == "," and are_decimals and min(map(_n_words, lines)) > 2


def _n_words(line: str) -> int:
    return len(line.split())


def _split(line: str, separator: str | None) -> list[str]:
    if separator is None:
        return split_words(line)
    try:
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    except csv.Error:
        cells = line.split(separator)
    return list(map(str.strip, cells))


def _unquoted_cells(text: str, separator: str | None) -> list[list[str]] | None:
    """What `_split` gives for each line, several times sooner; or None if it must be asked."""
    if '"' in text or "\1" in text or (separator is None and not text.isascii()):
        return None
    rows = [line.split(separator) for line in text.split("\n")]
    if separator and may_have_blanks(text.replace(separator, "")):
        return [list(map(str.strip, cells)) for cells in rows]
    return rows


def may_have_blanks(text: str) -> bool:
    """Whether `str.strip` could find anything in it but line ends."""
    return not text.isascii() or any(blank in text for blank in _BLANKS)


def _delimited_rows(lines: Iterable[str], separator: str, first_line: int) -> Iterator[Row]:
    reader = csv.reader(chain(lines, ["\n", "\1"]), delimiter=separator, skipinitialspace=True)
    line = first_line
    try:
        for raw in reader:
            cells = list(map(str.strip, raw))
            if raw and raw[-1].endswith("\1"):  # the mark that was added after the last line
                if raw != ["\1"]:
                    raise csv.Error
            elif any(cells):
                yield line, cells
            line = first_line + reader.line_num
    except csv.Error:
        raise at_line(line, UNCLOSED_QUOTE) from None


def _usual_width(rows: list[list[str]]) -> int:
    """The commonest row length, without columns at the end that are empty throughout."""
    lengths = [len(cells) for cells in reversed(rows) if len(cells) > 1] or [1]
    [(length, _)] = Counter(lengths).most_common(1)
    return max(filled_width(cells) for cells in rows if len(cells) == length)

"""The renderer for pages and Jupyter. All text is escaped here, and nowhere else.

`viz/templates/tables.js` sorts, filters and selects the rows of a table that `is_live`.
"""

import json
from collections.abc import Iterable, Sequence
from html import escape

from fastbta.comparison.gathering import MOST_NAMED, abridged
from fastbta.display import counted
from fastbta.measures.traits import Description
from fastbta.notices import Notice, Severity, Spelling
from fastbta.summaries.labels import clipped, printable, shortened
from fastbta.summaries.sections import Column, Section, Summary
from fastbta.summaries.wording import first_few

LONGEST_CELL = 120
LONGEST_UNWRAPPED = 16
LONGEST_HEADING = 28
LONGEST_NOTICE = 1000
MOST_NOTICES = 50
MOST_CONCERNED = 200  # networks under a notice
MOST_UNFOLDED = 8  # labels in a cell
MOST_LISTED = 100_000  # labels in a column
FEWEST_FILTERED = 8  # rows


def header_html(summary: Summary, spelling: Spelling, steps: Iterable[str]) -> str:
    """Open with the answer and whatever puts it in doubt. Mere notes are folded away."""
    doubts = [*summary.of_severity(Severity.DOUBT, Severity.GUESS)]
    parts = [
        f"<h1>{_text(clipped(summary.title, LONGEST_CELL))}</h1>",
        f'<p class="answer">{_text(" ".join(summary.answer))}</p>',
        sentences_html([*abridged(doubts, "warning", MOST_NOTICES), *steps], spelling),
    ]
    if notes := [*summary.of_severity(Severity.NOTE)]:
        opener = f"<summary>{counted(len(notes), 'note')} on the input</summary>"
        folded = sentences_html(abridged(notes, "note", MOST_NOTICES), spelling)
        parts.append(f'<details class="soft">{opener}{folded}</details>')
    return f"<header>{''.join(parts)}</header>"


def sentences_html(sentences: Sequence[str], spelling: Spelling) -> str:
    """Make a paragraph of each sentence. A notice is marked with its severity."""
    return "".join(
        _notice(it, spelling) if isinstance(it, Notice) else f'<p class="soft">{_text(it)}</p>'
        for it in sentences
    )


def _notice(notice: Notice, spelling: Spelling) -> str:
    """Set each remedy apart, and list under the notice any networks that it only counts."""
    parts = (
        _text(clipped(part, LONGEST_NOTICE))
        if isinstance(part, str)
        else f"<span class=remedy>{_text(spelling(part))}</span>"
        for part in notice.parts
    )
    text, networks = "".join(parts), notice.networks
    if len(networks) > MOST_NAMED:
        names = _text(
            first_few(shortened(networks[:MOST_CONCERNED]), MOST_CONCERNED, len(networks))
        )
        text += f" <details><summary>Which?</summary>{names}</details>"
    return f'<div class="notice {notice.severity}">{text}</div>'


def section_html(section: Section, spelling: Spelling) -> str:
    """Make a card with a section's sentences, its table and what the table's terms mean."""
    cut = f" Here are {section.n_shown:,} of {section.n_rows:,}; the exported tables hold all."
    explanation = section.explanation + cut * (section.n_shown < section.n_rows)
    sentences = [*section.sentences, *filter(None, [explanation.strip()])]
    parts = [f"<h2>{_text(section.title)}</h2>", sentences_html(sentences, spelling)]
    if section.n_shown:
        terms = (f"<b>{_text(term)}</b> {_text(it)}" for term, it in section.glossary.items())
        parts += [
            _filters(section),
            f'<div class="scroll">{table_html(section, is_live=True)}</div>',
            f'<p class="soft terms">{"".join(f"<span>{term}</span>" for term in terms)}</p>',
        ]
    return f'<section class="card" aria-label="{_text(section.title)}">{"".join(parts)}</section>'


def table_html(section: Section, *, is_live: bool = False) -> str:
    """Make the table alone."""
    headings = shortened([column.heading for column in section.columns], LONGEST_HEADING)
    head = "".join(
        f'<th class={"number" if column.is_numeric else "word"} title="{_text(column.meaning)}">'
        + (f"<button>{_text(heading)}</button>" if is_live else _text(heading))
        + "</th>"
        for column, heading in zip(section.columns, headings, strict=True)
    )
    marks = [
        f' data-{section.selects}="{target}" tabindex={-1 if row else 0}'
        for row, target in enumerate(section.targets if is_live else ())
    ]
    rows = zip(
        marks or [""] * section.n_shown,
        *(_cells(it, is_live) for it in section.columns),
        strict=True,
    )
    body = "".join(f"<tr{mark}>{''.join(cells)}</tr>" for mark, *cells in rows)
    return f"<table><thead><tr>{head}</tr></thead><tbody>{body}</tbody></table>"


def _filters(section: Section) -> str:
    if section.n_shown < FEWEST_FILTERED and not section.subsets:
        return ""
    options = "".join(
        f'<option value="{json.dumps(list(map(int, targets)), separators=(",", ":"))}">'
        f"{_text(name)}</option>"
        for name, targets in {"All": section.targets, **section.subsets}.items()
        if section.subsets
    )
    choice = f'<select aria-label="Show">{options}</select>'
    return (
        '<div class="filters"><input type="search" placeholder="Filter" aria-label="Filter">'
        f'{choice if options else ""}<span class="soft" role="status"></span></div>'
    )


def _cells(column: Column, is_live: bool) -> list[str]:
    style = "number" if column.is_numeric else "word"
    if column.kind == "description":
        style, contents = "prose", list(map(_description if is_live else _text, column.values))
    elif column.kind == "labels":
        n_labels = sum(map(len, column.values))
        most = n_labels if n_labels <= MOST_LISTED else MOST_LISTED // len(column.values)
        style, contents = "prose", [_labels(labels, most) for labels in column.values]
    else:
        texts = column.texts(LONGEST_CELL)
        contents = list(map(escape, texts))
        if column.kind == "label" and max(map(len, texts), default=0) > LONGEST_UNWRAPPED:
            style = "label"
    if column.swatches:
        palette, numbers = column.swatches
        dots = (f'<span class="swatch dot" data-{palette}={number}></span>' for number in numbers)
        contents = [dot + content for dot, content in zip(dots, contents, strict=True)]
    return [f"<td class={style}>{content}</td>" for content in contents]


def _description(description: Description) -> str:
    """Word it without a line break inside a figure such as "K +2.9 sd"."""
    text = _text(description)
    for trait in description.traits:
        text = text.replace(_text(trait.figure), f"<span class=word>{_text(trait.figure)}</span>")
    return text


def _labels(labels: Sequence[object], most: int) -> str:
    """List the first few, and the others under a line that opens."""
    names = list(map(escape, shortened(labels[: max(most, MOST_UNFOLDED)])))
    first, rest = ", ".join(names[:MOST_UNFOLDED]) or "none", ", ".join(names[MOST_UNFOLDED:])
    if len(labels) > len(names):
        rest += f" … The exported tables hold the last {len(labels) - len(names):,}."
    more = f"<summary>and {len(labels) - MOST_UNFOLDED:,} more</summary>"
    return f"{first} <details>{more} {rest}</details>" if rest else first


def _text(value: object) -> str:
    return escape(printable(value))

"""Whether a table's rows are nodes with their neighbours, and not links."""

from fastbta.io.tables.cells import is_fraction, is_word
from fastbta.io.tables.neighbours import neighbour_separator
from fastbta.io.tables.profile import FEWEST_ROWS, mostly
from fastbta.io.tables.readings import Reading
from fastbta.io.tables.table import Row, filled_width


def may_list_neighbours(rows: list[list[str]], names: list[str] | None) -> bool:
    """Whether each row could be a different node, and then others of the same set."""
    first = {cells[0] for cells in rows} - {""}
    if len(first) < len(rows):
        return False
    rows = [cells[: filled_width(cells)] for cells in rows]
    second, third, *further = (
        {it for row in rows for it in row[at : at + 1]} - {""} for at in range(1, 6)
    )
    if not third:
        return neighbour_separator(rows) is not None
    if any(map(is_fraction, third)) or (names and all(len(row) <= len(names) for row in rows)):
        return False
    if any(len(set(cells[1:])) < len(cells[1:]) for cells in rows):
        return False
    if len(set(map(len, rows))) > 1:
        return not third.isdisjoint(first | second)
    if any(cells[0] in cells[1:] for cells in rows):
        return False
    if mostly(is_word, third):
        return not first.isdisjoint(second) and not first.isdisjoint(third)
    are_nodes = all(mostly(first.__contains__, it) for it in (second, third, *further) if it)
    return len(rows) >= FEWEST_ROWS and are_nodes and len(third) > len(second) / 2


def neighbour_readings(top: list[Row], has_header: bool) -> list[Reading[None]]:
    """The two offers for a table that `may_list_neighbours`, of which `top` are the first rows."""
    usual = filled_width(top[0][1])
    odd = next((line for line, cells in top if filled_width(cells) != usual), None)
    objection = "each line seems to hold more than two nodes"
    if odd:
        objection = (
            f"line {top[0][0]} and line {odd} differ in length: the file is truncated, "
            "or its lines are no single links"
        )
    what = "an adjacency list, with a node and its neighbours on each line"
    return [
        Reading(
            what,
            {"format": "adjlist"} | ({"header": True} if has_header else {}),
            objection=objection,
        ),
        Reading(
            "links from column 1 to column 2",
            {"source": 1, "target": 2} | ({"weight": False} if odd else {}),
        ),
    ]

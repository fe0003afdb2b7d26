"""The one decision on which columns of a table hold the ends, the weights and the times.

It is certain of what an option, the format or the header says, and of what no other column could
be. Anything else is a guess, and comes with a notice that names the likely alternatives.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, combinations

from fastbta.errors import InputError
from fastbta.io.messages import guess, note
from fastbta.io.options import Column, ReadOptions, listed
from fastbta.io.tables import headings
from fastbta.io.tables.cells import to_number
from fastbta.io.tables.clocks import day_column
from fastbta.io.tables.columns import Columns, Roles
from fastbta.io.tables.profile import FEWEST_ROWS, SHARED, Pair, Profile
from fastbta.notices import Notice, Remedy

_MOST_OFFERS = 3
_SURE_WEIGHT_NAMES = ("weight", "weights", "edgeweight", "combinedscore")


def choose_roles(
    columns: Columns, options: ReadOptions, time: Column | None = None, *, is_timed: bool = False
) -> tuple[Roles, list[Notice]]:
    """Give the columns their roles. With `is_timed`, one holds times, and none holds weights."""
    wanted = options.source, options.target, options.weight_name, time
    source, target, weight, moment = places = [
        None if column is None else headings.locate(role, column, columns.names, columns.width)
        for role, column in zip(Roles._fields, wanted, strict=True)
    ]
    given = [place for place in places if place is not None]
    if len(set(given)) < len(given):
        third = "time" if is_timed else "weight"
        raise InputError(f"source, target and {third} must be different columns")

    profile, notices = Profile(columns), list[Notice]()
    if source is None or target is None:
        ends, offers = _ends(profile, {weight, moment}, source if target is None else target)
        if (source, target) != (None, None):
            ends, *offers = (_completed(pair, source, target) for pair in (ends, *offers))
        source, target = ends
        notices += [_guessed_ends(profile, ends, offers)] if offers else []
    if not columns.is_numbered_list and (twins := profile.spelt_apart((source, target))):
        said = (
            f"the two ends seem to spell the same nodes differently, as in {twins[0]!r} and "
            f"{twins[1]!r}, which were read as two nodes; if they are one, write both ends alike"
        )
        notices.append(Notice("ends spelt apart", said))
    if is_timed and moment is None:
        moment = _time(profile, (source, target), notices)
    elif weight is None and not (is_timed or options.ignores_weights):
        weight = _weight(profile, (source, target), notices)
    return Roles(source, target, weight, moment), notices


def _ends(profile: Profile, taken: set[int | None], known: int | None) -> tuple[Pair, list[Pair]]:
    """The likeliest ends; and, unless they are certain, the other pairs to offer.

    The user has `taken` some columns for other roles, and may have named one end, the `known`.
    """
    if profile.columns.is_numbered_list and taken.isdisjoint((0, 1)):
        return (0, 1), []
    paired = [
        pair
        for pair in headings.paired_names(profile.columns.names or ())
        if taken.isdisjoint(pair[:2]) and _may_be_as_named(profile, pair)
    ]
    if paired and paired[0].is_sure:
        return _named_ends(profile, [pair[:2] for pair in paired if pair.is_sure])
    free = [place for place in profile.places if place not in taken]
    places = [it for it in free if len(free) > 2 and (it == known or profile.could_be_an_end(it))]
    pairs = [pair for pair in combinations(places, 2) if known not in places or known in pair]
    if not pairs:
        return _first_two(profile, free)
    ends, offers = _ends_by_values(profile, pairs, hinted=[pair[:2] for pair in paired])
    if offers is None:
        return ends, []
    return ends, [pair for pair in dict.fromkeys([*offers, *combinations(free, 2)]) if pair != ends]


def _ends_by_values(
    profile: Profile, pairs: list[Pair], hinted: list[Pair]
) -> tuple[Pair, list[Pair] | None]:
    """The first of `pairs`, unless another is plainly better; and its rivals, if in doubt."""
    leading, *others = pairs
    names = profile.columns.names
    n_indices = int(bool(names and headings.is_index_name(names[0])))
    is_first = leading == (n_indices, n_indices + 1)
    if is_first and not others:
        return leading, None
    others.sort(key=lambda pair: (profile.is_loopy(pair), -profile.likeness(pair)))
    if better := next((it for it in others if profile.is_plainly_better(it, leading)), None):
        return better, [leading, *others]
    rivals = [pair for pair in others if profile.is_rival(pair, leading)]
    rivals += [pair for pair in hinted if not profile.is_loopy(pair) and profile.overlap(pair)]
    rest = set(chain.from_iterable(others)).difference(leading)
    # In `a b 1` above `c d 2`, no columns share an id, but the third is plainly no name.
    is_short = is_first and profile.n_rows < FEWEST_ROWS and len(rest) == 1
    is_apart = not any(map(profile.overlap, others)) and not (
        profile.columns.is_spaced and profile.holds_words(2)
    )
    is_certain = not rivals and ((is_short and is_apart) or profile.shares_ids(leading, rest))
    return leading, None if is_certain else [*rivals, *others]


def _may_be_as_named(profile: Profile, pair: headings.NamedEnds) -> bool:
    """`from, to` may head two dates, and `start, end` two times."""
    if profile.columns.width == 2:
        return True
    if headings.plain_ends(profile.columns.names or ()):
        return not all(map(profile.holds_dates, pair[:2]))
    are_times = all(map(profile.holds_times, pair[:2])) and not pair.is_sure
    return not (are_times or all(map(profile.holds_measures, pair[:2])))


def _named_ends(profile: Profile, pairs: list[Pair]) -> tuple[Pair, list[Pair]]:
    """The header is believed, unless the values show other ends just as well."""
    ends = pairs[0]
    if headings.plain_ends(profile.columns.names or ()):
        return ends, []
    are_first_names = min(ends) > 1 and profile.holds_words(0) and profile.could_be_an_end(0)
    if are_first_names and profile.overlap((0, 1)) >= SHARED and not profile.is_loopy((0, 1)):
        return ends, [(0, 1)]
    # Beside `from_bank, to_bank`, the accounts are finer nodes.
    others = pairs[1:]
    if profile.is_loopy(ends):  # as groups of nodes are, so the accounts need no matching names
        shared = filter(profile.overlap, profile.sharing_pairs())
        others += [it for it in shared if it not in pairs and it[::-1] not in pairs]
    n_ids = len(profile.distinct(ends[0]))
    return ends, [it for it in others if len(profile.distinct(it[0])) > 1.5 * n_ids]


def _first_two(profile: Profile, free: list[int]) -> tuple[Pair, list[Pair]]:
    """The first two columns, for want of better ones, unless their names rule them out."""
    names = profile.columns.names or []
    if names and headings.is_index_name(names[0]):
        free = [place for place in free if place]
    keys = [headings.key(names[place]) for place in free[:2] if names]
    if len(free) < 2 or any(key in headings.LINK_NAMES for key in keys):
        found = f"the columns are {listed(names)}" if names else "it has no two such columns"
        raise InputError(
            f"an edge list needs a column for each end of a link, and {found}. "
            "Name the two with source= (--source) and target= (--target)."
        )
    ends, *others = combinations(free, 2)
    if others and any(profile.holds_measures(end) and not profile.holds_dates(end) for end in ends):
        raise InputError(
            "it is no square matrix, and its first columns hold fractions, not nodes. For an edge "
            "list, name the two ends with source= (--source) and target= (--target)."
        )
    return ends, others if any(map(profile.could_be_an_end, free[2:])) else []


def _completed(pair: Pair, source: int | None, target: int | None) -> Pair:
    """The pair, with the one end that the user gave."""
    if source is not None:
        return source, next(end for end in pair[::-1] if end != source)
    assert target is not None
    return next(end for end in pair if end != target), target


def _guessed_ends(profile: Profile, ends: Pair, others: list[Pair]) -> Notice:
    columns = profile.columns

    def remedy(pair: Pair) -> Remedy:
        return dict(zip(("source", "target"), map(columns.option_for, pair), strict=True))

    taken = remedy(ends)
    hint: list[str | Remedy] = []
    if columns.is_spaced and not profile.overlap(ends) and all(map(profile.holds_words, range(3))):
        hint = [". Labels with spaces need quotes, or commas or tabs between them"]
    elif (
        columns.is_text
        and profile.is_loopy(ends)
        and not any(map(profile.holds_words, profile.places))
    ):
        hint = [". For a two-mode table of counts, pass ", {"format": "biadjacency"}]
    return guess(
        "guessed ends",
        f"took the columns {taken['source']!r} and {taken['target']!r} for the ends of the links, "
        "though nothing says so",
        *_advice(taken, map(remedy, others[:_MOST_OFFERS])),
        *hint,
    )


def _weight(profile: Profile, ends: Pair, notices: list[Notice]) -> int | None:
    """The column named like weights; without names, the numbers that follow the ends."""
    columns, place = profile.columns, max(ends) + 1
    named = _named(columns, headings.WEIGHT_NAMES, ends)
    if usable := [it for it in named if _holds_weights(profile, it)]:
        is_certain = usable[0] in _named(columns, _SURE_WEIGHT_NAMES, ends)
        notices += _guessed(columns, "weight", usable[0], [] if is_certain else usable[1:])
        return usable[0]
    if columns.has_words_for_names:
        if named:
            said = f"column {columns.option_for(named[0])!r} lacks numbers"
            notices.append(note("no weights", f"{said}, so the links have no weights"))
        elif 0 in map(to_number, profile.distinct(place)) and profile.lists_all_pairs(ends):
            notices += _guessed(columns, "weight", place, [False])  # as 0 must mean no link
            return place
        return None
    numeric = [it for it in profile.places[place:] if profile.holds_amounts(it)]
    # In `name id name id`, the last describes the target as the second does the source.
    is_id = place - min(ends) > 2 and profile.overlap((min(ends) + 1, place)) > SHARED / 2
    if place not in numeric or is_id:
        return None
    is_certain = columns.is_numbered_list or len(numeric) == 1
    notices += _guessed(columns, "weight", place, [] if is_certain else [*numeric[1:3], False])
    return place


def _holds_weights(profile: Profile, place: int) -> bool:
    """BioGRID gives a score to some links only, and "-" to the rest."""
    is_score = headings.first_named(profile.columns.names or (), ["score"]) == place
    return profile.holds_numbers(place) and not (is_score and "-" in profile.cells(place))


def _time(profile: Profile, ends: Pair, notices: list[Notice]) -> int:
    """The column named like times; else one that holds them; else the only one that is left."""
    columns = profile.columns
    others = [place for place in profile.places if place not in ends]
    dated = [place for place in others if profile.holds_times(place)]
    if named := _named(columns, headings.TIME_NAMES, ends):
        rivals = [] if named[0] in dated else list(filter(profile.holds_dates, dated))
        day = day_column(columns, Roles(*ends, None, named[0]))  # which is read with the times
        notices += _guessed(columns, "time", named[0], [it for it in rivals if it != day])
        return named[0]
    if columns.is_numbered_list and len(others) > 1:
        return others[1]  # after the weight
    if dated:
        notices += _guessed(columns, "time", dated[0], dated[1:])
        return dated[0]
    if len(others) != 1 or columns.has_words_for_names:
        raise InputError(
            "it is not clear which column holds the times, if any. "
            "Name the column of times with time= (--time)."
        )
    return others[0]


def _named(columns: Columns, names: Sequence[str], ends: Pair) -> list[int]:
    """The columns that have one of `names`, in the order of those."""
    keys = [headings.key(name) for name in columns.names or ()]
    return [keys.index(name) for name in names if name in keys and keys.index(name) not in ends]


def _guessed(columns: Columns, role: str, place: int, others: Sequence[int]) -> list[Notice]:
    """A notice, if `others` could have the role as well. False stands for no column."""
    taken = columns.option_for(place)
    offers = [{role: it if it is False else columns.option_for(it)} for it in others[:_MOST_OFFERS]]
    said = f"took column {taken!r} for the {role}s, though nothing says so"
    return [guess(f"guessed {role}s", said, *_advice({role: taken}, offers))] if offers else []


def _advice(taken: Remedy, offers: Iterable[Remedy]) -> list[str | Remedy]:
    alternatives = [part for offer in offers for part in ("; or ", offer)][1:]
    return [". To confirm this reading, pass ", taken, ". Otherwise pass ", *alternatives]

"""Options that are defined once.

An option is one field of an `OptionGroup`, made by `option`. Its check, its keyword and
documentation (`takes`), its flag (`cli.flags.with_flags`) and its place among saved options
(`to_dict`) all follow from that field:

>>> @dataclass(frozen=True, kw_only=True)
... class Smoothing(OptionGroup):
...     passes: int = option(1, "How often to smooth.", check=checks.whole_number, metavar="N")
>>> @takes(Smoothing)
... def smooth(values, **options):
...     return Smoothing.among(options).to_dict()
>>> inspect.signature(smooth), smooth([], passes=3)
(<Signature (values, *, passes: int = 1)>, {'passes': 3})
"""

import inspect
import re
import textwrap
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import Field, dataclass, field
from functools import cache, partial, wraps
from types import NoneType, UnionType
from typing import Any, ClassVar, Literal, ParamSpec, Self, TypeVar, Union, get_args, get_origin

from fastbta import checks

Arguments = ParamSpec("Arguments")
Result = TypeVar("Result")

DOCSTRING_WIDTH = 88


@dataclass(frozen=True)
class Option:
    """What `option` was told about a field."""

    help: str
    details: str
    check: Callable[[str, Any], Any] | None
    metavar: str | None
    flag: str | None
    parse: Callable[[str], Any] | None


def option(
    default: Any,
    help: str,
    *,
    details: str = "",
    check: Callable[[str, Any], Any] | None = None,
    choices: Collection[str] = (),
    metavar: str | None = None,
    flag: str | None = None,
    parse: Callable[[str], Any] | None = None,
) -> Any:
    """Define an option, as a field of an `OptionGroup`.

    Parameters
    ----------
    default
        The value of an option that is not given. It is never checked.
    help
        A sentence for both the command's help and the docstrings.
    details
        Further sentences for the docstrings alone.
    check
        Takes the name and a value, and returns the value to keep or raises `InputError`.
    choices
        The names that are allowed, in place of a `check`. The help lists them.
    metavar
        What the command's help calls the value.
    flag
        The flag, where it is not the field's name: "--directed/--undirected".
    parse
        Turns the flag's text into a value. Without it, a field that is not a bool, an int or a
        float gets the text itself.
    """
    if choices:
        check, metavar = partial(checks.one_of, choices=choices), metavar or "NAME"
        help = f"{help.removesuffix('.')}: {', '.join(choices)}."
    definition = Option(help, details, check, metavar, flag, parse)
    return field(default=default, metadata={"option": definition})


class OptionGroup:
    """The base of a frozen, keyword-only dataclass whose fields are all made by `option`.

    A group whose options constrain each other extends `__post_init__`.
    """

    __dataclass_fields__: ClassVar[dict[str, Field[Any]]]
    heading: ClassVar[str | None] = None  # under which the command's help lists the flags

    def __post_init__(self) -> None:
        values = self.__dict__
        for name, each in self.__dataclass_fields__.items():
            if values[name] is not each.default and (check := each.metadata["option"].check):
                values[name] = check(name, values[name])

    @classmethod
    def among(cls, keywords: Mapping[str, Any]) -> Self:
        """The group made of those `keywords` that belong to it."""
        names = cls.__dataclass_fields__
        given = keywords and {name: value for name, value in keywords.items() if name in names}
        return cls(**given) if given else cls._defaults()

    @classmethod
    @cache
    def _defaults(cls) -> Any:
        """Made once, because a small network is analysed in well under a millisecond."""
        return cls()

    def to_dict(self) -> dict[str, Any]:
        """Every option by its keyword, in the order of definition."""
        return {name: getattr(self, name) for name in self.__dataclass_fields__}

    def changed(self) -> dict[str, Any]:
        """The options that differ from their defaults."""
        defaults = {name: each.default for name, each in self.__dataclass_fields__.items()}
        return {
            name: value
            for name, value in self.to_dict().items()
            if (value is not None if defaults[name] is None else value != defaults[name])
        }


def takes(
    *groups: type[OptionGroup], without: Collection[str] = (), others: bool = False
) -> Callable[[Callable[Arguments, Result]], Callable[Arguments, Result]]:
    """Spell out a function's `**options` as the options of these groups, `without` some.

    They appear in its signature, and replace the line `**options` of its docstring. Any other
    keyword is a TypeError, unless the function deals with `others` itself; `**options` then stays
    in both. A parameter that the function declares itself is left as it is.
    """

    def decorate(function: Callable[Arguments, Result]) -> Callable[Arguments, Result]:
        signature = inspect.signature(function)
        *declared, rest = signature.parameters.values()
        added = {
            name: each
            for group in groups
            for name, each in group.__dataclass_fields__.items()
            if name not in signature.parameters and name not in without
        }
        known = {*added, *(parameter.name for parameter in declared)}

        @wraps(function)
        def checked(*arguments: Arguments.args, **keywords: Arguments.kwargs) -> Result:
            if not others and not known.issuperset(keywords):
                raise unexpected_keyword(function.__qualname__, min(keywords.keys() - known))
            return function(*arguments, **keywords)

        parameters = [*declared, *map(_parameter, added.values()), *[rest] * others]
        checked.__dict__["__signature__"] = signature.replace(parameters=parameters)
        checked.__doc__ = re.sub(
            rf"^( *)\*\*{rest.name}\n",
            lambda line: textwrap.indent(_documented(added.values()), line[1]) + line[0] * others,
            function.__doc__ or "",
            flags=re.MULTILINE,
        )
        return checked

    return decorate


def unexpected_keyword(function: str, name: str, remedy: str = "") -> TypeError:
    """The error that Python itself would raise."""
    return TypeError(f"{function}() got an unexpected keyword argument {name!r}{remedy}")


def _parameter(each: Field[Any]) -> inspect.Parameter:
    kind = inspect.Parameter.KEYWORD_ONLY
    return inspect.Parameter(each.name, kind, default=each.default, annotation=each.type)


def _documented(options: Iterable[Field[Any]]) -> str:
    """Entries for the Parameters section of a numpydoc docstring."""
    lines = []
    for each in options:
        kind = _type_in_words(each.type)
        default = "optional" if each.default is None else f"default {each.default!r}"
        text = f"{each.metadata['option'].help} {each.metadata['option'].details}"
        lines.append(f"{each.name} : {kind}, {default}")
        lines += (f"    {line}" for line in textwrap.wrap(text, DOCSTRING_WIDTH))
    return "".join(f"{line}\n" for line in lines)


def _type_in_words(annotation: Any) -> str:
    if get_origin(annotation) is Literal:
        return " or ".join(map(repr, get_args(annotation)))
    if get_origin(annotation) in (Union, UnionType):
        return " or ".join(_type_in_words(it) for it in get_args(annotation) if it is not NoneType)
    return str(getattr(annotation, "__name__", annotation))

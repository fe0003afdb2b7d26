"""One field gives an option its check, keyword, documentation, flag and saved form."""

import inspect
from dataclasses import dataclass

import pytest
import typer
from typer.testing import CliRunner

from fastbta import InputError, checks
from fastbta.cli.flags import with_flags
from fastbta.options import OptionGroup, option, takes


@dataclass(frozen=True, kw_only=True)
class Brewing(OptionGroup):
    heading = "Tea"

    steep_time: float = option(3.0, "Minutes.", details="Or more.", check=checks.positive_number)
    leaf: str = option("green", "Which leaf.", choices=("green", "black"))
    hot: bool | None = option(None, "How to serve.", flag="--hot/--iced")
    cups: int | list | None = option(None, "Cups.", parse=lambda text: text.split("+"))


@takes(Brewing, without=["cups"])
def brew(pot, *, leaf="black", **options):
    """Parameters
    ----------
    **options
    """
    return pot, Brewing.among(options | {"leaf": leaf})


def test_values_are_checked_and_converted():
    assert repr(Brewing(steep_time=2).to_dict()["steep_time"]) == "2.0"
    assert Brewing(steep_time=3, hot=False).changed() == {"hot": False}
    with pytest.raises(InputError, match="leaf must be one of 'green', 'black'"):
        Brewing(leaf="blue")


def test_a_function_gets_the_keywords_and_their_documentation():
    defaults = {name: it.default for name, it in inspect.signature(brew).parameters.items()}
    assert defaults == {
        "pot": inspect.Parameter.empty,
        "leaf": "black",
        "steep_time": 3,
        "hot": None,
    }
    assert brew(pot=1, hot=True) == (1, Brewing(leaf="black", hot=True))
    assert "steep_time : float, default 3.0\n    Minutes. Or more.\nhot : bool, optional" in (
        inspect.getdoc(brew)
    )
    with pytest.raises(TypeError, match=r"brew\(\) got an unexpected keyword argument 'cups'"):
        brew(1, cups=2)


def test_a_command_gets_the_flags():
    app, received = typer.Typer(), []

    @app.command()
    @with_flags
    def command(brewing: Brewing):
        received.append(brewing)

    for arguments in "", "--steep-time 5 --iced --cups a+b --leaf black":
        CliRunner().invoke(app, arguments, catch_exceptions=False)
    assert received == [Brewing(), Brewing(steep_time=5, leaf="black", hot=False, cups=["a", "b"])]
    assert "Which leaf: green, black." in CliRunner().invoke(app, "--help").stdout

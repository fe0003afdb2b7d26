"""A pytest plugin that keeps `kernels/signatures.txt`, the list that `fastbta compile` works from.

A test fails if it makes the package call a kernel with types that are not listed. So all that the
tests do, the manual's examples included, compiles nothing after `fastbta compile`.
"""

import inspect
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import numba
import pytest
from numba.core.registry import CPUDispatcher

from fastbta.runtime import signatures
from fastbta.runtime.signatures import LIST, UNGROUPED

FLAG = "--update-signatures"
HEADER = f"# Every kernel, with the types that it is called with. Written by `pytest {FLAG}`.\n"
TESTS = str(Path(__file__).parent)


@contextmanager
def watching(note):
    """Pass `note` the line for each kind of call to a kernel, unless a test makes it directly."""
    compile_for = CPUDispatcher._compile_for_args

    def watched(kernel, *arguments):
        entry_point = compile_for(kernel, *arguments)
        if str(kernel.__module__).startswith("fastbta.kernels."):
            line = signatures.spell(kernel, tuple(map(kernel.typeof_pyval, arguments)))
            if not sys._getframe(1).f_code.co_filename.startswith(TESTS):
                note(line)
            elif line not in known:
                kernel._clear()  # or the same call from the package would no longer come here
        return entry_point

    known = set(signatures.listed())
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(CPUDispatcher, "_compile_for_args", watched)
        yield


def fits(line):
    """Whether the kernel and its named tuples still exist, and take that many arguments."""
    try:
        kernel, types = signatures.parse(line)
        inspect.signature(kernel).bind(*types)
    except (ImportError, AttributeError, SyntaxError, KeyError, TypeError, ValueError):
        return False
    return all(map(_has_its_fields, types)) and signatures.spell(kernel, types) == line


def _has_its_fields(kind):
    members = getattr(kind, "types", ())
    is_whole = len(getattr(kind, "fields", members)) == len(members)
    return is_whole and all(map(_has_its_fields, members))


def rewrite(groups):
    """Write the lines that still fit, sorted, and each in the first group that has it."""
    text, written = HEADER, set()
    for name, lines in groups.items():
        own = sorted(filter(fits, set(lines) - written))
        text += f"\n[{name}]\n" + "".join(f"{line}\n" for line in own)
        written.update(own)
    LIST.write_text(text)


class Keeper:
    def __init__(self, updates):
        self.updates, self.called = updates, set()
        if updates and not LIST.exists():
            rewrite({UNGROUPED: []})

    @pytest.hookimpl(wrapper=True)
    def pytest_runtest_teardown(self):
        yield
        missing = sorted(self.called.difference(signatures.listed()))
        self.called.clear()
        if odd := [line for line in missing if not fits(line)]:
            pytest.fail(f"{signatures.__name__} cannot read the types in {odd}", pytrace=False)
        elif missing and self.updates:
            with LIST.open("a") as file:
                file.writelines(f"{line}\n" for line in missing)
        elif missing:
            pytest.fail(
                f"{LIST.name} lacks these lines. If the types are as meant, run this test again "
                f"with {FLAG}, which adds them:\n" + "\n".join(missing),
                pytrace=False,
            )

    def pytest_sessionfinish(self, session):
        if self.updates and not hasattr(session.config, "workerinput"):
            rewrite(signatures.groups())


def pytest_addoption(parser):
    parser.addoption(FLAG, action="store_true", help=f"Bring {LIST.name} up to date.")


def pytest_configure(config):
    if not numba.config.DISABLE_JIT:
        config.pluginmanager.register(keeper := Keeper(config.getoption(FLAG)))
        cleanup = ExitStack()
        cleanup.enter_context(watching(keeper.called.add))
        config.add_cleanup(cleanup.close)

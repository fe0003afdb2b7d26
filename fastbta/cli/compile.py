"""`fastbta compile`."""

import compileall
import sys
import time
from contextlib import closing
from pathlib import Path
from typing import Annotated

import numba
import typer

from fastbta.cli import console
from fastbta.display import counted
from fastbta.errors import InputError
from fastbta.runtime import cache, progress, signatures
from fastbta.runtime.compiling import Compilers, most_processes

Portable = Annotated[
    bool,
    typer.Option("--portable", help="For any processor of this architecture, at a cost in speed."),
]
PROGRESS_LINES = 10


def compile(*, portable: Portable = False) -> None:
    """Compile every kernel now, on all cores, so that no later run waits for the compiler."""
    if getattr(numba.config, "DISABLE_JIT", False):
        raise InputError("NUMBA_DISABLE_JIT has turned the compiler off; unset it")
    start, lines = time.perf_counter(), signatures.listed()
    processor = cache.BASELINE if portable else cache.this_processor()
    if missing := [line for line in lines if not signatures.folder_of(line, [processor])]:
        _compile_all(missing, processor)
    if not sys.dont_write_bytecode:  # or the first run would still have Python's part to compile
        compileall.compile_dir(Path(__file__).parents[1], quiet=2)

    folders = sorted({str(signatures.folder_of(line, [processor])) for line in lines})
    target = "any processor of this architecture" if portable else f"this processor, {processor[0]}"
    seconds = time.perf_counter() - start
    console.say(
        f"{counted(len(lines), 'kernel')} are ready for {target}, in {' and '.join(folders)}",
        f"Compiled {len(missing):,} in {seconds:.0f} s." if missing else "None had to be compiled.",
    )


def _compile_all(lines: list[str], processor: cache.Processor) -> None:
    if not (folder := cache.writable_folder()):
        raise InputError(
            "there is no folder to keep the kernels in. Set NUMBA_CACHE_DIR to a writable one."
        )
    n_processes, compiled = min(most_processes(), len(lines)), []
    processes = "1 process" if n_processes == 1 else f"{n_processes} processes"
    console.notice(f"compiling {counted(len(lines), 'kernel')} in {processes}")

    def count(line: str) -> None:
        compiled.append(line)
        advance(len(line))  # the longer its line, the bigger a kernel
        if not sys.stderr.isatty() and len(compiled) % -(-len(lines) // PROGRESS_LINES) == 0:
            console.notice(f"compiled {len(compiled)} of {len(lines)}")  # a log shows no bar

    with (
        progress.task("Compiling", sum(map(len, lines))) as advance,
        closing(Compilers(n_processes, processor, count)) as compilers,
    ):
        compilers.add(lines)
        compilers.wait()
    if lost := [line for line in lines if not signatures.folder_of(line, [processor])]:
        cause = compilers.failures[0] if compilers.failures else "is the disk full?"
        raise OSError(f"{counted(len(lost), 'kernel')} did not reach {folder}: {cause}")

"""Progress bars on standard error. Short work shows none, and so never waits for Rich to load."""

from __future__ import annotations

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from typing import TYPE_CHECKING

from fastbta.runtime.progress import Advance

if TYPE_CHECKING:
    from rich.progress import Progress, TaskID

PATIENCE_SECONDS = 0.5


class Bars:
    """A bar for each open task that has lasted long enough. They vanish when the tasks end."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._display: Progress | None = None

    @contextmanager
    def task(self, description: str, total: float | None) -> Iterator[Advance]:
        """A `progress.Listener`."""
        done = 0.0
        bar: TaskID | None = None

        def show() -> None:
            nonlocal bar
            with self._lock:
                self._display = self._display or _new_display()
                bar = self._display.add_task(description, total=total)
                self._display.update(bar, completed=done)

        def advance(units: float) -> None:
            nonlocal done
            with self._lock:
                done += units
                if self._display and bar is not None:
                    self._display.update(bar, completed=done)

        timer = threading.Timer(PATIENCE_SECONDS, show)
        timer.daemon = True
        try:
            timer.start()
            yield advance
        finally:
            timer.cancel()
            if timer.is_alive():
                timer.join()
            with self._lock:
                finished, bar = bar, None
                if self._display and finished is not None:
                    self._display.remove_task(finished)
                    if not self._display.tasks:
                        self._display.stop()
                        self._display = None


def _new_display() -> Progress:
    from rich import progress
    from rich.console import Console

    display = progress.Progress(
        progress.TextColumn("{task.description}", markup=False),
        progress.BarColumn(),
        progress.TaskProgressColumn(),
        progress.TimeRemainingColumn(),
        console=Console(stderr=True),
        transient=True,
        redirect_stdout=False,
    )
    display.start()
    return display

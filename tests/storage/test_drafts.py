import os
import signal
import subprocess
import sys
from contextlib import contextmanager

import pytest

from fastbta.storage import atomic as drafts
from fastbta.storage.atomic import atomic

WRITER = """
import sys
from fastbta.storage.atomic import atomic

def write(*_):
    with atomic(sys.argv[1]) as file:
        file.write(b"whole")
        print("writing", flush=True)
        sys.stdin.readline()
"""
AS_THE_COMMAND = "from fastbta import __main__, cli; cli.main = write; __main__.main()"


@contextmanager
def half_written(path, start="write()"):
    pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE}
    with subprocess.Popen([sys.executable, "-c", WRITER + start, path], **pipes) as process:
        assert process.stdout.readline() == b"writing\n"
        yield process


def names_after_writing(path):
    with atomic(path) as file:
        file.write(b"later")
    return sorted(each.name for each in path.parent.iterdir())


@pytest.mark.parametrize("end", [signal.SIGTERM, signal.SIGKILL])
def test_a_later_run_removes_the_draft_of_a_killed_one(tmp_path, end):
    with half_written(tmp_path / "a") as process:
        process.send_signal(end)
        process.wait()
    assert len(list(tmp_path.iterdir())) == 1
    assert names_after_writing(tmp_path / "b") == ["b"]


def test_the_draft_of_a_living_run_stays(tmp_path):
    with half_written(tmp_path / "a"):
        assert len(names_after_writing(tmp_path / "b")) == 2
    assert (tmp_path / "a").read_bytes() == b"whole"


def test_the_command_tidies_up_when_it_is_terminated(tmp_path):
    with half_written(tmp_path / "a", AS_THE_COMMAND) as process:
        process.terminate()
        assert process.wait() == 143
    assert not list(tmp_path.iterdir())


def test_the_drafts_of_other_machines_go_only_when_old(tmp_path):
    for name in ".fastbta-new.tmp", ".fastbta-old.tmp", "mine.tmp":
        (tmp_path / name).touch()
    for name in ".fastbta-old.tmp", "mine.tmp":
        os.utime(tmp_path / name, (1, 1))
    assert names_after_writing(tmp_path / "b") == [".fastbta-new.tmp", "b", "mine.tmp"]


def test_a_draft_that_is_removed_before_its_lock_is_begun_again(tmp_path, monkeypatch):
    def lose_the_race(file, waits):
        monkeypatch.undo()
        os.remove(file.name)  # noqa: PTH107

    monkeypatch.setattr(drafts, "lock_file", lose_the_race)
    assert names_after_writing(tmp_path / "b") == ["b"]
    assert (tmp_path / "b").read_bytes() == b"later"

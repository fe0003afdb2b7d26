"""What all commands share: streams, exit statuses, warnings and progress bars."""

import io
import json
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import typer

import fastbta
from fastbta.cli import app, bars, console
from fastbta.errors import MissingExtraError
from fastbta.notices import Notice, warn
from fastbta.runtime import progress
from tests.cli.running import COMMAND, run

on_posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX signals and pipes")


class Terminal(io.StringIO):
    def isatty(self):
        return True


def wait_for(text, stream):
    deadline = time.monotonic() + 60
    while text not in stream.getvalue():
        assert time.monotonic() < deadline, f"{text!r} never appeared"
        time.sleep(0.01)


def test_version_and_help():
    assert run("--version").stdout == f"fastbta {fastbta.__version__}\n"
    for name in typer.main.get_command(app).commands:
        assert name in run("--help").stdout
        assert run(name, "-h").exit_code == 0


@pytest.mark.parametrize(
    ("error", "status", "message"),
    [
        (fastbta.InputError("bad \x1b[0m[b]"), 2, "error: bad \\x1b[0m[b]\n"),
        (MissingExtraError("install it"), 2, "error: install it\n"),
        (PermissionError(13, "Permission denied", "a.csv"), 2, "error: a.csv: Permission denied\n"),
        (MemoryError(), 2, "error: there is not enough memory for this input.\n"),
        (KeyboardInterrupt(), 130, ""),
    ],
)
def test_errors_become_a_line_and_a_status(capsys, error, status, message):
    with pytest.raises(typer.Exit) as ended, console.session():
        raise error
    assert (ended.value.exit_code, *capsys.readouterr()) == (status, "", message)


def test_a_closed_standard_error_leaves_the_result_alone(capsys, monkeypatch):
    monkeypatch.setattr(sys, "stderr", None)
    with console.session():
        console.notice("unseen")
        console.say_json([1])
    assert capsys.readouterr().out == "[1]\n"


def test_a_bug_keeps_its_traceback():
    with pytest.raises(KeyError), console.session():
        raise KeyError


def test_each_warning_shows_at_once_and_only_once(capsys):
    with console.session():
        for text, shown in ("slow", "warning: slow\n"), ("slow", ""), ("odd", "warning: odd\n"):
            warn(Notice(text, text))
            assert capsys.readouterr() == ("", shown)
        console.notice("odd")  # a Graph keeps its warnings among its notices
        assert capsys.readouterr() == ("", "")


def test_only_long_work_on_a_terminal_gets_a_bar(capsys, monkeypatch):
    monkeypatch.setenv("TERM", "xterm")
    monkeypatch.setattr(bars, "PATIENCE_SECONDS", 0)
    with console.session(), progress.task("piped", 1):
        time.sleep(0.1)
    monkeypatch.setattr(sys, "stderr", terminal := Terminal())
    with console.session(), progress.task("[red]outer", 4) as advance:
        advance(1)
        wait_for("25%", terminal)
        with progress.task("inner"):
            wait_for("inner", terminal)
        warn(Notice("test", "meanwhile"))
        advance(2)
        wait_for("75%", terminal)
        monkeypatch.setattr(bars, "PATIENCE_SECONDS", 600)
        with progress.task("brief", 1):
            pass
    assert "[red]outer" in terminal.getvalue() and "warning: meanwhile" in terminal.getvalue()
    assert "brief" not in terminal.getvalue()
    assert sys.stderr is terminal
    assert capsys.readouterr() == ("", "")


def test_columns_line_up_and_wrap_on_a_terminal(monkeypatch):
    rows = [("東京", "one two three four five six seven"), ("a", "b")]
    assert console.columns(rows, "<<") == [f"  東京  {rows[0][1]}", "  a     b"]
    monkeypatch.setattr(sys, "stdout", Terminal())
    monkeypatch.setenv("COLUMNS", "36")
    assert console.columns(rows, "<<")[:2] == [
        "  東京  one two three four five six",
        "        seven",
    ]


def test_a_real_run_prints_json_alone_and_loads_nothing_heavy():
    command = [sys.executable, "-X", "importtime", *COMMAND[1:], "analyze", "-", "--json"]
    done = subprocess.run(command, input="1 2\n2 3\n3 3\n", capture_output=True, text=True)
    assert (done.returncode, json.loads(done.stdout)["n_edges"]) == (0, 2)
    loaded = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert "numba" in loaded
    assert not loaded & {"pandas", "rich", "matplotlib", "bokeh", "sklearn", "scipy.stats"}


def test_an_ascii_console_survives_any_label():
    done = subprocess.run(
        [*COMMAND, "analyze", "-"],
        input="".join(f"東 {leaf}\n" for leaf in range(20)).encode(),
        capture_output=True,
        env=os.environ | {"PYTHONIOENCODING": "ascii"},
    )
    assert done.returncode == 0 and rb"\u6771" in done.stdout


@on_posix
def test_a_closed_pipe_ends_quietly_with_the_files_written(tmp_path):
    reader, writer = os.pipe()
    os.close(reader)
    command = [*COMMAND, "analyze", "--example", "karate", "--out", tmp_path]
    done = subprocess.run(command, stdout=writer, stderr=subprocess.PIPE, text=True)
    os.close(writer)
    assert done.returncode == 141
    assert all(line.startswith("note: ") for line in done.stderr.splitlines())
    assert (tmp_path / "nodes.csv").exists()


@pytest.mark.skipif(not Path("/dev/full").exists(), reason="needs a device that is always full")
def test_a_full_disk_is_one_line():
    buffered = os.environ | {"PYTHONUNBUFFERED": ""}
    with Path("/dev/full").open("w") as full:
        command = [*COMMAND, "analyze", "--example", "karate"]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True, env=buffered)
    assert done.returncode == 2
    assert done.stderr.splitlines()[-1].startswith("error: ")


@on_posix
def test_ctrl_c_exits_130_without_a_traceback(tmp_path):
    (tmp_path / "loop.txt").write_text("1 2\n2 3\n3 4\n4 4\n")
    with subprocess.Popen(
        [*COMMAND, "analyze", tmp_path / "loop.txt", "--repeats", "1000000"],
        stderr=subprocess.PIPE,
        text=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.default_int_handler),
    ) as process:
        try:
            assert any("self-loop" in line for line in process.stderr)
            process.send_signal(signal.SIGINT)
            assert process.wait(60) == 130
            assert "Traceback" not in process.stderr.read()
        finally:
            process.kill()

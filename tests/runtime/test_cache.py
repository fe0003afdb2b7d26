"""The kernels' cache may cost a compile, but never a wrong number or an error."""

import ast
import errno
import os
import shutil
import subprocess
import sys
from collections import namedtuple
from pathlib import Path

import numba
import pytest

import fastbta
from fastbta.runtime import cache, jit

PACKAGE = Path(fastbta.__file__).parent
RELEASE = "477730f"

pytestmark = pytest.mark.skipif(numba.config.DISABLE_JIT, reason="nothing is compiled")


def triple(number):
    return 3 * number


def is_loaded_from_disk():
    kernel = jit.kernel(triple)
    assert kernel(14) == 42
    return bool(kernel.stats.cache_hits)


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path))
    return tmp_path


@pytest.mark.parametrize(
    "damage",
    [
        lambda content: b"",
        lambda content: content[: len(content) // 2],
        lambda content: content[:500] + bytes([content[500] ^ 1]) + content[501:],
    ],
    ids=["empty", "truncated", "one bit"],
)
def test_a_damaged_file_is_compiled_again_and_replaced(folder, damage):
    assert [is_loaded_from_disk(), is_loaded_from_disk()] == [False, True]
    [file] = folder.rglob("*.nbc")
    file.write_bytes(damage(file.read_bytes()))
    assert [is_loaded_from_disk(), is_loaded_from_disk()] == [False, True]


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS, errno.EACCES])
def test_a_full_or_protected_disk_leaves_nothing_behind(folder, monkeypatch, code):
    def fail(path, _content):
        path.touch()
        raise OSError(code, os.strerror(code))

    monkeypatch.setattr(Path, "write_bytes", fail)
    assert not any([is_loaded_from_disk(), is_loaded_from_disk(), cache.writable_folder()])
    assert not [path for path in folder.rglob("*") if path.is_file()]


def test_a_protected_package_falls_back_to_the_users_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(cache, "_OWN_FOLDER", Path(os.devnull, "folder"))
    monkeypatch.setenv("LOCALAPPDATA" if os.name == "nt" else "XDG_CACHE_HOME", str(tmp_path))
    assert [is_loaded_from_disk(), is_loaded_from_disk()] == [False, True]


def test_bounds_checks_are_part_of_the_key(folder, monkeypatch):
    is_loaded_from_disk()
    monkeypatch.setattr(numba.config, "BOUNDSCHECK", not numba.config.BOUNDSCHECK)
    assert not is_loaded_from_disk()


def test_the_fields_of_a_named_tuple_are_part_of_the_key(folder):
    def width(box):
        return box.width

    for fields, expected in ("width height", 1), ("height width", 2):
        assert jit.kernel(width)(namedtuple("Box", fields)(1, 2)) == expected


def test_a_numba_without_its_private_parts_still_compiles(folder, monkeypatch):
    is_loaded_from_disk()
    monkeypatch.delattr(numba.core.compiler.CompileResult, "_rebuild")
    monkeypatch.delattr(numba.core.compiler.CompileResult, "_reduce")
    assert not is_loaded_from_disk()
    assert jit._known({"_nrt": False, "_withdrawn": True}) == {"_nrt": False}


def test_kernels_import_nothing_that_the_key_leaves_out():
    trees = [ast.parse(path.read_text()) for path in (PACKAGE / "kernels").rglob("*.py")]
    imports = [node for tree in trees for node in ast.walk(tree) if type(node) is ast.ImportFrom]
    ours = {node.module for node in imports if node.module.startswith("fastbta")}
    assert {module for module in ours if not module.startswith("fastbta.kernels")} == {jit.__name__}


def start(code, place, **environment):
    """A Python that finds the package in `place`, and keeps its kernels inside that."""
    inherited = {name: text for name, text in os.environ.items() if not name.startswith("NUMBA_")}
    return subprocess.Popen(
        [sys.executable, "-c", code],
        cwd=place,
        env=inherited | {"PYTHONPATH": str(place)} | environment,
        stdout=subprocess.PIPE,
        text=True,
    )


def output(process):
    printed = process.communicate()[0]
    assert process.returncode == 0
    return printed.strip()


def install(place):
    """As pip does, this replaces the sources and leaves compiled kernels where they are."""
    for source in place.rglob("*.py"):
        source.unlink()
    ignore = shutil.ignore_patterns("__pycache__")
    shutil.copytree(PACKAGE, place / "fastbta", ignore=ignore, dirs_exist_ok=True)


def test_processes_and_processors_share_a_folder_and_an_edited_callee_recompiles(tmp_path):
    install(tmp_path)
    kernels, top = tmp_path / "fastbta" / "kernels", f"from {jit.__name__} import kernel\n"
    (kernels / "callee.py").write_text(f"{top}@kernel\ndef inner(): return 1")
    (kernels / "caller.py").write_text(
        f"{top}from .callee import inner\n@kernel\ndef outer(): return inner()"
    )
    code = "from fastbta.kernels.caller import outer; print(outer(), len(outer.stats.cache_hits))"
    racing = [start(code, tmp_path), start(code, tmp_path)]
    assert [output(process)[0] for process in racing] == ["1", "1"]
    others = [start(code, tmp_path), start(code, tmp_path, NUMBA_CPU_NAME="generic")]
    assert list(map(output, others)) == ["1 1", "1 0"]

    (kernels / "callee.py").write_text(f"{top}@kernel\ndef inner(): return 20")
    assert output(start(code, tmp_path)) == "20 0"
    assert len(list((kernels / "__pycache__").glob("fastbta-*"))) == 1


def test_an_upgrade_from_the_first_release_runs_none_of_its_machine_code(tmp_path):
    command = ["git", "archive", "-o", tmp_path / "release.tar", RELEASE, "fastbta"]
    if not shutil.which("git") or subprocess.run(command, cwd=PACKAGE.parent).returncode:
        pytest.skip("the release is not in this checkout's history")
    shutil.unpack_archive(tmp_path / "release.tar", tmp_path, filter="data")
    # A callee that differs between the releases, in a file other than its caller's.
    machine = tmp_path / "fastbta" / "kernels" / "machine.py"
    machine.write_text(machine.read_text().replace('icmp_signed("<"', 'icmp_signed(">"'))
    code = (
        "import fastbta; features = fastbta.node_features(fastbta.examples.karate());"
        "print(features.values.sum())"
    )
    right = str(fastbta.node_features(fastbta.examples.karate()).values.sum())
    assert output(start(code, tmp_path)) != right
    assert list(tmp_path.rglob("*.nbi"))
    install(tmp_path)
    assert output(start(code, tmp_path)) == right

import importlib.util
import inspect
import shutil
import subprocess
import sys
import tempfile
import threading
from pathlib import Path

import pytest
from numba.core import caching

from planner.routing.compile import in_parallel

SOURCE = """
from planner.routing.compile import kernel

@kernel
def double(value):
    return 2 * value
"""


@pytest.fixture
def new_kernel(tmp_path, monkeypatch):
    """Imports one small kernel anew, as a new start of the program would."""
    monkeypatch.setattr("numba.config.CACHE_DIR", "")
    path = tmp_path / "doubling.py"
    path.write_text(SOURCE)

    def load():
        specification = importlib.util.spec_from_file_location("doubling", path)
        module = importlib.util.module_from_spec(specification)
        monkeypatch.setitem(sys.modules, "doubling", module)
        specification.loader.exec_module(module)
        return module.double

    return load


def was_cached(double):
    assert double(21) == 42
    return bool(double.stats.cache_hits)


def refuse(*_, **__):
    raise PermissionError("read-only file system")


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_compiled_past_and_mended(new_kernel, tmp_path, suffix):
    assert not was_cached(new_kernel())
    assert was_cached(new_kernel())
    [file] = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(file.read_bytes()[:40])
    assert not was_cached(new_kernel())
    assert was_cached(new_kernel())


def test_no_writable_folder_is_no_error(new_kernel, tmp_path, monkeypatch):
    # Permissions do not bind the superuser, so Numba's probe of each folder is made to fail.
    monkeypatch.setattr(tempfile, "TemporaryFile", refuse)
    assert not was_cached(new_kernel())
    assert not list(tmp_path.rglob("*.nbi"))


def test_a_cache_that_cannot_be_saved_is_no_error(new_kernel, tmp_path, monkeypatch):
    monkeypatch.setattr(caching.IndexDataCacheFile, "_open_for_write", refuse)
    assert not was_cached(new_kernel())
    assert not list(tmp_path.rglob("*.nbi"))


def test_an_edited_constant_in_another_file_is_compiled_in(tmp_path, monkeypatch):
    monkeypatch.delenv("NUMBA_CACHE_DIR", raising=False)
    package = tmp_path / "planner" / "routing"
    package.mkdir(parents=True)
    for name in ("__init__.py", "../__init__.py"):
        (package / name).touch()
    for name in ("compile.py", "assembling.py", "references.py"):
        shutil.copy(Path(inspect.getfile(in_parallel)).with_name(name), package)
    (package / "scaling.py").write_text(
        "from planner.routing.factors import FACTOR\n" + SOURCE.replace("2 *", "FACTOR *")
    )

    def doubled(factor):
        (package / "factors.py").write_text(f"FACTOR = {factor}\n")
        code = "from planner.routing.scaling import double; print(double(21))"
        command = [sys.executable, "-B", "-c", code]
        return int(subprocess.check_output(command, cwd=tmp_path))

    assert doubled(2) == 42
    assert list(tmp_path.rglob("*.nbc"))
    assert doubled(3) == 63


def test_parallel_work_keeps_its_order_and_passes_on_errors():
    threads = threading.active_count()
    assert in_parallel(abs, range(0, -50, -1)) == list(range(50))
    with pytest.raises(ZeroDivisionError):
        in_parallel(lambda each: 1 / each, range(-20, 20))
    assert threading.active_count() == threads

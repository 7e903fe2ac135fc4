"""Threads, forks, signals, the progress callback and the command."""

import json
import os
import subprocess
import sys
import sysconfig
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from importlib import metadata, resources
from pathlib import Path

import pytest
from judges import random_rows

import ortholat

COMMAND = Path(sysconfig.get_path("scripts"), "ortholat")
posix = pytest.mark.skipif(os.name != "posix", reason="needs fork and signals")


def python(source):
    """The output of a program in a process of its own, where a hang is a failure."""
    command = [sys.executable, "-c", textwrap.dedent(source)]
    return subprocess.check_output(command, text=True, timeout=120, cwd=Path(__file__).parent)


def test_threads_get_the_same_answers():
    batch = [random_rows(seed, 2, 12, [16, 600][seed % 2]) for seed in range(24)]
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(ortholat.kernel, batch)) == list(map(ortholat.kernel, batch))


@posix
def test_a_forked_child_can_use_threads_after_its_parent():
    program = """
        import multiprocessing, ortholat
        from judges import random_rows
        rows = random_rows(1, 2, 40, 600)
        basis = ortholat.kernel(rows, threads=2)
        with multiprocessing.get_context("fork").Pool(2) as pool:
            print(pool.map(ortholat.kernel, [rows, rows]) == [basis, basis])
    """
    assert python(program) == "True\n"


@posix
@pytest.mark.parametrize(
    ("job", "shape", "options"),
    [
        ("kernel", (4, 600, 100000), {}),
        ("kernel", (4, 600, 100000), {"threads": 1}),
        ("analyze", (4, 100, 2000), {"sweep": True}),
    ],
)
def test_ctrl_c_stops_a_very_long_job(job, shape, options):
    # The timer's thread can send the signal only if the job has released the GIL.
    program = f"""
        import os, signal, threading, ortholat
        from judges import random_rows
        rows = random_rows(1, *{shape})
        signal.signal(signal.SIGINT, signal.default_int_handler)
        try:
            threading.Timer(0.5, os.kill, [os.getpid(), signal.SIGINT]).start()
            ortholat.{job}(rows, **{options})
        except KeyboardInterrupt:
            print(len(ortholat.kernel([[6, 10, 15]])))
    """
    assert python(program) == "2\n"


def test_progress_is_told_on_the_callers_thread_and_can_stop_the_job():
    calls = []

    def progress(phase, fraction):
        calls.append((type(phase), 0 <= fraction <= 1, threading.get_ident()))
        if len(calls) == 3:
            raise LookupError("enough")

    with pytest.raises(LookupError, match="enough"):
        ortholat.kernel(random_rows(1, 4, 300, 20000), progress=progress)
    assert calls == [(str, True, threading.get_ident())] * 3


def test_no_other_library_is_needed_or_imported():
    program = """
        import sys
        before = set(sys.modules)
        import ortholat
        ortholat.kernel([(1, 2.0)]), ortholat.minpoly(1.5)
        print({name.split(".")[0] for name in set(sys.modules) - before} - sys.stdlib_module_names)
    """
    assert python(program) == "{'ortholat'}\n"
    assert all("extra" in requirement for requirement in metadata.requires("ortholat"))
    assert (resources.files("ortholat") / "py.typed").is_file()


@pytest.mark.parametrize("command", [[COMMAND], [sys.executable, "-m", "ortholat"]])
def test_the_command(command):
    def run(*arguments, text=""):
        return subprocess.run([*command, *arguments], input=text, capture_output=True, text=True)

    kernel = run("kernel", "--json", text="[[6 10 15]]")
    assert kernel.returncode == 0
    assert json.loads(kernel.stdout)["basis"] == ortholat.kernel([[6, 10, 15]])
    assert run("solve", text="[[2 1]]").returncode == 1
    refusal = run("kernel", text="[[1 x]]")
    assert refusal.returncode == 2 and refusal.stderr.startswith("ortholat: ")
    assert run("--version").stdout.split() == ["ortholat", metadata.version("ortholat")]
    assert ortholat.__version__ == metadata.version("ortholat")


def test_a_job_that_does_not_fit_raises_memory_error():
    wide = [list(range(1, 3000))]
    with pytest.raises(MemoryError, match="the limit is 10 MiB"):
        ortholat.kernel(wide, memory=10 << 20)
    assert ortholat.kernel([[1, 1]], memory=10 << 20) == [[1, -1]]
    with pytest.raises(ValueError, match="2\\^27"):
        ortholat.kernel([list(range(1, 12000))], memory=10 << 20)

import gc
import signal
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# Seeded, and without deadlines, since the first example may wait for a kernel to compile.
settings.register_profile(
    "quick",
    derandomize=True,
    deadline=None,
    max_examples=60,
    database=None,
    suppress_health_check=[HealthCheck.too_slow, HealthCheck.function_scoped_fixture],
)
settings.load_profile("quick")


def pytest_addoption(parser, pluginmanager):
    """pytest-xvfb is for Linux. Elsewhere, its options in pyproject.toml would be unknown."""
    if not pluginmanager.has_plugin("xvfb"):
        for name in ("xvfb_width", "xvfb_height", "xvfb_colordepth"):
            parser.addini(name, "Used by pytest-xvfb, where that is installed")


def pytest_configure():
    """A background job inherits ignored signals, and tests that send one would wait for ever."""
    if signal.getsignal(signal.SIGINT) == signal.SIG_IGN:
        signal.signal(signal.SIGINT, signal.default_int_handler)
    if hasattr(signal, "SIGHUP"):
        signal.signal(signal.SIGHUP, signal.SIG_DFL)


def pytest_sessionstart(session):
    """Fill the kernels' cache once, or each parallel process would compile the same."""
    if session.config.pluginmanager.has_plugin("dsession"):
        code = "import hivefront as hf\nfor name in hf.algorithm_names():\n"
        code += "    if (name == 'forager') == {}: hf.minimize('ZDT1', name)"
        halves = [subprocess.Popen([sys.executable, "-c", code.format(n)]) for n in (0, 1)]
        for half in halves:
            half.wait()


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Only on Linux has each process its own screen. Elsewhere, windows would take the focus
    from each other, so one process runs all their tests.
    """
    for item in items:
        if sys.platform != "linux" and item.path.parent.name == "gui":
            item.add_marker(pytest.mark.xdist_group("windows"))


def pytest_collection_finish():
    """Each test of the window collects garbage. It need not look through the libraries."""
    gc.collect()
    gc.freeze()


@pytest.fixture
def can_path():
    return Path(__file__).parents[1] / "assets" / "examples" / "can.toml"

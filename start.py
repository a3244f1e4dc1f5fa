"""Opens Hivefront from a clone, or runs its tests, on a machine that has only Python.

    python3 start.py [FILE]
    python3 start.py test [PYTEST'S ARGUMENTS]

What they need is installed into .venv, and uv into .tools unless it is on the path.
"""

import importlib.util
import os
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
OLDEST_PYTHON = (3, 11)
PROGRAMS = "Scripts" if os.name == "nt" else "bin"


def prepare(purpose, *command):
    if subprocess.call([str(word) for word in command], cwd=str(ROOT)):
        sys.exit("start.py: could not " + purpose + ". The lines above say why.")


def install_system_packages(testing):
    if sys.platform == "linux":
        extras = ["xvfb", "xauth"] if testing else []
        if not (shutil.which("uv") or importlib.util.find_spec("ensurepip")):
            extras.append("python3-venv")  # Debian parts it from Python
        prepare("install Qt's system libraries", "sh", "scripts/system-libraries.sh", *extras)


def find_uv():
    tools = ROOT / ".tools"
    search = os.pathsep.join([str(tools / PROGRAMS), *os.get_exec_path()])
    if not shutil.which("uv", path=search):
        print("Fetching the installer uv into .tools", flush=True)
        prepare("make .tools", sys.executable, "-m", "venv", "--clear", tools)
        prepare("fetch uv", tools / PROGRAMS / "python", "-m", "pip", "install", "--quiet", "uv")
    return shutil.which("uv", path=search)


def main(arguments):
    if sys.version_info < OLDEST_PYTHON:
        needed = ".".join(map(str, OLDEST_PYTHON))
        sys.exit("start.py: needs Python " + needed + " or later, not " + sys.version.split()[0])
    testing = arguments[:1] == ["test"]
    install_system_packages(testing)
    options = ["--inexact"] if testing else ["--inexact", "--no-dev"]
    if not (ROOT / ".venv").exists():
        options += ["--python", sys.executable]
    elif not testing:
        options += ["--no-compile-bytecode"]  # checking every file again takes seconds
    prepare("install Hivefront's libraries", find_uv(), "sync", *options)
    python = str(ROOT / ".venv" / PROGRAMS / "python")
    if testing:
        # Three processes keep two cores busy, since many tests wait for another process.
        # Without Linux's virtual screens, the window's tests must stay together in one of them.
        sharing = "worksteal" if sys.platform == "linux" else "loadgroup"
        pytest = [python, "-m", "pytest", "-n", "3", "--dist=" + sharing]
        return subprocess.call([*pytest, *arguments[1:]], cwd=str(ROOT))
    return subprocess.call([str(ROOT / ".venv" / PROGRAMS / "hivefront-gui"), *arguments])


if __name__ == "__main__":
    try:
        sys.exit(main(sys.argv[1:]))
    except KeyboardInterrupt:
        sys.exit(130)

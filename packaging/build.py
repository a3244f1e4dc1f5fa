"""Builds dist/Hivefront. Run as `uv run --isolated --no-dev --group bundle packaging/build.py`."""

import ast
import shutil
import subprocess
import sys
import sysconfig
from importlib import metadata
from pathlib import Path

import PyInstaller.__main__

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
BUNDLE, WORK = ROOT / "dist" / "Hivefront", ROOT / "build"
COMMON_LICENCES = Path("/usr/share/common-licenses")


def bundled_files():
    """List the sources of everything that PyInstaller has collected."""
    for name in ("COLLECT-00.toc", "PYZ-00.toc"):
        entries = ast.literal_eval((WORK / "hivefront" / name).read_text(encoding="utf-8"))[-1]
        yield from (Path(source) for _, source, _ in entries if source)


def python_notices(files):
    for package in metadata.distributions():
        owned = package.files or ()
        if package.name == "pyinstaller" or any(Path(each.locate()) in files for each in owned):
            fields = package.metadata
            terms = fields.get("License-Expression") or fields.get("License") or ""
            links = fields.get_all("Project-URL") or [fields.get("Home-page") or ""]
            words = ("licen", "copying", "notice")
            texts = [
                Path(each.locate()).read_text(encoding="utf-8", errors="replace")
                for each in owned
                if each.name.lower().startswith(words) and each.suffix not in (".py", ".pyc")
            ]
            yield f"{package.name} {package.version}", "\n\n".join([terms, *links, *texts])
    for path in (
        Path(sysconfig.get_path("stdlib"), "LICENSE.txt"),
        Path(sys.base_prefix, "LICENSE.txt"),
    ):
        if path.exists():
            yield "Python", path.read_text(encoding="utf-8")


def system_notices(files):
    """On Debian, add the system libraries that were copied in, and the texts that they name."""
    if not shutil.which("dpkg-query"):
        return
    names = [f"*/{path.name}" for path in files if path.parts[1:2] in (("lib",), ("usr",))]
    owners = subprocess.run(["dpkg-query", "--search", *names], capture_output=True, text=True)
    for package in sorted({line.split(":")[0] for line in owners.stdout.splitlines()}):
        if (path := Path("/usr/share/doc", package, "copyright")).exists():
            yield package, path.read_text(encoding="utf-8", errors="replace")
    for name in ("LGPL-2.1", "LGPL-3", "GPL-2", "GPL-3", "Apache-2.0"):
        yield name, (COMMON_LICENCES / name).read_text(encoding="utf-8")


def main():
    options = ["--noconfirm", "--distpath", str(BUNDLE.parent), "--workpath", str(WORK)]
    PyInstaller.__main__.run([str(HERE / "hivefront.spec"), *options])
    files = set(bundled_files())
    notices = [*python_notices(files), *system_notices(files)]
    text = "\n\n".join(f"{'=' * 80}\n{title}\n{'=' * 80}\n\n{body}" for title, body in notices)
    (BUNDLE / "THIRD-PARTY-NOTICES.txt").write_text(text, encoding="utf-8")
    launchers = {
        "linux": ("install.sh", "hivefront.desktop", "hivefront.xml"),
        "win32": ("install.cmd",),
    }
    for name in launchers.get(sys.platform, ()):
        shutil.copy(HERE / name, BUNDLE)
    print(f"Built {BUNDLE}")


if __name__ == "__main__":
    main()

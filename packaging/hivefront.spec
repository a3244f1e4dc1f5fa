# PyInstaller's recipe. `build.py` runs it.
import sys
from pathlib import Path

from PyInstaller.utils.hooks import collect_data_files, collect_submodules, copy_metadata

root = Path(SPECPATH).parent
icon = str(root / "gui" / "hivefront_gui" / "icon.png")
backends = [f"matplotlib.backends.backend_{name}" for name in ("agg", "svg", "pdf")]
analysis = Analysis(
    [str(root / "packaging" / "launch.py")],
    pathex=[str(root / "engine"), str(root / "gui")],
    datas=[
        *collect_data_files("hivefront"),
        *collect_data_files("hivefront_gui"),
        *copy_metadata("moocore"),
    ],
    hiddenimports=[
        *collect_submodules("OpenGL.platform"),
        *collect_submodules("hivefront.algorithms.plain"),  # to be read; nothing imports them
        "_cffi_backend",
        *backends,
    ],
    excludes=["dask", "distributed", "pandas", "tkinter"],
    # numba finds a kernel's cache through its source file.
    module_collection_mode={"hivefront": "py"},
)
archive = PYZ(analysis.pure)
programs = [
    EXE(archive, analysis.scripts, exclude_binaries=True, name=name, console=console, icon=icon)
    for name, console in (("hivefront-gui", False), ("hivefront", True))
]
folder = COLLECT(*programs, analysis.binaries, analysis.datas, name="Hivefront")

if sys.platform == "darwin":
    workspace = {
        "CFBundleTypeName": "Hivefront workspace",
        "CFBundleTypeExtensions": ["hive"],
        "CFBundleTypeRole": "Editor",
    }
    BUNDLE(
        folder,
        name="Hivefront.app",
        icon=icon,
        info_plist={"NSHighResolutionCapable": True, "CFBundleDocumentTypes": [workspace]},
    )

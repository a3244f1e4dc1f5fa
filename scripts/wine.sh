#!/bin/bash
# Runs this checkout as a Windows program, under Wine on Linux.
#
#   scripts/wine.sh setup                 once, and again when the dependencies change
#   scripts/wine.sh test [ARGUMENTS]      pytest, on a virtual screen
#   scripts/wine.sh window [FILE]         the app, on $DISPLAY
#   scripts/wine.sh python [ARGUMENTS]    python.exe, which imports Hivefront from this checkout
#   scripts/wine.sh run PROGRAM [...]     any Windows program, such as the bundle's
#
# It needs uv and micromamba, and Debian's wine, wine64, binutils-mingw-w64-x86-64, xvfb and xauth.
# All that it installs goes into $HIVEFRONT_WINE.
set -euo pipefail

root=$(cd "$(dirname "$0")/.." && pwd)
folder=${HIVEFRONT_WINE:-${XDG_CACHE_HOME:-$HOME/.cache}/hivefront-wine}
python_version=3.13 # with an older one, Dask waits for ever for a clock as coarse as Windows'
icu_version=78
python_folder=$folder/prefix/drive_c/Python
system_folder=$folder/prefix/drive_c/windows/system32
binutils=x86_64-w64-mingw32

export WINEPREFIX=$folder/prefix
export WINEPATH='C:\Python;C:\Python\Library\bin'
export WINEDEBUG=${WINEDEBUG:--all}
export LANG=C.UTF-8
# No offers to install .NET or a browser, and no debugger after a crash. The C library is
# Microsoft's own, which comes with this Python.
overrides='mscoree,mshtml,winedbg.exe,winemenubuilder.exe=d;ucrtbase,mscms=n,b'
export WINEDLLOVERRIDES=$overrides${WINEDLLOVERRIDES:+;$WINEDLLOVERRIDES}
unset PYTHONPATH

on_virtual_screen() {
  xvfb-run --auto-servernum --server-args='-screen 0 1400x900x24' "$@"
}

# Python cannot start under Wine if its standard streams are files, so they are made pipes.
run() {
  true | wine "$@" 2>&1 | cat
}

python() {
  local sources="Z:${root//\//\\}"
  PYTHONPATH="$sources\\engine;$sources\\gui" run 'C:\Python\python.exe' "$@"
}

# Builds the system library $1. Each line of input is "FUNCTION = LIBRARY.FUNCTION", which passes
# calls on, or "FUNCTION = fail", which returns 0.
add_library() {
  local work=$folder/libraries
  mkdir -p "$work"
  { printf 'LIBRARY %s.dll\nEXPORTS\n' "$1"; cat; } >"$work/$1.def"
  printf '.globl fail\nfail:\n  mov $%s, %%eax\n  ret\n' 0 | "$binutils-as" -o "$work/fail.o"
  "$binutils-ld" --shared --entry 0 -o "$system_folder/$1.dll" "$work/$1.def" "$work/fail.o"
}

# Adds the parts of Windows 10 that Wine 8 lacks.
complete_wine() {
  # Python asks WMI for the system's version, and manages without it.
  rm -f "$python_folder/DLLs/_wmi.pyd"

  # Python copies files with CopyFile2 if it finds that, which in Wine is only a name.
  echo 'import _winapi; del _winapi.CopyFile2' >"$python_folder/Lib/sitecustomize.py"

  # Wine's C library lacks functions that NumPy calls. A bundle finds Microsoft's only here.
  cp --remove-destination "$python_folder/ucrtbase.dll" "$system_folder"

  # Qt converts text with Windows' ICU, whose functions have no version in their names.
  cp "$python_folder"/Library/bin/icu{uc,dt}"$icu_version.dll" "$system_folder"
  "$binutils-objdump" -p "$system_folder/icuuc$icu_version.dll" |
    sed -nE "s/.*\] ((ucnv|UCNV)_\w+)_$icu_version\$/\1 = icuuc$icu_version.\1_$icu_version/p" |
    add_library icuuc

  # Qt asks for the screen's colour profile.
  printf '%s = fail\n' OpenColorProfileW CloseColorProfile GetColorProfileFromHandle \
    WcsCreateIccProfile | add_library mscms

  # Programs in Rust, such as uv, take their random numbers from here.
  echo 'ProcessPrng = advapi32.SystemFunction036' | add_library bcryptprimitives
}

setup() {
  for program in uv micromamba wine xvfb-run "$binutils-ld"; do
    command -v "$program" >/dev/null || { echo "$0: $program is not installed" >&2; exit 1; }
  done
  if [ ! -e "$python_folder/python.exe" ]; then
    mkdir -p "$folder"
    on_virtual_screen sh -c 'wineboot --init && winecfg -v win10 && wineserver --wait'
    CONDA_OVERRIDE_WIN=10 micromamba create --quiet --yes --prefix "$python_folder" \
      --platform win-64 --override-channels --channel conda-forge \
      "python=$python_version" "icu=$icu_version" pip
  fi
  uv pip install --quiet --target "$python_folder/Lib/site-packages" --only-binary :all: \
    --python-platform x86_64-pc-windows-msvc --python-version "$python_version" \
    --requirements "$root/pyproject.toml" \
    --group "$root/pyproject.toml:dev" --group "$root/pyproject.toml:bundle"
  complete_wine
  python -c 'import sys, PySide6.QtWidgets; print("Ready: Python", sys.version)'
}

command=${1:-}
shift || true
case $command in
  setup | python | run) "$command" "$@" ;;
  window) python -m hivefront_gui "$@" ;;
  test) cd "$root" && on_virtual_screen "$root/scripts/wine.sh" python -m pytest "$@" ;;
  *) sed -n '2,/^set/s/^# \{0,1\}//p' "$0" >&2 && exit 2 ;;
esac

#!/bin/sh
# Installs Hivefront outside the checkout, into a read-only folder, and uses it from there.
# Usage: check-install.sh [wheel | sdist | git] [PYTHON VERSION] [uv | pip]
set -eu
root=$(cd "$(dirname "$0")/.." && pwd)
kind=${1:-wheel} python=${2:-3.11} installer=${3:-uv}
scratch=$(mktemp -d)
trap 'chmod -R u+w "$scratch"; rm -rf "$scratch"' EXIT
cd "$scratch"

if [ "$kind" = git ]; then
  package="git+file://$root"
else
  uv build --quiet "--$kind" --out-dir dist "$root"
  package=$(ls "$scratch"/dist/hivefront-*)
fi
if [ "$installer" = pip ]; then
  uv venv --quiet --seed --python "$python" tools/hivefront
  tools/hivefront/bin/pip install --quiet "$package"
else
  UV_TOOL_DIR=tools UV_TOOL_BIN_DIR=bin uv tool install --quiet --python "$python" "$package"
fi
find tools -type d -exec chmod a-w {} +
touch before

export XDG_CONFIG_HOME="$scratch/home" XDG_DATA_HOME="$scratch/home" PYTHONDONTWRITEBYTECODE=1
export HIVEFRONT_CACHE="${HIVEFRONT_CACHE:-$scratch/cache}"
tools/hivefront/bin/hivefront-gui --help >/dev/null
xvfb-run --auto-servernum --server-args="-screen 0 1366x768x24" \
  tools/hivefront/bin/python "$root/tests/installed/use_installed.py" front.csv
tools/hivefront/bin/hivefront score front.csv --problem "Welded beam"
# Permissions do not stop root, so look for writes as well.
[ -z "$(find tools -newer before)" ]
echo "The $kind installs with $installer and works on Python $python."

#!/bin/sh
# Adds this folder's Hivefront to your launcher, and opens .hive files with it.
set -eu
here=$(cd "$(dirname "$0")" && pwd)
data=${XDG_DATA_HOME:-$HOME/.local/share}
mkdir -p "$data/applications" "$data/mime/packages" "$data/icons/hicolor/256x256/apps"
cp "$here/_internal/hivefront_gui/icon.png" "$data/icons/hicolor/256x256/apps/hivefront.png"
cp "$here/hivefront.xml" "$data/mime/packages/"
quoted=$(printf %s "$here" | sed 's/\\/\\\\\\\\/g; s/["`$]/\\\\&/g; s/%/%%/g')
{ cat "$here/hivefront.desktop"; printf 'Exec="%s/hivefront-gui" %%f\n' "$quoted"; } \
  >"$data/applications/hivefront.desktop"
if command -v update-mime-database >/dev/null; then update-mime-database "$data/mime"; fi
if command -v update-desktop-database >/dev/null; then update-desktop-database "$data/applications"; fi
echo "Hivefront is in your launcher. Run this again if you move the folder."

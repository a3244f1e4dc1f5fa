#!/bin/sh
# Installs what Qt needs on Debian or Ubuntu, and any packages named. Elsewhere it does nothing.
set -eu
command -v apt-get >/dev/null || exit 0
packages="libglib2.0-0 libgl1 libegl1 libxkbcommon0 libfontconfig1 libdbus-1-3 libxcb-cursor0
  libxcb-icccm4 libxcb-keysyms1 libxcb-shape0 libxkbcommon-x11-0 libgl1-mesa-dri fonts-dejavu-core
  $*"
# shellcheck disable=SC2086
LC_ALL=C apt-get --simulate --no-upgrade --no-install-recommends install $packages 2>/dev/null |
  grep -q "[ ,]0 newly installed" && exit 0
# shellcheck disable=SC2086
echo "Installing with apt-get, which needs root:" $packages
[ "$(id -u)" = 0 ] && as_root= || as_root=sudo
$as_root apt-get update -qq
# shellcheck disable=SC2086
$as_root env DEBIAN_FRONTEND=noninteractive apt-get install -qq --no-install-recommends $packages

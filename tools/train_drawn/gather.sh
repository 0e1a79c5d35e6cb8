#!/bin/bash
# Fills a folder with the drawn coder's training images, taken from Debian 12's packages.
# usage: gather.sh FOLDER
set -euo pipefail
export LC_ALL=C
mkdir -p "${1:?usage: gather.sh FOLDER}"
out=$(realpath "$1")
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"

# take PACKAGE PATTERN COUNT: copies the PNG files under matching paths that have the lowest
# checksums, which is a fixed sample without duplicates.
take() {
  if [ ! -d "$1" ]; then
    apt-get download -qq "$1"
    dpkg-deb -x "$1"_*.deb "$1"
  fi
  find "$1" -type f -path "*$2*" -name '*.png' -exec sha1sum {} + | sort | uniq -w 40 |
    sed -n "1,$3p" | while read -r sum path; do cp "$path" "$out/${sum:0:8}-$1.png"; done
}

take adwaita-icon-theme /48x48/legacy/ 20
take adwaita-icon-theme /512x512/ 6
take moka-icon-theme /16x16/ 20
take moka-icon-theme /64x64/ 30
take moka-icon-theme /256x256/ 15
take moka-icon-theme /256x256@2x/ 10
take oxygen-icon-theme /16x16/ 20
take oxygen-icon-theme /64x64/ 30
take oxygen-icon-theme /256x256/ 15
take crawl-tiles-data /tiles/ 8
take freeciv-data / 50
take pingus-data / 60
take debian-handbook /en-US/images/ 15
take gnome-user-docs /C/ 15
take kicad-doc-en / 30
take libgtk-4-doc / 25
take wireshark-doc / 20

#!/usr/bin/env bash
# Usage: run.sh SPZ-BENCH SAME-PIXELS
set -euo pipefail
bench=$1 same_pixels=$2
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

mkdir 'a<b' deep
echo 'P1 3 2 1 0 1 0 0 1' >'a<b/bits.pbm'
echo 'P3 2 1 255 0 9 255 7 7 200' >'a<b/colour.ppm'
echo 'P2 2 2 4095 0 4095 300 17' >deep/grey.pgm

"$bench" --rounds 2 --svg plot.svg 'a<b' deep >table
grep -Eq '^\| libpng +\| +2 \|.*\| 1\.000 \|' table
grep -Eq '^\| jxl-e7 +\| +1 \|' table
grep -Eq '^\| qoi +\| +0 \|$' table
grep -q 'a&#60;b: decoding' plot.svg
# Two panels of eleven codecs, and two of the eight that store deep samples.
[[ $(grep -c '<circle' plot.svg) == 38 ]]
"$bench" --scaling --codecs spz-fast deep >table
grep -Eq '^\| spz-fast +\| +1 \|' table

echo 'P2 2 2 4095 0 4095 300 18' >changed.pgm
"$same_pixels" deep/grey.pgm deep/grey.pgm
if "$same_pixels" deep/grey.pgm changed.pgm; then exit 1; fi

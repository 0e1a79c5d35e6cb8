#!/usr/bin/env bash
# Usage: bytes_command.sh SPZ
set -euxo pipefail
spz=$1
work=$(mktemp -d)
trap 'rm -r "$work"' EXIT
cd "$work"

# Usage: refuses STATUS MESSAGE ARGUMENT...
refuses() {
  local status=0
  "$spz" bytes "${@:3}" 2>message || status=$?
  [[ $status == "$1" ]]
  grep -q -- "$2" message
  [[ ! -e refused ]]
}

seq 1000 >text
: >empty
for coder in splay splay-arith vitter arith splay-ordered mtf mtf-words interval verhoeff huffman; do
  for file in text empty; do
    "$spz" bytes --force --coder "$coder" "$file" -o coded
    "$spz" bytes --decode coded -o - | cmp - "$file"
  done
  "$spz" bytes --compare text >table
  grep -Eq "^$coder +[0-9]+ " table
done

"$spz" bytes --coder mtf --states 4 --positions huffman --cache 8 --move-every 2 --move-ahead 3 \
  - -o - <text | "$spz" bytes --decode - -o copy
cmp copy text

# A new letter takes 1 + 8 bits, and each repeat 1.
printf aaaa | "$spz" bytes --coder mtf --json - >figures
grep -q '^{"bits": 12,' figures

"$spz" bytes --scramble 'open sesame' text -o scrambled
"$spz" bytes --scramble 'open sesame' --decode scrambled -o - | cmp - text
refuses 1 'scrambled: the key is wrong' --scramble barley --decode scrambled -o refused
refuses 1 'needs its key' --decode scrambled -o refused
head -c 100 scrambled >short
refuses 1 'short: .*cut short' --decode short -o refused
refuses 1 'not a file that' --decode text -o refused
refuses 1 'missing' missing -o refused
refuses 1 'copy' text -o copy
refuses 1 'text' --force text -o text
seq 1000 | cmp - text
refuses 2 'takes no states' --coder huffman --states 2 text
refuses 2 'one file' text empty
refuses 2 '--compare' --compare text -o refused
"$spz" bytes --help >help
grep -q 'NOT secure' help

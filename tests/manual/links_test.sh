#!/usr/bin/env bash
# Fails unless each link of the manual leads to a file, and to a heading in it if it names one.
set -euo pipefail
cd "$(dirname "$0")/../.."

# As GitHub spells a heading in a link.
anchors() { LC_ALL=C.UTF-8 sed -nE '/^#+ /{s/^#+ //; s/.*/\L&/; s/[^[:alnum:] _-]//g; s/ /-/g; p}' "$1"; }

links=0 broken=0
while IFS=: read -r page link; do
  link=${link:2:-1}
  [[ $link != http* ]] || continue
  links=$((links + 1))
  file=$page
  [[ $link == '#'* ]] || file=$(dirname "$page")/${link%%#*}
  if [[ -e $file ]] && { [[ $link != *'#'* ]] || grep -qxF "${link#*#}" <<<"$(anchors "$file")"; }; then continue; fi
  echo "$page: $link leads nowhere"
  broken=$((broken + 1))
done < <(grep -roE '\]\([^) ]+\)' --include='*.md' README.md docs)
echo "$links links, $broken broken"
((links > 0 && broken == 0))

#!/usr/bin/env bash
# A page with a wrong number fails, and one whose last digits or times differ does not.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
printed='Network   gen:road:100000: 100,000 nodes, 124,879 edges
    1  73254   13506   1.084e-05
λ after   1.993208e-05  (3.44 times as large, with 3 new edges)
It now falls to 1% within 231,043 time units, instead of 795,334.
Proven: no 3 edges can do more than 7% better
1.34 s on 2 ranks (read 0.04, set up 0.09), at most 79 MiB a rank'

is_accepted() { awk -f "$here/find_quotes.awk" <(echo "$printed") <(sed "$1" <<<"$printed") >/dev/null; }

for change in '' s/1.993208/1.993311/ s/231,043/231,050/ s/795,334/795,335/ s/7%/8%/ 's/1.34 s/20.5 s/' \
  s/0.04/0.70/ 's/79 MiB/1,200 MiB/' 's/   13506/ 13506/'; do
  is_accepted "$change" || { echo "refused: $change" && exit 1; }
done
for change in s/1.993208/2.013208/ s/1.084e-05/1.084e-06/ s/13506/13507/ s/124,879/124,880/ s/3.44/3.54/ \
  s/231,043/241,043/ s/795,334/895,334/ s/7%/9%/ s/1%/2%/ 's/2 ranks/3 ranks/' s/after/before/; do
  if is_accepted "$change"; then echo "accepted: $change" && exit 1; fi
done

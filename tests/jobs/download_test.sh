#!/usr/bin/env bash
# usage: download_test.sh BUILD_FOLDER
# Runs jobs/download.sh against a web server on loopback, with a table of its own.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
# shellcheck source=tests/jobs/checks.sh
source "$here/checks.sh"
download=$here/../../jobs/download.sh
build=$(realpath "$1")
folder=$(mktemp -d)
server=
trap '[[ -z $server ]] || kill "$server"; rm -rf "$folder"' EXIT
cd "$folder"

mkdir -p www/cgi-bin datasets
seq 1 2000 | awk '{ print $1, $1 + 1; print $1 + 1, $1 }' | gzip >www/path.txt.gz
printf '%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n' >triangle.mtx
echo '<html>' >readme.html
zip -q www/triangle.zip readme.html triangle.mtx
cp readme.html www/page.zip
size=$(wc -c <www/path.txt.gz)
# This address knows nothing of ranges, and can be told to drop the connection.
cat >www/cgi-bin/whole <<END
#!/bin/sh
printf 'HTTP/1.0 200 OK\r\nContent-Length: $size\r\n\r\n'
if [ -e "$folder/drop" ]; then head -c 1000 ../path.txt.gz; else cat ../path.txt.gz; fi
END
chmod +x www/cgi-bin/whole

choose_port
busybox httpd -f -p "127.0.0.1:$port" -h www &
server=$!
within 10 is_listening "$port"

row() { printf '%s\t%s\t%s\t%s\thttp://127.0.0.1:%s/%s\n' "${@:1:4}" "$port" "$5"; }
{
  row Missing missing.txt 1 1 missing.txt
  row Path path.txt.gz 2001 2000 path.txt.gz
  row Triangle triangle.mtx 3 3 triangle.zip
  row Whole whole.txt.gz 2001 2000 cgi-bin/whole
  row Miscounted miscounted.txt.gz 2001 4000 path.txt.gz
  row Page page.mtx 3 3 page.zip
} >table.tsv
echo "program_folder='$build' dataset_table='$folder/table.tsv'" >site.sh
export GROUNDWIRE_SITE=$folder/site.sh no_proxy=127.0.0.1

touch drop
check "failures are reported" exits_with 3 "$download"
check "by name" grep 'failed: Missing Whole Miscounted Page\.' log
check "wrong counts are shown" grep '2001 nodes and 2000 edges, but the table says 2001 and 4000' log
check "only checked files get their names" test "$(echo datasets/*)" = \
  'datasets/path.txt.gz datasets/triangle.mtx datasets/unchecked-miscounted.txt.gz datasets/whole.txt.gz.part'
check "an archive's graph is taken out" cmp triangle.mtx datasets/triangle.mtx

# With the start of the server's copy spoilt, only a download that resumes can be right.
cp www/path.txt.gz original.gz
rm drop datasets/path.txt.gz
cp datasets/whole.txt.gz.part datasets/path.txt.gz.part
dd if=/dev/zero of=www/path.txt.gz bs=1000 count=1 conv=notrunc status=none
check "a cut download resumes" exits_with 0 "$download" Path
check "and is whole" cmp original.gz datasets/path.txt.gz
cp original.gz www/path.txt.gz

check "it starts again if the server cannot resume" exits_with 0 "$download" Whole
check "and is whole" cmp original.gz datasets/whole.txt.gz
mv datasets/path.txt.gz datasets/path.txt.gz.part
check "a download that lacks only its name is finished" exits_with 0 "$download" Path

rm www/path.txt.gz
check "what is there is not fetched again" exits_with 0 "$download" Path
truncate -s 1000 datasets/path.txt.gz
check "but it is checked again" exits_with 3 "$download" Path
# A file that is there is only checked, so nothing is fetched from its public address.
cp original.gz datasets/ca-HepPh.txt.gz
check "the manual's comparisons are known by name" exits_with 3 "$download" HepPh
check "with their counts" grep 'but the table says 12008 and 118489' log
check "an unknown name is refused" exits_with 2 "$download" Path Nowhere
conclude

# usage: awk -f find_quotes.awk PRINTED QUOTED
# Fails unless each quoted line was printed. Counts and labels must be equal. Other numbers may be
# off by 0.5%, and proven gaps by 1%, as they may be with another PETSc. Times and memory are free.

# Fills `numbers` and returns the words around them.
function take_numbers(line, numbers,    words, count) {
  split("", numbers)
  if (line ~ /MiB a rank/) {
    gsub(/[0-9,]+\.[0-9]+/, "TIME", line)
    gsub(/[0-9,]+ MiB/, "MEMORY", line)
  }
  while (match(line, /[0-9]+(,[0-9][0-9][0-9])*(\.[0-9]+)?(e[-+][0-9]+)?%?/)) {
    numbers[++count] = substr(line, RSTART, RLENGTH)
    words = words substr(line, 1, RSTART - 1) (numbers[count] ~ /%/ ? "#%" : "#")
    line = substr(line, RSTART + RLENGTH)
  }
  words = " " words line " "
  gsub(/ +/, " ", words)
  return words
}

function value_of(number) {
  gsub(/,/, "", number)
  return number + 0
}

function agree(quoted, printed, line,    gap) {
  gap = value_of(quoted) - value_of(printed)
  if (gap < 0) gap = -gap
  if (quoted ~ /%/) return gap <= (line ~ /% better/ ? 1 : 0)
  return gap <= (quoted ~ /[.e]/ || line ~ /time units/ ? 0.005 * value_of(quoted) : 0)
}

function was_printed(line,    words, quoted, printed, row, i, all_agree) {
  words = take_numbers(line, quoted)
  for (row in lines) {
    if (take_numbers(lines[row], printed) != words) continue
    all_agree = 1
    for (i in quoted) all_agree = all_agree && agree(quoted[i], printed[i], line)
    if (all_agree) return 1
  }
  return 0
}

FILENAME == ARGV[1] { lines[FNR] = $0; next }
NF > 0 && !was_printed($0) { print "quoted, but not printed: " $0; has_failed = 1 }
END {
  for (row = 1; has_failed && row in lines; ++row) print "printed: " lines[row]
  exit has_failed
}

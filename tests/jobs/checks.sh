# shellcheck shell=bash
# The little that the shell tests need of a test framework.

passed=0
failed=0

# check DESCRIPTION COMMAND...
check() {
  local description=$1
  shift
  if "$@" >/dev/null; then
    passed=$((passed + 1))
    echo "ok      $description"
  else
    failed=$((failed + 1))
    echo "FAILED  $description: $*"
  fi
}

# within SECONDS COMMAND...: repeats the command until it succeeds.
within() {
  local deadline=$((SECONDS + $1))
  shift
  until "$@"; do
    ((SECONDS < deadline)) || return 1
    sleep 0.1
  done
}

# exits_with CODE COMMAND...: its output goes to the file `log`.
exits_with() {
  local expected=$1 status=0
  shift
  "$@" >log 2>&1 || status=$?
  ((status == expected)) || { cat log >&2 && false; }
}

is_listening() { [[ -n $(ss -Hltn "sport = :$1") ]]; }

# Sets `port` to the first of two neighbouring free ports.
choose_port() {
  port=$((20000 + RANDOM % 10000))
  if is_listening "$port" || is_listening "$((port + 1))"; then choose_port; fi
}

# run_tests 'NAME ARGUMENTS' ...: calls each function test_NAME.
run_tests() {
  local name words
  for name in "$@"; do
    read -ra words <<<"test_$name"
    "${words[@]}"
  done
}

conclude() {
  echo "$passed passed, $failed failed"
  ((failed == 0))
}

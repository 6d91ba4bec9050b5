# shellcheck shell=bash
# Run the tests under the address and undefined-behaviour sanitizers; arguments go to ctest.

# Open MPI never frees all of its own memory. The host test counts what PETSc still holds.
export ASAN_OPTIONS=detect_leaks=0:allocator_may_return_null=1 UBSAN_OPTIONS=print_stacktrace=1
test_variant sanitized -DCMAKE_BUILD_TYPE=None -DGROUNDWIRE_TEST_SECONDS=2500 \
  -DCMAKE_CXX_FLAGS='-O1 -g1 -D_GLIBCXX_ASSERTIONS -fsanitize=address,undefined -fno-sanitize-recover=all' -- "$@"

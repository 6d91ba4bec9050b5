// The signals that stop a run: SIGUSR1, a scheduler's warning before a time limit, and those that
// interrupt it: SIGINT, SIGTERM and SIGHUP.
#pragma once

#include <optional>

namespace groundwire::cli {

/// Call first, before any thread starts. From now on a warning is only noted. An interruption ends
/// the process at once.
void watch_signals();

/// From now on there is work to lose, so the first interruption is only noted too.
void survive_first_interruption();

/// While it is set, the process outlives an interruption only by some seconds.
void set_waiting_for_others(bool waits);

bool is_warned();

/// The exit code that tells of the first interruption, if there was one: 128 plus its number.
std::optional<int> exit_code_of_interruption();

inline bool is_interrupted() { return exit_code_of_interruption().has_value(); }

}  // namespace groundwire::cli

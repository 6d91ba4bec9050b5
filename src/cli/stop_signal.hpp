// SIGUSR1, which schedulers send as a warning before a time limit.
#pragma once

namespace groundwire::cli {

/// From now on the signal is only noted.
void note_stop_signal();

bool is_asked_to_stop();

}  // namespace groundwire::cli

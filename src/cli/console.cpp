#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <system_error>
#include <thread>
#include <utility>

#include "groundwire/detail/launch.hpp"
#include "groundwire/detail/measure.hpp"
#include "groundwire/detail/printable.hpp"
#include "groundwire/detail/text.hpp"

namespace groundwire::cli {
namespace {

using namespace std::chrono_literals;

constexpr std::int64_t kBarWidth = 30;
constexpr std::string_view kEraseLine = "\r\x1b[K";

// Open MPI 5's mpirun holds an unfinished line back, and then puts it before the next text of
// either stream (PMIx 5.0). So there is no bar under it, and the result waits for stderr to end.
bool launcher_mixes_streams() { return std::getenv("PRTE_LAUNCHED") != nullptr; }

void wait_until_stderr_is_read() {
  std::fflush(stdout);
  const auto deadline = std::chrono::steady_clock::now() + 2s;
  int unread = 0;
  while (ioctl(STDERR_FILENO, FIONREAD, &unread) == 0 && unread > 0 &&
         std::chrono::steady_clock::now() < deadline) {
    std::this_thread::sleep_for(1ms);
  }
}

// What mpirun gives its ranks does not depend on where its own streams go. So look at mpirun's.
bool launcher_writes_to_terminal(int descriptor) {
  const std::filesystem::path parent = fmt::format("/proc/{}", getppid());
  std::string name;
  std::ifstream(parent / "comm") >> name;
  if (!name.starts_with("mpi") && name != "orterun") return false;
  std::error_code ignored;
  const std::string target =
      std::filesystem::read_symlink(parent / "fd" / std::to_string(descriptor), ignored);
  return target.starts_with("/dev/pts/") || target.starts_with("/dev/tty");
}

bool stderr_is_terminal() {
  const char* const terminal = std::getenv("TERM");
  if (terminal != nullptr && std::string_view(terminal) == "dumb") return false;
  if (launcher_mixes_streams()) return false;
  return isatty(STDERR_FILENO) != 0 || launcher_writes_to_terminal(STDERR_FILENO);
}

std::string describe_count(const Progress& progress) {
  const std::string_view noun = progress.are_leaders ? "leaders" : "edges";
  if (!progress.spent) return fmt::format("{}/{} {}", progress.done, progress.total, noun);
  return fmt::format("{}: {}, for {:.0f}% of the budget", noun, progress.done,
                     100 * *progress.spent);
}

void to_stderr(std::string_view text) {
  std::fflush(stdout);
  std::fwrite(text.data(), 1, text.size(), stderr);
}

}  // namespace

Console::Console(bool speaks)
    : speaks_(speaks), is_terminal_(speaks && stderr_is_terminal()), stdout_(dup(STDOUT_FILENO)) {
  dup2(STDERR_FILENO, STDOUT_FILENO);
}

Console::~Console() {
  transient({});
  if (!held_result_.empty()) {
    wait_until_stderr_is_read();
    // This fails only if the launcher is gone, and then nobody is left to tell.
    detail::write_all(stdout_, fit_for_stdout(held_result_));
  }
  close(stdout_);
}

// CSV and JSON keep every byte, unless they go to a terminal.
std::string Console::fit_for_stdout(std::string_view text) const {
  const bool is_terminal =
      detail::starts_alone() ? isatty(stdout_) != 0 : launcher_writes_to_terminal(STDOUT_FILENO);
  return is_terminal ? detail::printable(text, /*kept=*/"\n\t") : std::string(text);
}

void Console::result(std::string_view text) {
  if (!speaks_) return;
  transient({});
  if (launcher_mixes_streams()) {
    held_result_ += text;
  } else {
    result_at_once(text);
  }
}

void Console::result_at_once(std::string_view text) const {
  if (detail::write_all(stdout_, fit_for_stdout(text))) return;
  throw Error(ErrorKind::input_output,
              fmt::format("cannot write the result to stdout: {}; check where it goes",
                          std::generic_category().message(errno)));
}

void Console::transient(const std::string& text) {
  if (shows_transient_ || !text.empty())
    to_stderr(std::string(kEraseLine) + detail::printable(text));
  shows_transient_ = !text.empty();
}

void Console::line(const std::string& text) {
  if (!speaks_) return;
  transient({});
  to_stderr(fmt::format("groundwire: {}\n", detail::printable(text)));
}

void Console::status(const std::string& text) {
  if (is_terminal_ && !is_quiet_) transient(text);
}

void Console::progress(const Progress& progress) {
  if (is_quiet_ || (progress.total == 0 && progress.phase.empty())) return;
  const Clock::time_point now = Clock::now();
  const std::int64_t total = std::max<std::int64_t>(1, progress.total);
  const bool starts_a_tenth =
      progress.done == 0 || 10 * progress.done / total > 10 * (progress.done - 1) / total;
  const bool is_new_method = std::exchange(last_method_, progress.method) != progress.method;
  const bool is_new_stage = std::exchange(last_stage_, progress.stage) != progress.stage;
  const bool is_milestone =
      !progress.phase.empty()
          ? std::exchange(last_phase_, progress.phase) != progress.phase || is_new_stage
      : shows_methods_ ? is_new_method
                       : (progress.sweep == 0 ? starts_a_tenth : progress.sweep % 10 == 1);
  if (!is_milestone && now - last_shown_ < (is_terminal_ ? 100ms : 30s)) return;
  last_shown_ = now;
  const std::string state = fmt::format(
      "{}{}{}{}, {}{}{:.1f} s", shows_methods_ ? progress.method + ": " : "",
      progress.stage.empty() || progress.stage == progress.phase ? "" : progress.stage + ": ",
      describe_count(progress), progress.sweep > 0 ? fmt::format(", sweep {}", progress.sweep) : "",
      progress.lambda > 0 || progress.phase.empty()
          ? fmt::format("{} = {:.3e}, ", detail::measure_of(progress.objective).symbol,
                        progress.lambda)
          : "",
      progress.phase.empty() ? "" : progress.phase + ", ",
      std::chrono::duration<double>(now - started_).count());
  if (is_terminal_) {
    const std::string filled(progress.spent ? std::lround(kBarWidth * *progress.spent)
                                            : kBarWidth * progress.done / total,
                             '#');
    transient(fmt::format("[{:.<{}}] {}", filled, kBarWidth, state));
  } else {
    line(state);
  }
}

void Console::notice(const std::string& text) {
  if (!is_quiet_ && !text.empty()) line("notice: " + text);
}

void Console::warning(const std::string& text) { line("warning: " + text); }

void Console::error(const std::string& text) { line("error: " + text); }

}  // namespace groundwire::cli

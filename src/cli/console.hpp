#pragma once

#include <chrono>
#include <string>
#include <string_view>

#include "groundwire/groundwire.hpp"

namespace groundwire::cli {

/// The command's two streams. It keeps stdout for the result: whatever else the process prints
/// there, as PETSc and hypre do, goes to stderr. Only the rank that speaks prints anything.
class Console {
 public:
  explicit Console(bool speaks);
  Console(const Console&) = delete;
  Console& operator=(const Console&) = delete;
  ~Console();

  void set_quiet(bool quiet) { is_quiet_ = quiet; }
  /// For many runs: progress names the method, and a log gets a line only when that changes.
  void show_methods() { shows_methods_ = true; }

  /// Writes to the real stdout; under Open MPI 5, only when the console ends. Throws if that fails.
  void result(std::string_view text);
  /// The same without delay. Another thread may call this, but not beside `result`.
  void result_at_once(std::string_view text) const;
  /// Says what the program is busy with, until the next progress.
  void status(const std::string& text);
  /// A bar on a terminal; in a log, a line for each tenth of the work or each half minute.
  void progress(const Progress& progress);
  void notice(const std::string& text);
  /// Printed even when quiet.
  void warning(const std::string& text);
  void error(const std::string& text);

 private:
  using Clock = std::chrono::steady_clock;

  [[nodiscard]] std::string fit_for_stdout(std::string_view text) const;
  void line(const std::string& text);
  void transient(const std::string& text);

  bool speaks_;
  bool is_terminal_;
  bool is_quiet_ = false;
  bool shows_methods_ = false;
  std::string last_method_;
  std::string last_phase_;
  std::string last_stage_;
  bool shows_transient_ = false;
  std::string held_result_;
  int stdout_;
  Clock::time_point started_ = Clock::now();
  Clock::time_point last_shown_ = Clock::now();
};

}  // namespace groundwire::cli

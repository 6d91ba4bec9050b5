#include "cli/outputs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <exception>
#include <filesystem>

#include "cli/process.hpp"
#include "cli/signals.hpp"
#include "groundwire/detail/files.hpp"

namespace groundwire::cli {
namespace {

namespace fs = std::filesystem;

bool are_one_file(const std::string& first, const std::string& second) {
  std::error_code error;
  if (first.empty() || second.empty() || fs::is_other(first, error)) return false;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return fs::equivalent(first, second, error) || (resolved(first) == resolved(second) && !error);
}

}  // namespace

// Descriptor 1 leads to stderr by now, so these names need the console.
bool is_stdout(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

void check_outputs(const Session& session, const Arguments& arguments, Console& console) {
  const Options& options = arguments.options;
  std::vector<std::string> taken = arguments.list_files();
  taken.push_back(arguments.graph);
  std::string on_stdout = arguments.json && !is_stdout(arguments.result_file) ? "--json" : "";
  const auto check = [&](const std::string& option, const std::string& path, bool may_be_stdout) {
    if (path.empty()) return;
    if (is_stdout(path)) {
      if (!may_be_stdout)
        throw Error(ErrorKind::usage,
                    fmt::format("{} needs a file, and cannot go to stdout", option));
      if (!on_stdout.empty())
        throw Error(
            ErrorKind::usage,
            fmt::format("{} and {} both go to stdout; name a file for one", on_stdout, option));
      on_stdout = option;
      return;
    }
    for (const std::string& other : taken) {
      if (!as_rank_0_sees(are_one_file(path, other))) continue;
      throw Error(
          ErrorKind::usage,
          fmt::format(
              "{} would overwrite '{}', which this run also reads or writes; choose another name",
              option, other));
    }
    check_writable(session, taken.emplace_back(path));
  };
  check("--result", arguments.result_file, true);
  check("--output", arguments.output_file, arguments.command != Command::convert);
  check("--csv", arguments.csv_file, true);
  check("--summary", arguments.summary_file, true);
  check("--report", arguments.report_file, true);
  check("--eigenvector", arguments.eigenvector_file, false);
  check("--export", arguments.export_file, false);
  check("--checkpoint", options.checkpoint, false);

  console.notice(detail::doubt_name(arguments.result_file, "json"));
  console.notice(detail::doubt_name(arguments.report_file, "html"));
  console.notice(detail::doubt_name(arguments.export_file, "graphml"));
  console.notice(detail::doubt_name(options.checkpoint, "a checkpoint"));
  console.notice(detail::doubt_name(arguments.csv_file, "csv"));
  console.notice(detail::doubt_name(arguments.summary_file, "csv"));
  console.notice(detail::doubt_name(arguments.eigenvector_file, "csv"));
  if (arguments.command != Command::convert)
    console.notice(detail::doubt_name(arguments.output_file,
                                      detail::is_named_g2o(arguments.output_file) ? "g2o" : "csv"));
}

void deliver(const Session& session, const std::vector<Delivery>& files, Console& console) {
  std::exception_ptr first_failure;
  for (const Delivery& file : files) {
    if (file.path.empty()) continue;
    try {
      if (file.write) {
        file.write();
        continue;
      }
      const std::string text = session.rank() == 0 ? file.text() : "";
      is_stdout(file.path) ? console.result(text) : write_file(session, file.path, text);
    } catch (const Error&) {
      // The signal may have ended the reader of a pipe too, or come from a closed terminal.
      if (is_stdout(file.path) && is_interrupted()) continue;
      if (!first_failure) first_failure = std::current_exception();
    }
  }
  if (first_failure) std::rethrow_exception(first_failure);
}

}  // namespace groundwire::cli

// The files and the stream that a command writes.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "cli/arguments.hpp"
#include "cli/console.hpp"

namespace groundwire::cli {

bool is_stdout(const std::string& path);

/// Collective. Throws if an output cannot be written, or would overwrite an input or another
/// output. A name that promises another format gets a notice.
void check_outputs(const Session& session, const Arguments& arguments, Console& console);

struct Delivery {
  std::string path;  ///< Nothing is done if it is empty.
  std::function<std::string()> text;
  std::function<void()> write{};  ///< Instead, for a file that all ranks have parts of.
};

/// Collective. Writes all that it can before it throws. The summary goes to stdout, unless one of
/// the files does.
void deliver(const Session& session, std::vector<Delivery> files,
             const std::function<std::string()>& summary, Console& console);

}  // namespace groundwire::cli

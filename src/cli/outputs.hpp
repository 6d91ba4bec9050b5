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

/// Collective. Writes all that it can, in order, before it throws.
void deliver(const Session& session, const std::vector<Delivery>& files, Console& console);

}  // namespace groundwire::cli

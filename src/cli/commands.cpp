#include "cli/commands.hpp"

#include <fmt/core.h>

#include <exception>
#include <filesystem>
#include <functional>
#include <vector>

namespace groundwire::cli {
namespace {

namespace fs = std::filesystem;

// Descriptor 1 leads to stderr by now, so these names need the console.
bool is_stdout(const std::string& path) { return path == "-" || path == "/dev/stdout"; }

bool are_one_file(const std::string& first, const std::string& second) {
  std::error_code error;
  if (first.empty() || second.empty() || fs::is_other(first, error)) return false;
  const auto resolved = [&](const std::string& path) {
    return fs::weakly_canonical(fs::absolute(path, error), error);
  };
  return fs::equivalent(first, second, error) || (resolved(first) == resolved(second) && !error);
}

void check_outputs(const Session& session, const Arguments& arguments) {
  const auto check = [&](const char* option, const std::string& path,
                         const std::string& other_output) {
    if (path.empty() || is_stdout(path)) return;
    for (const std::string& other :
         {arguments.graph, arguments.grounding.file, arguments.options.edges.file, other_output}) {
      if (!are_one_file(path, other)) continue;
      throw Error(ErrorKind::usage,
                  fmt::format("{} would overwrite '{}', which this run also reads or writes; "
                              "choose another name",
                              option, other));
    }
    check_writable(session, path);
  };
  check("--output", arguments.output_file, arguments.result_file);
  check("--result", arguments.result_file, {});
}

struct Delivery {
  std::string path;
  std::string text;
};

// One output that fails must not cost the user the others.
void deliver(const Session& session, const std::vector<Delivery>& deliveries, Console& console) {
  std::exception_ptr first_failure;
  for (const Delivery& delivery : deliveries) {
    try {
      if (is_stdout(delivery.path)) {
        console.result(delivery.text);
      } else if (!delivery.path.empty()) {
        write_file(session, delivery.path, delivery.text);
      }
    } catch (const Error&) {
      if (!first_failure) first_failure = std::current_exception();
    }
  }
  if (first_failure) std::rethrow_exception(first_failure);
}

template <class Document>
std::vector<Delivery> deliveries_of(const Document& document, const Arguments& arguments) {
  const std::string json = to_json(document);
  std::vector<Delivery> deliveries = {{arguments.result_file, json}};
  if (!is_stdout(arguments.result_file) && !is_stdout(arguments.output_file)) {
    deliveries.push_back({"-", arguments.json ? json : to_text(document)});
  }
  return deliveries;
}

}  // namespace

void run_command(const Session& session, const Arguments& arguments, Console& console) {
  check_outputs(session, arguments);
  console.status("reading the network");
  const Network network = Network::read(session, arguments.graph);
  if (arguments.command == Command::info) {
    console.notice(to_text(network.info().input));
    deliver(session, deliveries_of(network.info(), arguments), console);
    return;
  }

  const std::string setting_up = "finding the first eigenvalue";
  console.status(setting_up);
  const Callbacks callbacks{
      .progress = [&](const Progress& progress) { console.progress(progress); },
      .notice =
          [&](const std::string& text) {
            console.notice(text);
            console.status(setting_up);
          }};
  const Result result = arguments.command == Command::solve
                            ? solve(network, arguments.grounding, arguments.options, callbacks)
                            : evaluate(network, arguments.grounding, arguments.options, callbacks);
  std::vector<Delivery> deliveries = deliveries_of(result, arguments);
  deliveries.insert(deliveries.begin(), {arguments.output_file, to_csv(result)});
  deliver(session, deliveries, console);
}

}  // namespace groundwire::cli

#include "cli/commands.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <memory>
#include <system_error>
#include <type_traits>

#include "cli/outputs.hpp"
#include "cli/rescue.hpp"
#include "cli/signals.hpp"
#include "groundwire/detail/files.hpp"

namespace groundwire::cli {
namespace {

// A mistyped name should not cost a long read of the network. Only rank 0 needs to see these files.
void check_lists_exist(const Arguments& arguments) {
  for (const std::string& path : arguments.list_files()) {
    if (path.empty() || path == "-") continue;
    int cause = ::access(path.c_str(), R_OK) == 0 ? 0 : errno;
    MPI_Bcast(&cause, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (cause == 0) continue;
    throw Error(ErrorKind::input_output, fmt::format("cannot read '{}': {}; check the path", path,
                                                     std::generic_category().message(cause)));
  }
}

Callbacks callbacks_for(const Arguments& arguments, Console& console) {
  constexpr const char* kSettingUp = "finding the first eigenvalue";
  console.status(kSettingUp);
  return {.progress = [&console](const Progress& progress) { console.progress(progress); },
          .notice =
              [&console](const std::string& text) {
                console.notice(text);
                console.status(kSettingUp);
              },
          .cancel =
              [&arguments] {
                return is_interrupted() || (is_warned() && !arguments.options.checkpoint.empty());
              }};
}

// The outputs that one rank can write. They share the document, and so may outlive the caller's.
template <class Document>
std::vector<Delivery> texts_of(const Arguments& arguments,
                               const std::shared_ptr<const Document>& document) {
  std::vector<Delivery> texts = {{arguments.result_file, [=] { return to_json(*document); }}};
  if constexpr (!std::is_same_v<Document, NetworkInfo>) {
    const std::string& table =
        std::is_same_v<Document, Comparison> ? arguments.csv_file : arguments.output_file;
    if (std::is_same_v<Document, Comparison> || !detail::is_named_g2o(table))
      texts.push_back({table, [=] { return to_csv(*document, detail::separator_for(table)); }});
    texts.push_back({arguments.report_file, [=] { return to_html(*document); }});
  }
  if constexpr (std::is_same_v<Document, Comparison>) {
    texts.push_back({arguments.summary_file, [document, path = arguments.summary_file] {
                       return summary_to_csv(*document, detail::separator_for(path));
                     }});
  }
  if (std::ranges::none_of(texts, is_stdout, &Delivery::path)) {
    texts.push_back({"-", [document, as_json = arguments.json] {
                       return as_json ? to_json(*document) : to_text(*document);
                     }});
  }
  return texts;
}

// A CSV file on stdout leaves the caveats no place beside λ.
void warn_beside_csv(const Arguments& arguments, const Result& result, Console& console) {
  if (!is_stdout(arguments.output_file) && !is_stdout(arguments.csv_file) &&
      !is_stdout(arguments.summary_file))
    return;
  for (const std::string& caveat : result.caveats) console.warning(caveat);
}

void describe_network(const Session& session, const Network& network, const Arguments& arguments,
                      Console& console) {
  console.notice(to_text(network.info().input));
  if (arguments.command == Command::convert)
    console.notice(network.write(arguments.output_file, arguments.output_format));
  deliver(session, texts_of(arguments, std::make_shared<const NetworkInfo>(network.info())),
          console);
}

void compare_methods(const Session& session, const Network& network, const Arguments& arguments,
                     Console& console) {
  console.show_methods();
  Rescue rescue(session, console);
  Callbacks callbacks = callbacks_for(arguments, console);
  callbacks.interim_comparison = [&](const Comparison& interim) {
    rescue.hold(texts_of(arguments, std::make_shared<const Comparison>(interim)));
  };
  const auto comparison = std::make_shared<const Comparison>(
      compare(network, arguments.grounding, arguments.options, arguments.plan, callbacks));
  if (!comparison->runs.empty())
    warn_beside_csv(arguments, comparison->runs.front().result, console);
  deliver(session, rescue.give_way_to(texts_of(arguments, comparison)), console);
}

// False if a signal has stopped the run.
bool find_design(const Session& session, const Network& network, const Arguments& arguments,
                 Console& console) {
  const auto run = arguments.command == Command::solve     ? solve
                   : arguments.command == Command::leaders ? leaders
                   : arguments.command == Command::outages ? outages
                                                           : evaluate;
  Rescue rescue(session, console);
  Callbacks callbacks = callbacks_for(arguments, console);
  callbacks.interim = [&](const Result& interim) {
    rescue.hold(texts_of(arguments, std::make_shared<const Result>(interim)));
  };
  const auto result = std::make_shared<const Result>(
      run(network, arguments.grounding, arguments.options, callbacks));
  warn_beside_csv(arguments, *result, console);
  // The large files come last, in case the run is killed.
  std::vector<Delivery> outputs = rescue.give_way_to(texts_of(arguments, result));
  if (detail::is_named_g2o(arguments.output_file)) {
    outputs.push_back(
        {arguments.output_file, {}, [&] { write_g2o(network, arguments.output_file, *result); }});
  }
  outputs.push_back({arguments.eigenvector_file, {}, [&] {
                       write_eigenvector(session, arguments.eigenvector_file, *result);
                     }});
  outputs.push_back(
      {arguments.export_file, {}, [&] { write_graphml(network, arguments.export_file, *result); }});
  deliver(session, outputs, console);
  if (result->cancelled) {
    console.notice(arguments.options.checkpoint.empty()
                       ? "stopped; the result is the best so far"
                       : "stopped; the same command goes on from what was saved, if anything");
  }
  return !result->cancelled;
}

}  // namespace

bool run_command(const Session& session, const Arguments& arguments, Console& console) {
  check_outputs(session, arguments, console);
  check_lists_exist(arguments);
  console.status("reading the network");
  const Network network = Network::read(session, arguments.graph, arguments.reading);
  if (arguments.command == Command::info || arguments.command == Command::convert) {
    describe_network(session, network, arguments, console);
  } else if (arguments.command == Command::compare) {
    compare_methods(session, network, arguments, console);
  } else {
    return find_design(session, network, arguments, console);
  }
  return true;
}

}  // namespace groundwire::cli

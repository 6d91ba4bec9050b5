#include "cli/commands.hpp"

#include <fmt/format.h>
#include <mpi.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "cli/outputs.hpp"
#include "cli/process.hpp"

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
          .cancel = arguments.options.checkpoint.empty() ? nullptr : is_asked_to_stop};
}

template <class Document>
void present(const Session& session, const Arguments& arguments, const Document& document,
             const std::vector<std::string>& caveats, std::vector<Delivery> files,
             Console& console) {
  // A CSV file on stdout leaves them no place beside λ.
  if (is_stdout(arguments.output_file) || is_stdout(arguments.csv_file)) {
    for (const std::string& caveat : caveats) console.warning(caveat);
  }
  files.push_back({arguments.result_file, [&] { return to_json(document); }});
  deliver(
      session, std::move(files),
      [&] { return arguments.json ? to_json(document) : to_text(document); }, console);
}

}  // namespace

bool run_command(const Session& session, const Arguments& arguments, Console& console) {
  console.notice(arguments.notice);
  check_outputs(session, arguments, console);
  check_lists_exist(arguments);
  console.status("reading the network");
  const Network network = Network::read(session, arguments.graph, arguments.reading);
  if (arguments.command == Command::info || arguments.command == Command::convert) {
    console.notice(to_text(network.info().input));
    if (arguments.command == Command::convert)
      console.notice(network.write(arguments.output_file, arguments.output_format));
    present(session, arguments, network.info(), {}, {}, console);
    return true;
  }

  const Callbacks callbacks = callbacks_for(arguments, console);
  if (arguments.command == Command::compare) {
    console.show_methods();
    const Comparison comparison =
        compare(network, arguments.grounding, arguments.options, arguments.plan, callbacks);
    present(session, arguments, comparison,
            comparison.runs.empty() ? std::vector<std::string>()
                                    : comparison.runs.front().result.caveats,
            {{arguments.csv_file,
              [&] { return to_csv(comparison, separator_for(arguments.csv_file)); }},
             {arguments.report_file, [&] { return to_html(comparison); }}},
            console);
    return true;
  }

  const auto run = arguments.command == Command::solve     ? solve
                   : arguments.command == Command::leaders ? leaders
                                                           : evaluate;
  const Result result = run(network, arguments.grounding, arguments.options, callbacks);
  present(
      session, arguments, result, result.caveats,
      {{arguments.output_file,
        [&] { return to_csv(result, separator_for(arguments.output_file)); }},
       {arguments.report_file, [&] { return to_html(result); }},
       {arguments.eigenvector_file,
        {},
        [&] { write_eigenvector(session, arguments.eigenvector_file, result); }},
       {arguments.export_file, {}, [&] { write_graphml(network, arguments.export_file, result); }}},
      console);
  if (result.cancelled)
    console.notice("stopped; the same command goes on from what was saved, if anything");
  return !result.cancelled;
}

}  // namespace groundwire::cli

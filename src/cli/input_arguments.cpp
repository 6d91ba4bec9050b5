#include "cli/input_arguments.hpp"

#include <fmt/ranges.h>

#include "groundwire/options.hpp"

namespace groundwire::cli {
namespace {

Flag header_flag(std::string name, ReadOptions& reading, bool value, std::string help) {
  const auto set = [&reading, value](const std::string& /*text*/) {
    if (reading.header == !value) {
      throw Error(ErrorKind::usage, "--header and --no-header contradict each other; give one");
    }
    reading.header = value;
  };
  return {std::move(name), "", std::move(help), set};
}

}  // namespace

std::string graph_help() {
  return "A network file, plain, compressed or in an archive; - for standard input;\n"
         "or gen:KIND:NODES[:SEED]: road, social, sensors, grid2d or grid3d";
}

FlagGroup input_flags(ReadOptions& reading) {
  const std::vector<std::string> formats = format_names();
  return {
      "Input",
      {switch_flag("--weighted", reading.weighted, "Use the file's weights as coupling strengths"),
       switch_flag("--invert-weights", reading.invert_weights,
                   "Or their reciprocals, for lengths and impedances"),
       one_of(formats,
              text_flag("--format", "NAME", reading.format,
                        fmt::format("Detected by default; one of\n{}", fmt::join(formats, ", ")))),
       header_flag("--header", reading, true, "An edge list has a header row"),
       header_flag("--no-header", reading, false, "Its first row is an edge"),
       {"--columns", "A,B[,W]", "Its ends and its weight, by name or by number from 1",
        [&reading](const std::string& list) { reading.columns = split_labels(list); }},
       one_of({"id", "name"}, text_flag("--labels", "id|name", reading.labels,
                                        "What GML, GraphML and Pajek nodes go by (default id)"))}};
}

FlagGroup conversion_flags(std::string& path, std::string& format) {
  Flag output = file_flag("--output", path,
                          "Its extension picks the format: .gwb (binary, fast to read),\n.mtx, "
                          ".graph (METIS), or .csv or any other for an edge list");
  output.is_required = true;
  return {
      "New file",
      {output, one_of({"edges", "mtx", "metis", "binary"},
                      text_flag("--to", "NAME", format, "Or one of edges, mtx, metis, binary"))}};
}

}  // namespace groundwire::cli

#include "cli/input_arguments.hpp"

namespace groundwire::cli {

std::string graph_help() {
  return "An edge list, Matrix Market or DIMACS file, plain or as .gz or .xz;\n"
         "or gen:road:NODES[:SEED] or gen:social:NODES[:SEED]";
}

FlagGroup input_flags(ReadOptions& reading) {
  return {
      "Input",
      {switch_flag("--weighted", reading.weighted, "Use the file's weights as coupling strengths"),
       switch_flag("--invert-weights", reading.invert_weights,
                   "Or their reciprocals, for lengths and impedances")}};
}

}  // namespace groundwire::cli

#pragma once

#include <span>
#include <string>
#include <vector>

#include "groundwire/groundwire.hpp"

namespace groundwire::cli {

enum class Command { print, solve, leaders, evaluate, outages, compare, info, convert };

struct Arguments {
  /// The files of nodes and edges; a name is empty if there is none.
  [[nodiscard]] std::vector<std::string> list_files() const {
    return {grounding.file,
            options.coordinates.file,
            options.edges.file,
            options.remove.file,
            options.outage_edges.value_or(GivenEdges{}).file,
            options.masses.value_or(GivenMasses{}).file,
            options.candidates.value_or(GivenNodes{}).file,
            options.candidate_edges.value_or(GivenEdges{}).file};
  }

  Command command = Command::print;
  std::string text{};  ///< The help or the version, for Command::print.
  std::string graph{};
  ReadOptions reading{};
  Grounding grounding{};
  Options options{};
  ComparisonPlan plan{};
  std::string output_file{};
  std::string output_format{};
  std::string result_file{};
  std::string csv_file{};
  std::string summary_file{};
  std::string eigenvector_file{};
  std::string report_file{};
  std::string export_file{};
  bool json = false;
  bool quiet = false;
  std::vector<std::string> petsc_options{};
};

/// The words after the program's name. Throws an Error on wrong usage.
Arguments parse_arguments(std::span<const std::string> words);

}  // namespace groundwire::cli

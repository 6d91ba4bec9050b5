// The paper's networks and experiments, with the values that it prints.
#pragma once

#include <cstdint>
#include <filesystem>
#include <optional>
#include <string>
#include <vector>

namespace groundwire::paper {

struct Figure {
  std::string title{};
  std::vector<std::string> networks{};  ///< In the order of its panels.
  std::vector<std::string> methods{};
};

struct Measured {
  double seconds = 0;
  double lambda = 0;
};

struct Entry {
  std::string name{};
  std::vector<std::string> other_names{};  ///< As collections call its file, without the ending.
  std::int64_t nodes = 0;
  std::int64_t edges = 0;
  std::optional<Measured> fast{};  ///< The small networks are not in the paper's table.
  std::optional<Measured> greedy{};
  std::optional<double> ratio{};  ///< As printed, which is not always the quotient of the two.

  [[nodiscard]] std::int64_t grounded() const { return fast ? 5 : 1; }
  [[nodiscard]] std::int64_t k() const { return fast ? 50 : 5; }
};

std::vector<Entry> entries();
std::vector<Figure> figures();

/// Whether the file has one of the network's names, in any case and with any punctuation, and only
/// endings of graph formats and of compression.
bool is_file_of(const Entry& entry, const std::filesystem::path& file);

}  // namespace groundwire::paper

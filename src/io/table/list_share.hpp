// One rank's part of a list of nodes or of edges.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "parallel/comm.hpp"

namespace groundwire::io {

struct ListFault {
  std::int64_t line = 0;
  std::string text;
  ErrorKind kind = ErrorKind::input_output;
};

/// Collective. Of all ranks' faults, the one with the least line.
std::optional<ListFault> first_fault(const parallel::Comm& comm,
                                     const std::optional<ListFault>& mine);

class ListShare {
 public:
  struct Row {
    std::int64_t line = 0;  ///< It rises. What a caller lists before the file counts up to −1.
    double weight = 1;
    double cost = 1;
    std::uint64_t group = 0;  ///< A graph::Group.
  };

  /// Each row has `width` labels. `given` items stand before the file.
  explicit ListShare(std::size_t width, std::int64_t given = 0) : width_(width), given_(given) {}

  void add_label(std::string_view label) { label_ends_.push_back(text_.append(label).size()); }
  /// Gives the last row these. Either may be empty.
  void add_group_and_name(std::string_view group, std::string_view name);
  [[nodiscard]] bool has_names() const { return !names_.empty(); }
  [[nodiscard]] std::string name(std::size_t row) const {
    return row < names_.size() ? names_[row] : std::string();
  }
  [[nodiscard]] std::size_t width() const { return width_; }
  [[nodiscard]] std::size_t label_bytes() const { return text_.size(); }
  /// Those of the rows from `begin` up to `end`.
  [[nodiscard]] std::vector<std::string> labels(std::size_t begin, std::size_t end) const;
  /// Starts a message about a row, as in "leaders.txt, line 3: ". It may be empty.
  [[nodiscard]] std::string place(std::int64_t line) const;

  /// Collective. Throws the first of all ranks' faults, if there is one.
  void fail_at_first(const parallel::Comm& comm, const std::optional<ListFault>& mine) const;

  std::string file;  ///< What messages call it, and each of its rows.
  std::string noun = "line";
  std::vector<Row> rows;
  std::int64_t priced_rows = 0;
  std::int64_t rows_with_gains = 0;  ///< Of nodes. The gain is the row's weight.
  /// This rank's first line that could not be read. It waits, since a row above it may turn out to
  /// name no node.
  std::optional<ListFault> fault;

 private:
  std::size_t width_;
  std::int64_t given_;
  std::string text_;
  std::vector<std::size_t> label_ends_;
  std::vector<std::string> names_;  // Up to the last row that has one.
};

/// `place` is ListShare's.
struct ListedLabel {
  std::string label;
  std::string place;
};

struct ListedEdge {
  std::string source;
  std::string target;
  double weight = 1;
  std::string place;
  std::string name{};
};

// Collective. The whole list in its order, on every rank. They throw its first fault.
std::vector<ListedLabel> gather_labels(const parallel::Comm& comm, const ListShare& list);
std::vector<ListedEdge> gather_edges(const parallel::Comm& comm, const ListShare& list);

}  // namespace groundwire::io

// What the columns of a table of edges hold: the ends, the weights, and which rows are two-way.
#pragma once

#include "io/table/table.hpp"

namespace groundwire::io {

/// A table of edges is known by the usual names, or by those that are `wanted`.
TableKind kind_of_edges(std::vector<std::string> wanted);

/// The columns with the usual names, or the only two, or without a header the first two unless
/// words follow. Nothing if that leaves a doubt.
std::optional<Ends> find_ends(const Table& table);

/// The columns that --columns names, or else those of find_ends. If they are in doubt, the table
/// gets the question, and these are the two that have most labels in common.
Ends ask_of_ends(Table& table, const ReadOptions& options);

/// Throws if a table without the usual names is more likely something else than an edge in each
/// row.
void refuse_other_tables(const Table& table, std::string_view way_round);

/// A column such as `directed`, `is_bidirectional` or Gephi's `Type`.
struct WayColumn {
  explicit WayColumn(const Table& table);

  /// Nothing if the cell is empty. Throws a LineFault if it says something else.
  [[nodiscard]] std::optional<bool> is_two_way(const TableRow& row) const;

  Column column;
  bool flags_arcs = false;  ///< Whether true means one way.
};

/// The weights of a network's table, and the numbers that could be meant if it declares none.
class WeightColumn {
 public:
  /// `konect` is the word in the first comment of such a file.
  WeightColumn(const Table& table, const Ends& ends, const ReadOptions& options,
               const std::optional<std::string>& konect);

  [[nodiscard]] Column column() const { return column_; }
  /// The row's weight, or nothing.
  std::string_view take(const TableRow& row);
  void forget() { watched_.assign(watched_.size(), {}); }
  /// Collective, after all the table's `rows`.
  void ask(std::int64_t rows, Questions& questions) const;

 private:
  struct Cells {
    NumberColumn range{};
    std::int64_t numbers = 0;
    std::int64_t words = 0;
  };

  void choose_only_numbers();

  const Table& table_;
  const ReadOptions& options_;
  Column column_;
  std::vector<std::size_t> others_;
  std::vector<Cells> watched_;  // For each of the others.
};

}  // namespace groundwire::io

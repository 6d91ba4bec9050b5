#pragma once

#include "io/table/lists.hpp"
#include "io/table/table.hpp"

namespace groundwire::io {

/// The table of a list, as it goes into this rank's share. All that is not about one row is
/// collective.
class ListTable {
 public:
  /// From the frame if there is one, and else from the file.
  ListTable(ListReader& reader, const std::string& path, const detail::Frame* frame,
            const TableKind& kind, ListShare& list);

  /// The column of nodes: by its name, or else the only one that is not `taken`.
  [[nodiscard]] std::size_t find_nodes(std::initializer_list<Column> taken) const;
  /// Visits the rows that are on. A fault waits in the list, as an earlier row may name no node.
  void read(const Table::Visit& visit);
  /// Adds the present row. Coordinates stand in the places of the weight and the cost.
  void add(std::initializer_list<std::string_view> labels, double weight,
           std::optional<double> cost);
  /// Gives that row these. Either may be empty.
  void add_group_and_name(std::string_view group, std::string_view name);
  void count_gain() { ++list_.rows_with_gains; }

 private:
  ListReader& reader_;
  ListShare& list_;
  std::optional<InputFile> input_;
  std::optional<TextFile> file_;
  std::vector<int> pieces_;  // Of each row, whose line counts within it at first.

 public:
  Table table;
};

/// Whether a row has one of the names of a column of nodes.
bool names_nodes(Names names);

}  // namespace groundwire::io

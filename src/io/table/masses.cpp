// The list of masses: node,mass.
#include <algorithm>
#include <cmath>

#include "io/table/keyed_rows.hpp"
#include "io/table/list_table.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kMassNames = "mass masses";

std::string find_mass_fault(std::string_view node, double mass) {
  if (is_a_mass(mass)) return {};
  return fmt::format("the mass of {} is {}; it must be 0, or between 1e-30 and 1e30", excerpt(node),
                     mass);
}

Naming naming_of_masses(Names names) {
  if (names.size() < 2 || std::ranges::any_of(names, is_integer)) return Naming::none;
  return find_named(names, kMassNames) || names_nodes(names) ? Naming::sure : Naming::none;
}

// Under another name, such as rating or inertia, it must be the only column beside the nodes.
void read_mass_table(ListTable& list) {
  Table& table = list.table;
  Column column = table.only(find_named(table.names, kMassNames));
  const bool has_one_column = table.has_row_names && table.columns() == 2;
  const std::size_t node = has_one_column ? 0 : list.find_nodes({column});
  table.set_labels({node});
  if (!column) {
    std::vector<std::size_t> others;
    for (std::size_t other = table.first_column(); other < table.columns(); ++other) {
      if (other != node && other != table.status_column && !table.is_unfilled(other))
        others.push_back(other);
    }
    if (others.size() != 1)
      table.refuse("it is not clear which column holds the masses", "give it the header node,mass");
    column = others.front();
  }
  list.read([&](const TableRow& row) {
    if (row[column].empty())
      throw LineFault("expected node,mass, but the mass is missing; give one, or remove the row");
    const double mass = parse_weight(row[column], "mass", table.style);
    if (const std::string fault = find_mass_fault(row[node], mass); !fault.empty())
      throw LineFault("{}", fault);
    list.add({row[node]}, mass, std::nullopt);
  });
}

// This rank's first row that names no node.
std::optional<ListFault> find_stranger(const graph::Network& network, const ListShare& list,
                                       const KeyedRows& keyed) {
  const graph::Graph& graph = network.graph;
  const graph::Directory<char> nodes(graph.comm(), graph.owned(), [&](LocalIndex node) {
    return graph::Directory<char>::Entry{graph.keys()[node], 0};
  });
  const std::vector<std::optional<char>> found = nodes.find(keyed.keys);
  std::size_t row = 0;
  while (row < keyed.rows.size() && keyed.rows[row] == row && found[row]) ++row;
  if (row == list.rows.size()) return std::nullopt;
  return ListFault{list.rows[row].line, excerpt(keyed.labels[row]) + " is no node of the network",
                   ErrorKind::usage};
}

}  // namespace

// Products of masses and weights must stay far from overflow, even in single precision.
bool is_a_mass(double mass) { return mass == 0 || (mass >= 1e-30 && mass <= 1e30); }

graph::Directory<double> ListReader::read_masses(const GivenMasses& given, bool has_default,
                                                 const graph::Network& network) {
  const std::int64_t count = std::ssize(given.list);
  ListShare list(1, count);
  for (std::int64_t i = 0; i < count; ++i) {
    const auto& [node, mass] = given.list[i];
    if (const std::string fault = find_mass_fault(node, mass); !fault.empty())
      throw Error(ErrorKind::usage, fault);
    if (i % comm.size() != comm.rank()) continue;
    list.rows.push_back({i - count, mass});
    list.add_label(node);
  }
  if (!given.file.empty() || given.frame) {
    ListTable table(*this, given.file, given.frame.get(), {naming_of_masses, 2}, list);
    read_mass_table(table);
  }
  const KeyedRows keyed(network, list);
  std::vector<double> masses;
  masses.reserve(keyed.rows.size());
  for (const std::size_t row : keyed.rows) masses.push_back(list.rows[row].weight);
  graph::Directory<double> directory =
      keyed.index(comm, list, masses, "a mass twice; list it once, with their sum");

  std::optional<ListFault> stranger = first_fault(comm, find_stranger(network, list, keyed));
  if (stranger && has_default) {
    // A follower whose label is misspelt would get the default without a word.
    stranger->text += "; spell it as the network does, or remove the row";
    list.fail_at_first(comm, stranger);
  } else if (stranger) {
    notes.push_back(list.place(stranger->line) + stranger->text +
                    ", so such masses are passed over");
  }
  return directory;
}

}  // namespace groundwire::io

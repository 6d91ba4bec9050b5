#include "io/table/lists.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "io/entries.hpp"
#include "io/table/edge_columns.hpp"
#include "io/table/list_table.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kCostNames = "cost costs price prices";
constexpr std::string_view kGainNames = "gain gains pinninggain";

// The column that --list-weight or --cost names. Only one of a run's lists need have it.
Column find_chosen(const Table& table, const std::string& name, ListReader& reader) {
  const Column column = table.find(name);
  if (column) std::erase(reader.unused_names, name);
  return column;
}

Column find_costs(const Table& table, Costs costs, std::size_t place, ListReader& reader) {
  if (const Column chosen = find_chosen(table, reader.cost, reader)) return chosen;
  if (reader.cost == "none") return std::nullopt;
  const Column column =
      table.names.empty() ? place : table.only(find_named(table.names, kCostNames));
  if (column && column < table.columns() && costs == Costs::noted) {
    reader.notes.push_back(
        fmt::format("the costs in {} count only with --budget or --target", table.name()));
  }
  return column < table.columns() ? column : std::nullopt;
}

std::optional<double> read_cost(const Table& table, const TableRow& row, Column column,
                                Costs costs) {
  if (!column || costs < Costs::read) return std::nullopt;
  if (!row[column].empty()) return parse_weight(row[column], "cost", table.style);
  if (costs == Costs::needed) throw LineFault("the cost is missing; give each row one");
  return std::nullopt;
}

// The columns `group` and `name`, unless they hold the labels. Only candidates have groups.
struct TextColumns {
  TextColumns(const Table& table, Costs costs, std::initializer_list<Column> labels) {
    const auto find = [&](std::string_view wanted) {
      const Column column = table.only(find_named(table.names, wanted));
      return std::ranges::count(labels, column) == 0 ? column : std::nullopt;
    };
    if (costs != Costs::ignored) group = find("group");
    name = find("name");
  }

  // Other programs write such words for an empty cell. As a group, they would rule out most plans.
  [[nodiscard]] std::string_view group_of(const TableRow& row) const {
    if (is_one_of(to_lower(row[group]), "na n/a #n/a nan null none -")) {
      throw LineFault("the group {} may mean none; leave the cell empty, or rename the group",
                      excerpt(row[group]));
    }
    return row[group];
  }

  Column group;
  Column name;
};

// Asks which column holds the weights or the costs, if any has numbers that are not `taken`.
// Returns the column of the first answer, which the message gives as its example.
Column ask_of_column(Table& table, std::string_view flag, std::string_view noun,
                     std::string_view without, std::initializer_list<Column> taken,
                     Column spoken_for = {}) {
  const auto is_meant = [&](std::size_t column) {
    const std::string name = plain_name(table.name_of(column));
    return name.find(noun) != std::string::npos || (noun == "cost" && name.starts_with("capex"));
  };
  std::vector<std::size_t> columns = table.other_columns();
  std::stable_partition(columns.begin(), columns.end(), is_meant);
  Question question;
  std::vector<std::string> shown;
  Column first;
  for (const std::size_t column : columns) {
    const auto has_amount = [&](const SampleRow& row) {
      return to_amount(row[column]).has_value();
    };
    const bool has_numbers =
        table.shape.is_numeric(column) ||
        2 * std::ranges::count_if(table.body, has_amount) > std::ssize(table.body);
    if ((!has_numbers && !is_meant(column)) || table.is_unfilled(column) ||
        std::ranges::count(taken, column) > 0 ||
        is_one_of(plain_name(table.name_of(column)), "group name") || shown.size() == 8)
      continue;
    if (!first) first = column;
    const NumberColumn named = table.describe(column);
    shown.push_back(fmt::format("{} ({})", named.shown, std::string(table.body[0][column])));
    question.answers.push_back(
        {as_option(flag, named.option), fmt::format("{} holds the {}s", named.shown, noun)});
  }
  if (!first) return first;
  question.answers.push_back({as_option(flag, "none"), std::string(without)});
  // The example must not take one column for both the costs and the weights.
  if (first == spoken_for) std::swap(question.answers[0], question.answers[1]);
  question.text = fmt::format("{}: the list has numbers, but none is called {}: {}", table.name(),
                              noun, fmt::join(shown, ", "));
  table.questions.push_back(std::move(question));
  return first;
}

// A table of all nodes may mark those that are meant, but we cannot tell for which list.
void refuse_marked_rows(const Table& table) {
  const Column marks =
      find_named(table.names, "grounded isgrounded leader isleader candidate iscandidate");
  const auto is_flag = [&](const SampleRow& row) {
    return row[*marks].empty() || to_flag(row[*marks]);
  };
  const auto is_marked = [&](const SampleRow& row) { return to_flag(row[*marks]) == true; };
  if (marks && table.names.size() > table.first_column() + 1 &&
      std::ranges::all_of(table.body, is_flag) && !std::ranges::all_of(table.body, is_marked)) {
    table.refuse(fmt::format("{} marks only some rows", table.describe(*marks).shown),
                 "call it in_service if only those are meant, or else remove it");
  }
}

void read_node_table(ListTable& list, Costs costs, ListReader& reader) {
  Table& table = list.table;
  const Column cost = costs == Costs::ignored
                          ? find_named(table.names, kCostNames)
                          : find_costs(table, costs, table.first_column() + 1, reader);
  Column gain = table.only(find_named(table.names, kGainNames));
  const std::size_t node = list.find_nodes({cost, gain, find_named(table.names, "group")});
  if (gain && costs == Costs::ignored) {
    reader.notes.push_back(
        fmt::format("the gains in {} count only in a list of candidates", table.name()));
  }
  if (costs == Costs::ignored || gain == cost) gain.reset();
  const TextColumns texts(table, costs, {node});
  refuse_marked_rows(table);
  table.set_labels({node});
  if (!cost && costs == Costs::needed && reader.cost != "none")
    ask_of_column(table, "--cost", "cost", "each costs 1", {gain});
  list.read([&](const TableRow& row) {
    if (gain && row[gain].empty()) throw LineFault("the gain is missing; give each row one");
    const std::string_view group = texts.group_of(row);
    list.add({row[node]}, gain ? parse_weight(row[gain], "gain", table.style) : 1,
             read_cost(table, row, cost, costs));
    list.add_group_and_name(group, row[texts.name]);
    if (gain) list.count_gain();
  });
}

// A list's weights are strengths, or in the units of the network's.
struct ListWeights {
  Column column{};
  bool has_networks_units = false;
  bool inverts = false;
  Column tap{};  // A transformer's ratio, by which its reactance is multiplied.
};

ListWeights find_weights(const Table& table, ListReader& reader) {
  const bool is_a_case = reader.origin.generators.has_value();
  const std::string& networks = reader.origin.weight_name;
  Column column = find_chosen(table, reader.list_weight, reader);
  const bool is_chosen = column.has_value();
  if (!column && reader.list_weight == "none") return {};
  if (!column && table.names.empty()) return {table.find(std::to_string(table.first_column() + 3))};
  // One called weight is always a strength, since --output writes that.
  if (!column) column = table.only(find_column(table.names, {}, Match::other_case));
  if (match_weight(table.name_of(column)) >= Match::other_case) return {column};
  if (!column && is_a_case && uses_weights(reader.options))
    column = find_named(table.names, "x brx");
  if (is_a_case && is_one_of(plain_name(table.name_of(column)), "x brx"))
    return {column, true, true, find_named(table.names, "tap ratio")};
  if (!column && !networks.empty() && !is_one_of(plain_name(networks), kCostNames))
    column = find_column(table.names, networks);
  if (column || is_chosen) return {column, true, reader.options.invert_weights};
  column = find_column(table.names, {}, Match::synonym);
  return {column && table.shape.is_numeric(*column) ? column : std::nullopt};
}

double read_weight(const Table& table, const TableRow& row, const ListWeights& weights,
                   double default_weight, const ReadOptions& options) {
  if (row[weights.column].empty()) {
    if (weights.has_networks_units) throw LineFault("the weight is missing; give each row one");
    return default_weight;
  }
  double weight = parse_weight(row[weights.column], "weight", table.style);
  const double tap =
      row[weights.tap].empty() ? 0 : parse_weight(row[weights.tap], "tap", table.style);
  if (tap != 0) weight *= tap;
  if (options.absolute_weights) weight = std::abs(weight);
  return weights.has_networks_units ? to_strength(weight, weights.inverts) : weight;
}

Ends find_list_ends(const Table& table, Names networks) {
  if (table.body.empty() && table.top.empty() && table.header.empty() && table.is_file()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty, or all comments; write source,target in its first line and one "
         "edge in each other, or say --no-comments",
         table.name());
  }
  if (networks.size() == 2) {
    const Column source = find_column(table.names, networks[0]);
    const Column target = find_column(table.names, networks[1]);
    if (source && target && source != target) return {*source, *target};
  }
  constexpr std::string_view kAdvice = "give it a header that calls the ends source and target";
  if (table.body.size() < 3 || table.columns() > 4) refuse_other_tables(table, kAdvice);
  if (const std::optional<Ends> ends = find_ends(table)) return *ends;
  table.refuse("it is not clear which columns are the ends of the edges", kAdvice);
}

void read_edge_table(ListTable& list, std::optional<double> default_weight, Costs costs,
                     ListReader& reader) {
  Table& table = list.table;
  const Ends ends = find_list_ends(table, reader.origin.end_names);
  table.set_labels({ends.source, ends.target});
  const ListWeights weights = default_weight ? find_weights(table, reader) : ListWeights();
  const Column cost = find_costs(table, costs, table.first_column() + 3, reader);
  const WayColumn ways(table);
  const TextColumns texts(table, costs, {ends.source, ends.target});
  Column likely_cost;
  if (!cost && costs == Costs::needed && reader.cost != "none")
    likely_cost = ask_of_column(table, "--cost", "cost", "each costs 1",
                                {weights.column, weights.tap, ways.column});
  if (!weights.column && default_weight && reader.list_weight != "none" &&
      uses_weights(reader.options)) {
    ask_of_column(table, "--list-weight", "weight", "each has the weight of --edge-weight",
                  {cost, ways.column}, likely_cost);
  }
  if (weights.column && (weights.inverts || reader.options.invert_weights)) {
    table.notes.push_back(fmt::format(
        "{} {} of {}", weights.inverts ? "inverted" : "took as strengths, and did not invert,",
        table.describe(*weights.column).shown, table.name()));
  }
  list.read([&](const TableRow& row) {
    if (reader.options.directed && ways.is_two_way(row) == true)
      throw LineFault("the row is two-way, but a list has one arc in each row; list both arcs");
    const double weight =
        read_weight(table, row, weights, default_weight.value_or(1), reader.options);
    const std::string_view group = texts.group_of(row);
    list.add({row[ends.source], row[ends.target]}, weight, read_cost(table, row, cost, costs));
    list.add_group_and_name(group, row[texts.name]);
  });
}

TableKind kind_of_nodes(const std::string& cost, Costs costs) {
  const auto naming = [cost](Names names) {
    if (std::ranges::any_of(names, is_integer)) return Naming::none;
    const bool has_terms = find_named(names, kCostNames) || find_named(names, kGainNames) ||
                           (!cost.empty() && find_column(names, cost));
    if (names.size() > 1) return names_nodes(names) || has_terms ? Naming::sure : Naming::none;
    if (find_named(names, "node nodes nodeid bus id ids label labels")) return Naming::sure;
    // R calls the column of a vector x.
    return names_nodes(names) || find_named(names, "x") ? Naming::possible : Naming::none;
  };
  return {naming, 1, costs != Costs::ignored};
}

}  // namespace

// Apostrophes before it do not count, so that a label which has some of its own reads back too.
// Nor do blanks and line breaks, which spreadsheets may drop.
bool is_like_a_formula(std::string_view label) {
  label.remove_prefix(std::min(label.find_first_not_of("' \n"), label.size()));
  const bool is_number =
      to_real(label) && label.find_first_not_of("+-.0123456789eE") == std::string_view::npos;
  return label.find_first_of("=+-@\t\r") == 0 && !is_number;
}

std::vector<std::string> split_label_list(std::string_view list) {
  try {
    FieldSplitter splitter(',');
    const Fields fields = splitter.split(list);
    return {fields.begin(), fields.end()};
  } catch (const LineFault& fault) {
    fail(ErrorKind::usage, "in the list of labels, {}", fault.what());
  }
}

ListShare ListReader::read_nodes(const GivenNodes& given, Costs costs) {
  const std::int64_t count = std::ssize(given.labels);
  for (const auto& [noun, size] :
       {std::pair("costs", given.costs.size()), std::pair("gains", given.gains.size()),
        std::pair("groups", given.groups.size()), std::pair("names", given.names.size())}) {
    if (size == 0 || size == given.labels.size()) continue;
    fail(ErrorKind::usage, "there are {} {} for {} candidates; give one for each label, or none",
         size, noun, count);
  }
  if (!given.costs.empty() && costs == Costs::noted)
    notes.emplace_back("the costs of the candidates count only with a budget or a target");
  const bool is_priced = !given.costs.empty() && costs >= Costs::read;
  ListShare list(1, count);
  for (std::int64_t i = comm.rank(); i < count; i += comm.size()) {
    list.rows.push_back(
        {i - count, given.gains.empty() ? 1 : given.gains[i], is_priced ? given.costs[i] : 1});
    list.rows_with_gains += given.gains.empty() ? 0 : 1;
    list.add_group_and_name(given.groups.empty() ? "" : given.groups[i],
                            given.names.empty() ? "" : given.names[i]);
    list.priced_rows += is_priced ? 1 : 0;
    list.add_label(given.labels[i]);
  }
  if (given.file.empty() && !given.frame) return list;
  ListTable table(*this, given.file, given.frame.get(), kind_of_nodes(cost, costs), list);
  read_node_table(table, costs, *this);
  if (comm.sum(std::ssize(list.rows)) == count && !comm.any(list.fault.has_value()))
    fail(ErrorKind::input_output, "{}: it names no node; give one label in each row", list.file);
  return list;
}

ListShare ListReader::read_edges(const GivenEdges& given, std::optional<double> default_weight,
                                 Costs costs) {
  const std::int64_t count = std::ssize(given.list);
  ListShare list(2, count);
  for (std::int64_t i = comm.rank(); i < count; i += comm.size()) {
    const GivenEdges::Item& edge = given.list[i];
    list.rows.push_back(
        {i - count, edge.weight.value_or(default_weight.value_or(1)), edge.cost.value_or(1)});
    list.priced_rows += edge.cost ? 1 : 0;
    list.add_group_and_name(edge.group, edge.name);
    list.add_label(edge.source);
    list.add_label(edge.target);
  }
  if (given.file.empty() && !given.frame) return list;
  ListTable table(*this, given.file, given.frame.get(), kind_of_edges(origin.end_names), list);
  read_edge_table(table, default_weight, costs, *this);
  return list;
}

}  // namespace groundwire::io

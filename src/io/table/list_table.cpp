#include "io/table/list_table.hpp"

#include <algorithm>

namespace groundwire::io {
namespace {

// A generator has a name and an id of its own, and the node is its bus.
constexpr std::string_view kNodeNames =
    "node nodes nodeid nodenumber vertex vertices bus buses busid busi busnumber busno genbus";
constexpr std::string_view kRowNames = "id ids label labels";
// Alone above words, one of these could well be a label.
constexpr std::string_view kRoleNames =
    "grounded candidate candidates leader leaders follower followers name names";

// Such as bus_name and from_node, but not bus_type.
bool may_name_nodes(const std::string& name) {
  const std::string plain = plain_name(name);
  return plain.ends_with("bus") || plain.ends_with("node") ||
         is_one_of(plain, "busname nodename bus0 bus1");
}

Column find_by_other_names(const Table& table, std::initializer_list<Column> taken) {
  if (const Column named = find_named(table.names, kRowNames)) return named;
  std::vector<std::size_t> free;
  for (std::size_t column = table.first_column(); column < table.names.size(); ++column) {
    if (std::ranges::count(taken, column) == 0 && column != table.status_column &&
        !table.is_unfilled(column))
      free.push_back(column);
  }
  // Beside row names, which may be the nodes, numbers are more likely a load or a serial number.
  const auto is_doubtful = [&](std::size_t column) {
    return table.has_row_names && table.shape.is_numeric(column);
  };
  if (free.empty() && table.has_row_names) return 0;
  if (free.size() == 1 && (free[0] == table.first_column() || !is_doubtful(free[0])))
    return free[0];
  std::erase_if(free, [&](std::size_t column) { return !names_an_id(table.names[column]); });
  if (free.size() == 1) return free[0];
  const Column role = find_named(table.names, kRoleNames);
  return role && !is_doubtful(*role) ? role : std::nullopt;
}

std::string_view unguarded(const Table& table, std::string_view cell) {
  const bool is_guarded = table.is_file() && cell.starts_with('\'') && is_like_a_formula(cell);
  return cell.substr(is_guarded ? 1 : 0);
}

}  // namespace

bool names_nodes(Names names) {
  return find_named(names, kNodeNames) || find_named(names, kRowNames) ||
         find_named(names, kRoleNames);
}

ListTable::ListTable(ListReader& reader, const std::string& path, const detail::Frame* frame,
                     const TableKind& kind, ListShare& list)
    : reader_(reader),
      list_(list),
      table(frame != nullptr
                ? Table(reader.comm, *frame, /*is_whole=*/true)
                : Table(file_.emplace(input_.emplace(reader.comm, path, reader.options.encoding,
                                                     InputFile::Use::list),
                                      comment_marks(reader.options)),
                        kind, {.comments = reader.options.comments})) {
  list.file = table.name();
  if (frame != nullptr) list.noun = "row";
  // --header is the network's, so a list has to say it itself.
  for (const Question& question : table.questions) {
    if (question.answers.front().options != "--header") continue;
    fail(ErrorKind::input_output, "{}; start the file with a header such as {}, and titles with #",
         question.text, list.width() == 2 ? "source,target" : "node");
  }
}

std::size_t ListTable::find_nodes(std::initializer_list<Column> taken) const {
  if (table.names.empty()) return table.first_column();
  Column named = node_labels_of(reader_.options) == NodeLabels::name
                     ? find_named(table.names, "label name")
                     : Column();
  if (named || (named = find_named(table.names, kNodeNames))) return *table.only(named);
  const Column column = find_by_other_names(table, taken);
  // An id beside a bus_name may be the bus's own, or that of a generator at the bus.
  const auto is_a_rival = [&](const std::string& name) {
    return name != table.name_of(column) && may_name_nodes(name);
  };
  if (!column || std::ranges::any_of(table.names, is_a_rival))
    table.refuse("it is not clear which column holds the nodes", "call it node");
  return *column;
}

void ListTable::read(const Table::Visit& visit) {
  std::optional<Remark> fault;
  const auto visit_until_fault = [&](const TableRow& row) {
    try {
      if (row.is_on && !fault) visit(row);
    } catch (const LineFault& cause) {
      table.source().remark(fault, cause.what());
    }
  };
  table.read(visit_until_fault, {}, [](std::string_view /*line*/) { return false; });
  const std::vector<std::int64_t> lines_before = table.lines_before_pieces();
  const auto rows = std::span(list_.rows).last(pieces_.size());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i].line += lines_before[pieces_[i]];
  if (fault) list_.fault = {lines_before[fault->place.piece] + fault->place.item, fault->text};
  std::ranges::move(table.notes, std::back_inserter(reader_.notes));
  std::ranges::move(table.questions, std::back_inserter(reader_.origin.questions));
}

void ListTable::add(std::initializer_list<std::string_view> labels, double weight,
                    std::optional<double> cost) {
  const Place place = table.source().here();
  list_.rows.push_back({place.item, weight, cost.value_or(1)});
  list_.priced_rows += cost ? 1 : 0;
  pieces_.push_back(static_cast<int>(place.piece));
  for (const std::string_view label : labels) list_.add_label(unguarded(table, label));
}

void ListTable::add_group_and_name(std::string_view group, std::string_view name) {
  list_.add_group_and_name(group, unguarded(table, name));
}

}  // namespace groundwire::io

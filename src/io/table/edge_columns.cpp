#include "io/table/edge_columns.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <set>

#include "io/entries.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

constexpr std::string_view kGephisTypes = "directed undirected mutual";
// Each costs a few messages between the ranks.
constexpr std::size_t kMostWatchedColumns = 1000;

// Without a header, a word after the labels may be a third label, or the rest of the second.
const SampleRow* find_doubtful_row(const Table& table) {
  const std::size_t third = table.first_column() + 2;
  const auto has_word = [&](const SampleRow& row) {
    const bool are_numbers = to_weight(row[third - 2]) && to_weight(row[third - 1]);
    return !are_numbers && has_content(row[third], table.syntax.has_comments) &&
           !to_weight(row[third]) && !table.shape.is_numeric(third);
  };
  const auto has_row_name = [&](const SampleRow& row) {
    return row.fields.size() > 2 &&
           row.line.starts_with(fmt::format("\"{}\"", &row - table.body.data() + 1));
  };
  if (table.body.size() > 1 && !table.has_row_names &&
      std::ranges::all_of(table.body, has_row_name))
    return table.body.data();
  const auto found = std::ranges::find_if(table.body, has_word);
  return found == table.body.end() ? nullptr : &*found;
}

Ends find_likeliest_ends(const Table& table) {
  constexpr std::size_t kMostColumnsTried = 20;
  std::vector<std::set<std::string_view>> labels(std::min(table.columns(), kMostColumnsTried));
  for (const SampleRow& row : table.body) {
    for (std::size_t column = 0; column < labels.size(); ++column)
      labels[column].insert(row[column]);
  }
  Ends best{table.first_column(), table.first_column() + 1};
  std::ptrdiff_t most = 0;
  for (std::size_t source = table.first_column(); source < labels.size(); ++source) {
    for (std::size_t target = source + 1; target < labels.size(); ++target) {
      const auto common = std::ranges::count_if(labels[source], [&](std::string_view label) {
        return !label.empty() && labels[target].contains(label);
      });
      if (common > most) best = {source, target};
      most = std::max(most, common);
    }
  }
  return best;
}

// Words above words are a header only if we know them, or are told.
bool may_have_unknown_header(const Table& table, const ReadOptions& options) {
  return table.is_file() && !options.header && table.top.empty() && table.body.size() > 1 &&
         table.body[0].fields.size() > 2 && !recurs(table.body[0], table.body) &&
         std::ranges::none_of(table.body[0].fields, [](const std::string& field) {
           return to_weight(field).has_value();
         });
}

Ends find_wanted_ends(Table& table, const ReadOptions& options) {
  const std::vector<std::string>& wanted = options.columns;
  // Numbers can count a column of row names that the header leaves out.
  if (is_integer(wanted[0]) && table.width > 0 && table.width + 1 == table.shape.least_fields) {
    ++table.width;
    table.names.emplace(table.names.begin());
    table.has_row_names = true;
  }
  const Column source = table.find(wanted[0]);
  const Column target = table.find(wanted.size() > 1 ? wanted[1] : "");
  if (!source || !target || source == target || wanted.size() > 3 || !table.find(wanted.back())) {
    table.refuse("--columns needs two different columns and perhaps a third for the weight",
                 "give their names, or their numbers from 1", ErrorKind::usage);
  }
  if (may_have_unknown_header(table, options))
    table.questions.push_back(question_on_header(table.name(), table.body[0], "could be a header"));
  return {*source, *target};
}

}  // namespace

TableKind kind_of_edges(std::vector<std::string> wanted) {
  std::erase_if(wanted, is_integer);
  return {[wanted](Names names) {
    const auto is_there = [&](const std::string& name) {
      return find_column(names, name).has_value();
    };
    if (!wanted.empty() && std::ranges::all_of(wanted, is_there)) return Naming::sure;
    const std::optional<Ends> ends = find_usual_ends(names);
    // R makes up these names for two columns that have none.
    const bool are_rs = names.size() == 2 && is_one_of(names[0] + names[1], "V1V2 X1X2 Var1Var2");
    if (!ends) return are_rs ? Naming::possible : Naming::none;
    return ends->is_sure ? Naming::sure : Naming::possible;
  }};
}

std::optional<Ends> find_ends(const Table& table) {
  if (const std::optional<Ends> usual = find_usual_ends(table.names)) {
    // Before source and target, another pair may be the ends, or the times from and to.
    const Column source = find_named(table.names, "source");
    const bool has_rival = source && source != usual->source && find_named(table.names, "target");
    return has_rival ? std::nullopt : usual;
  }
  const std::size_t first = table.first_column();
  if (table.names.size() == first + 2 && find_column(table.names, {}))
    table.refuse("the header has only one column of nodes", "add the other");
  const bool is_clear =
      table.names.empty() ? find_doubtful_row(table) == nullptr : table.names.size() <= first + 2;
  return is_clear ? std::optional(Ends{first, first + 1}) : std::nullopt;
}

Ends ask_of_ends(Table& table, const ReadOptions& options) {
  if (!options.columns.empty()) return find_wanted_ends(table, options);
  if (const std::optional<Ends> ends = find_ends(table)) return *ends;
  const Ends likeliest = find_likeliest_ends(table);
  const auto answer = [&](std::string_view source, std::string_view target, std::string_view more) {
    return as_option("--columns", std::string(source) + ',' + std::string(target)).append(more);
  };
  const auto [source, target] =
      std::pair(table.describe(likeliest.source), table.describe(likeliest.target));
  Question question{Question::Topic::rows};
  const bool may_have_header = may_have_unknown_header(table, options);
  if (may_have_header) {
    const SampleRow& first = table.body[0];
    question.answers.push_back({answer(first[likeliest.source], first[likeliest.target], ""),
                                "the first row is a header, and these are the ends"});
  }
  question.answers.push_back(
      {answer(source.option, target.option, may_have_header ? " --no-header" : ""),
       may_have_header ? "it is an edge" : "these, or any other two, are the ends"});
  if (table.is_file() && is_square(table.body.size(), table.columns() - 1))
    question.answers.push_back({"--format matrix", "it is an adjacency matrix with labels"});
  const SampleRow* const row = table.names.empty() ? find_doubtful_row(table) : nullptr;
  question.text = fmt::format(
      "{}: it is not clear which columns are the ends of the edges: {:.300}{}",
      row != nullptr && table.is_file() ? fmt::format("{}, line {}", table.name(), row->number)
                                        : table.name(),
      to_utf8(fmt::to_string(fmt::join(row != nullptr ? row->fields : table.names, " | "))),
      table.is_file() && table.syntax.is_by_blanks() ? " (a label with blanks needs quotes)" : "");
  table.questions.push_back(std::move(question));
  // The other questions are those that the first answer leaves.
  if (may_have_header) table.top.push_back(table.body[0]);
  return likeliest;
}

WayColumn::WayColumn(const Table& table) {
  for (const std::string_view name : {"directed", "isdirected", "isbidirectional", "type"}) {
    column = find_named(table.names, name);
    flags_arcs = name.ends_with("directed");
    // Most columns called type say what kind of thing an edge is.
    const auto says_the_way = [&](const SampleRow& row) {
      return name != "type" || is_one_of(to_lower(row[*column]), kGephisTypes);
    };
    if (column && std::ranges::any_of(table.body, says_the_way)) return;
  }
  column.reset();
}

std::optional<bool> WayColumn::is_two_way(const TableRow& row) const {
  if (row[column].empty()) return std::nullopt;
  if (const std::optional<bool> flag = to_flag(row[column])) return *flag != flags_arcs;
  if (const auto type = place_among(to_lower(row[column]), kGephisTypes)) return *type > 0;
  throw LineFault(
      "{} does not say whether the edge is directed; write true or false, or Directed or "
      "Undirected",
      excerpt(row[column]));
}

WeightColumn::WeightColumn(const Table& table, const Ends& ends, const ReadOptions& options,
                           const std::optional<std::string>& konect)
    : table_(table), options_(options) {
  if (options.columns.size() == 3) column_ = table.find(options.columns[2]);
  if (!options.weight.empty()) {
    const Column named = table.find(options.weight);
    if (!named || named != column_.value_or(*named)) {
      table.refuse(fmt::format("--weight names {}, which is no column, or not that of --columns",
                               excerpt(options.weight)),
                   "give its name, or its number from 1", ErrorKind::usage);
    }
    column_ = named;
  }
  if (column_ == ends.source || column_ == ends.target)
    table.refuse("the weights cannot be an end of the edges", "name all three with --columns",
                 ErrorKind::usage);
  if (column_) return;
  if (konect) {
    if (!is_one_of(*konect, "unweighted dynamic")) column_ = 2;
    return;
  }
  column_ = find_column(table.names, {}, Match::synonym);
  const bool is_a_word = column_ && match_weight(table.names[*column_]) == Match::synonym &&
                         !table.shape.is_numeric(*column_);
  if (is_a_word || column_ == ends.source || column_ == ends.target) column_.reset();
  if (options.unweighted || (table.only(column_) && !table.is_unfilled(*column_))) return;

  others_ = table.other_columns();
  std::erase(others_, WayColumn(table).column.value_or(ends.source));
  // Without a header, a third column may start further down.
  if (table.names.empty() && table.columns() == 2) others_ = {2};
  watched_.resize(others_.size());
  if (asks_for_weights(options)) choose_only_numbers();
}

// Beside a column whose numbers vary, those of equal numbers are passed over.
void WeightColumn::choose_only_numbers() {
  std::vector<std::size_t> numeric;
  std::vector<std::size_t> varying;
  for (const std::size_t column : others_) {
    if (!table_.shape.is_numeric(column) && others_.size() > 1) continue;
    numeric.push_back(column);
    if (std::ranges::any_of(table_.body, [&](const SampleRow& row) {
          return row[column] != table_.body[0][column];
        }))
      varying.push_back(column);
  }
  if (numeric.size() == 1 || varying.size() == 1)
    column_ = (numeric.size() == 1 ? numeric : varying)[0];
}

std::string_view WeightColumn::take(const TableRow& row) {
  for (std::size_t i = 0; i < others_.size(); ++i) {
    const std::string_view cell = row[others_[i]];
    if (cell.empty()) continue;
    const std::optional<double> number = to_amount(cell);
    ++(number ? watched_[i].numbers : watched_[i].words);
    if (number) watched_[i].range.see(*number);
  }
  return row[column_];
}

void WeightColumn::ask(std::int64_t rows, Questions& questions) const {
  const parallel::Comm& comm = table_.comm;
  const bool is_taken = asks_for_weights(options_) && column_;
  std::vector<NumberColumn> open;
  for (std::size_t i = 0; i < others_.size() && i < kMostWatchedColumns; ++i) {
    NumberColumn column = table_.describe(others_[i]);
    const std::int64_t numbers = comm.sum(watched_[i].numbers);
    column.least = comm.min(watched_[i].range.least);
    column.most = comm.max(watched_[i].range.most);
    if (table_.names.empty() && others_.size() == 1) column.option.clear();
    // Equal numbers change nothing, unless they are asked for or some edges lack them.
    const bool matters =
        column.varies() ||
        (!is_taken && (asks_for_weights(options_) || (numbers < rows && column.most != 1)));
    if (2 * numbers >= comm.sum(watched_[i].words) && numbers > 0 && matters)
      open.push_back(std::move(column));
  }
  if (open.size() > (is_taken ? 1 : 0)) ask_of_numbers(table_.name(), open, options_, questions);
}

}  // namespace groundwire::io

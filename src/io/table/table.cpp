#include "io/table/table.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cctype>
#include <cmath>

#include "io/text/encoding.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::io {
namespace {

// NetworkX ends each row with a dictionary, such as {'weight': 0.5}. Takes it off the line.
std::string_view take_dictionary(std::string_view& line, char separator) {
  line = trim(line);
  const std::size_t start = line.ends_with("{}") ? line.size() - 2 : line.find("{'");
  if (!line.ends_with('}') || start == std::string_view::npos || start == 0) return {};
  if (!is_blank(line[start - 1]) && line[start - 1] != separator) return {};
  return std::exchange(line, line.substr(0, start - 1)).substr(start);
}

std::string_view value_in(std::string_view dictionary, const std::string& key) {
  const std::string start = "'" + key + "':";
  const std::size_t place = dictionary.find(start);
  if (place == std::string_view::npos) return "";
  std::string_view value = dictionary.substr(place + start.size());
  value = value.substr(0, value.find_first_of(",})"));
  // NumPy's numbers are written as np.float64(0.5).
  return trim(value.substr(value.find('(') + 1));
}

// The ends and the keys of the rows' dictionaries, or nothing if they have none.
std::vector<std::string> name_attributes(Rows rows, char separator) {
  constexpr std::size_t kMostNames = 100;
  std::vector<std::string> names;
  for (const SampleRow& row : rows) {
    std::string_view line = row.line;
    std::string_view rest = take_dictionary(line, separator);
    if (!rest.empty() && names.empty()) names = {"source", "target"};
    for (std::size_t end = 0; (end = rest.find("':")) != std::string_view::npos;) {
      const std::string_view key = rest.substr(0, end).substr(rest.rfind('\'', end - 1) + 1);
      if (std::ranges::count(names, key) == 0 && names.size() < kMostNames) names.emplace_back(key);
      rest.remove_prefix(end + 1);
    }
  }
  if (names.size() == 2) names.emplace_back("weight");
  return names;
}

std::int64_t count_rows(const detail::Frame& frame) {
  std::optional<std::size_t> rows;
  for (const auto& [name, integers, reals, texts] : frame.columns) {
    const std::size_t cells = std::max({integers.size(), reals.size(), texts.size()});
    if (rows.value_or(cells) != cells) throw LineFault("the columns differ in length");
    rows = cells;
  }
  return static_cast<std::int64_t>(rows.value_or(0));
}

void spell_row(const detail::Frame& frame, std::size_t row, std::vector<std::string>& cells) {
  cells.clear();
  for (const auto& [name, integers, reals, texts] : frame.columns) {
    if (row < integers.size()) {
      cells.push_back(fmt::to_string(integers[row]));
    } else if (row < reals.size()) {
      cells.push_back(std::isnan(reals[row]) ? "" : fmt::to_string(reals[row]));
    } else if (row < texts.size()) {
      cells.emplace_back(frame.has_exact_labels ? texts[row] : unpadded(texts[row]));
    }
  }
}

}  // namespace

std::optional<bool> to_flag(std::string_view cell) {
  const std::string word = to_lower(cell);
  // Spreadsheets save true and false in their user's language.
  if (is_one_of(word, "true 1 1.0 t yes on wahr vrai verdadero verdadeiro vero waar")) return true;
  if (is_one_of(word, "false 0 0.0 f no off falsch faux falso onwaar")) return false;
  return std::nullopt;
}

std::optional<double> to_amount(std::string_view cell) {
  constexpr int kLongestUnit = 4;
  if (const std::optional<double> number = to_weight(cell)) return number;
  for (int letters = 0; letters < kLongestUnit && !cell.empty(); ++letters) {
    if (std::isalpha(static_cast<unsigned char>(cell.back())) != 0) cell.remove_suffix(1);
  }
  return std::ranges::any_of(cell, is_digit) ? to_weight(cell) : std::nullopt;
}

Table::Table(TextFile& file, const TableKind& kind, const ReadOptions& options)
    : TableLayout(find_layout(file.name(), file.head(), kind, options.header,
                              options.comments.value_or(true))),
      comm(file.comm()),
      file_(&file),
      doubts_comments_(!options.comments),
      seeks_weights_(!options.unweighted && options.weight.empty()) {
  if (!is_utf8(header))
    questions.insert(questions.begin(), question_on_encoding(name() + ": " + excerpt(header)));
  if (names.empty() && kind.least_fields == 2) {
    names = name_attributes(body, syntax.separator);
    has_attributes = !names.empty();
  }
  for (SampleRow& row : std::span(body).first(has_attributes ? body.size() : 0)) {
    try {
      const Fields fields = split(row.line);
      row.fields = {fields.begin(), fields.end()};
    } catch (const LineFault&) {
      row.fields.clear();  // The fault is reported when the line is read in earnest.
    }
  }
  look_at_body();
}

Table::Table(const parallel::Comm& ranks, const detail::Frame& frame, bool is_whole)
    : comm(ranks),
      frame_(&frame),
      frame_rows_(std::in_place, frame.name, "row", ErrorKind::input_output),
      is_whole_frame_(is_whole) {
  std::vector<std::string> cells;
  for (const detail::Frame::Column& column : frame.columns)
    cells.emplace_back(unpadded(column.name));
  name_columns(cells, *this);
  const auto share = static_cast<std::int64_t>(kSampleRows) / (is_whole ? 1 : comm.size()) + 1;
  std::vector<std::string> sample;
  frame_rows_->go_through(comm, [&](std::int64_t& row) {
    for (; row < std::min(count_rows(frame), share) && (!is_whole || comm.is_root()); ++row) {
      spell_row(frame, row, cells);
      sample.insert(sample.end(), cells.begin(), cells.end());
    }
  });
  sample = parallel::gather_strings(comm, sample);
  for (std::span rest(sample); !rest.empty(); rest = rest.subspan(frame.columns.size())) {
    const std::span row = rest.first(frame.columns.size());
    body.push_back({{row.begin(), row.end()}, row.size()});
  }
  look_at_body();
}

void Table::look_at_body() {
  shape = Shape(body);
  is_multigraph = is_multigraph || find_named(names, "key");
  status_column = find_named(names, "inservice brstatus status active");
  const std::string status = plain_name(name_of(status_column));
  // A status may also be a word such as planned, which says nothing that we know. PyPSA's column
  // `active` has True and False; numbers under that name may be anything.
  const auto is_flag = [&](const SampleRow& row) {
    const std::string_view cell = row[*status_column];
    return cell.empty() || (to_flag(cell) && (status != "active" || !to_weight(cell)));
  };
  if (is_one_of(status, "status active") &&
      !(std::ranges::all_of(body, is_flag) && !is_unfilled(*status_column)))
    status_column.reset();
}

const Source& Table::source() const {
  return frame_rows_ ? static_cast<const Source&>(*frame_rows_) : *file_;
}

NumberColumn Table::describe(std::size_t column) const {
  const std::string own = name_of(column);
  const bool is_typable = !own.empty() && !is_integer(own) && is_utf8(own) &&
                          find_column(names, own) == column &&
                          quoted_if_needed(own).find(',') == std::string::npos;
  return {own.empty() ? fmt::format("column {}", column + 1) : excerpt(own),
          is_typable ? own : std::to_string(column + 1)};
}

Column Table::find(const std::string& wanted) const {
  const std::optional<std::int64_t> number = to_integer(wanted);
  if (!number) return wanted.empty() ? std::nullopt : find_column(names, wanted);
  if (*number < 1 || std::cmp_greater(*number, columns())) return std::nullopt;
  return *number - 1;
}

void Table::refuse(std::string_view cause, std::string_view advice, ErrorKind kind) const {
  ask(questions);
  fail(kind, "{}: {}; {}; {}", name(), cause,
       names.empty() ? fmt::format("it has {} columns without names", columns())
                     : fmt::format("its columns are {:.300}",
                                   to_utf8(fmt::to_string(fmt::join(names, ", ")))),
       advice);
}

Column Table::only(Column column) const {
  if (const std::string own = name_of(column); !own.empty() && std::ranges::count(names, own) > 1)
    refuse(fmt::format("two columns are called {}", excerpt(own)), "rename one of them");
  return column;
}

void Table::set_labels(std::vector<std::size_t> columns) {
  labels_ = std::move(columns);
  style.has_semicolons = syntax.separator == ';';
  for (const std::size_t column : other_columns()) {
    for (const SampleRow& row : Rows(body).first(shape.is_numeric(column) ? body.size() : 0))
      style.see(row[column]);
  }
}

std::vector<std::size_t> Table::other_columns() const {
  const auto is_no_count = [](const SampleRow& row, const SampleRow& next) {
    return !is_integer(row[0]) || to_weight(next[0]) != to_weight(row[0]).value_or(0) + 1;
  };
  const bool counts_rows =
      body.size() > 1 && std::ranges::adjacent_find(body, is_no_count) == body.end();
  std::vector<std::size_t> others;
  for (std::size_t column = has_row_names || counts_rows ? 1 : 0; column < columns(); ++column) {
    if (std::ranges::count(labels_, column) == 0 && column != status_column &&
        !names_an_id(name_of(column)))
      others.push_back(column);
  }
  return others;
}

Fields Table::split(std::string_view line) {
  if (!has_attributes) return without_empty_end(splitter_.split(line));
  const std::string_view dictionary = take_dictionary(line, syntax.separator);
  const Fields ends = splitter_.split(line);
  if (ends.size() > 3 || (ends.size() == 3 && (!is_integer(ends[2]) || dictionary.empty())))
    throw LineFault("{} looks like tuples, or labels with blanks; quote each label", excerpt(line));
  // The columns are the attributes of the first rows, so a later weight would go unread.
  if (seeks_weights_ && dictionary.find("'weight':") != std::string_view::npos &&
      std::ranges::count(names, "weight") == 0)
    throw LineFault(
        "this edge has a weight, but the first have none; give each one, or say --unweighted");
  is_multigraph = is_multigraph || ends.size() == 3;
  cells_.assign(ends.begin(), ends.end());
  cells_.resize(2, "");
  for (const std::string& key : Names(names).subspan(2))
    cells_.push_back(value_in(dictionary, key));
  return without_empty_end(cells_);
}

bool Table::is_like_a_row(std::string_view comment) const {
  const std::size_t first = comment.find_first_not_of("#%-=*");
  if (first == std::string_view::npos || comment == header) return false;
  // A label such as "# 1 Hit" can stand among words, and prose has blanks after its commas.
  const bool is_spaced = is_blank(comment[first]);
  if (is_spaced && (labels_.size() == 1 || syntax.is_by_blanks() || shape.is_numeric(0) ||
                    comment.find(std::string{syntax.separator, ' '}) != std::string_view::npos))
    return false;
  if (!take_dictionary(comment, syntax.separator).empty()) return true;
  const std::vector<SampleRow> rows = take_sample(comment.substr(1), {syntax.separator, false});
  if (rows.empty() || find_usual_ends(rows[0].fields)) return false;
  SampleRow row = rows[0];
  if (row.fields.size() < labels_.size() ||
      row.fields.size() > std::max({width, columns(), labels_.size()}))
    return false;
  // Among numbers, a word with a mark is a label only if the rows have such labels too.
  const auto has_mark = [&](const SampleRow& other) {
    return other.line.find(comment[0]) != std::string_view::npos;
  };
  if (std::ranges::any_of(body, has_mark)) row.fields[0].clear();
  return !shape.has_word_for_number(row);
}

void Table::take_line(std::string_view line, const Visit& visit) {
  // Files that were joined have a byte-order mark, and their header, in the middle.
  line = without_byte_order_mark(line);
  if (!has_content(line, syntax.has_comments)) {
    if (doubts_comments_ && !found_.comment && is_like_a_row(trim(line)))
      file_->remark(found_.comment, excerpt(line));
    return;
  }
  if (width > 1 && trim(line) == header) {
    ++found_.repeated_headers;
    return;
  }
  if (!found_.not_utf8 && !is_utf8(line)) file_->remark(found_.not_utf8, excerpt(line));
  const Fields fields = split(line);
  if (width > 0 && fields.size() > width && !has_attributes) {
    throw LineFault(
        "{} has {} fields, but the header has {}; name each column, also one of row names, and "
        "quote a field that holds the separator",
        excerpt(line), fields.size(), width);
  }
  take_fields(fields, visit);
}

void Table::take_fields(Fields fields, const Visit& visit) {
  if (fields.empty()) return;
  TableRow row{fields};
  for (const std::size_t column : labels_) {
    if (!row[column].empty()) continue;
    throw LineFault("expected {} in {}, but found {}; mend or remove the row",
                    labels_.size() == 1 ? "a node's label" : "two node labels, with one",
                    describe(column).shown, excerpt(fmt::to_string(fmt::join(fields, ", "))));
  }
  if (status_column) {
    const std::optional<bool> is_on = to_flag(row[status_column]);
    if (!is_on) {
      throw LineFault("{} is {}; write true or false, or 1 or 0", describe(*status_column).shown,
                      excerpt(row[status_column]));
    }
    row.is_on = *is_on;
    found_.rows_off += row.is_on ? 0 : 1;
  }
  visit(row);
}

void Table::read_frame(const Visit& visit) {
  std::vector<std::string> cells;
  frame_rows_->go_through(comm, [&](std::int64_t& row) {
    const std::int64_t rows = count_rows(*frame_);
    const std::int64_t end = is_whole_frame_ ? rows * (comm.rank() + 1) / comm.size() : rows;
    for (row = is_whole_frame_ ? rows * comm.rank() / comm.size() : 0; row < end; ++row) {
      spell_row(*frame_, row, cells);
      cells_.assign(cells.begin(), cells.end());
      take_fields(without_empty_end(cells_), visit);
    }
  });
}

void Table::ask_of_lines() {
  const auto not_utf8 = source().first_of(comm, found_.not_utf8);
  if (not_utf8 && is_utf8(header))
    questions.insert(questions.begin(), question_on_encoding(*not_utf8));
  if (const auto comment = source().first_of(comm, found_.comment)) {
    questions.push_back({Question::Topic::rows,
                         *comment + " starts like a comment, but is shaped like a row",
                         {{"--comments", "such lines are comments"},
                          {"--no-comments", "labels may start with # and %"}}});
  }
}

void Table::read_lines(const Visit& visit, const std::function<void()>& forget,
                       const TextFile::LineParser& parse) {
  try {
    if (file_ == nullptr) {
      read_frame(visit);
    } else {
      file_->parse_rows(top.empty() ? 0 : top.back().end, syntax, parse, [&] {
        found_ = {};
        forget();
      });
    }
  } catch (const Error& error) {
    // With a question open, the fault may only come of our having read on.
    if (error.kind() != ErrorKind::input_output) throw;
    found_.comment.reset();
    ask_of_lines();
    ask(questions);
    throw;
  }
  ask_of_lines();
  skipped_lines = comm.sum(found_.repeated_headers) +
                  std::max(std::ssize(top) - (width > 0 ? 1 : 0), std::ptrdiff_t{0});
  if (const std::int64_t off = comm.sum(found_.rows_off); off > 0) {
    notes.push_back(fmt::format("left out the rows of {} that are off by {} ({})", name(),
                                excerpt(name_of(status_column)), off));
  }
}

std::vector<std::int64_t> Table::lines_before_pieces() const {
  return file_ != nullptr ? file_->lines_before_pieces() : std::vector<std::int64_t>(comm.size());
}

}  // namespace groundwire::io

// MATPOWER cases (Zimmerman and Murillo-Sánchez, MATPOWER User's Manual, appendix B). A case is a
// MATLAB program. We read the literal tables bus, gen and branch, and run nothing.
#include <absl/container/flat_hash_set.h>
#include <fmt/ranges.h>

#include <cctype>
#include <cmath>
#include <set>

#include "io/formats/formats.hpp"
#include "io/formats/streamed_items.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

bool is_name_byte(unsigned char byte) { return std::isalnum(byte) != 0 || byte == '_'; }

bool mentions(std::string_view text, std::string_view name) {
  for (std::size_t at = text.find(name); at != std::string_view::npos;
       at = text.find(name, at + 1)) {
    const std::size_t end = at + name.size();
    if ((at == 0 || !is_name_byte(text[at - 1])) &&
        (end == text.size() || !is_name_byte(text[end])))
      return true;
  }
  return false;
}

class CaseParser {
 public:
  CaseParser(InputFile& input, const ReadOptions& options) : input_(input), options_(options) {}

  /// On the root. Returns false at the end of the file.
  bool parse_more(ItemDealer& dealer) {
    if (!reader_) reader_.emplace(std::move(input_.stream));
    const std::string_view piece = reader_->next(PeekedStream::kBytes);
    try {
      for (LineCursor cursor(without_byte_order_mark(piece)); cursor.advance();) {
        ++line_;
        parse_line(cursor.line(), dealer);
      }
      if (!piece.empty()) return true;
      if (depth_ > 0) throw LineFault("a bracket is never closed; is the file cut short?");
      if (!assigned_.contains("bus") || !assigned_.contains("branch")) {
        throw LineFault(
            "found no 'mpc.bus = [' or no 'mpc.branch = [' with numbers; nothing is run, so save "
            "the case with savecase");
      }
    } catch (const LineFault& fault) {
      fail_at_line(input_.shown, line_, fault.what());
    }
    for (const auto& [line, bus] : generator_rows_) {
      if (!buses_.contains(bus))
        fail_at_line(input_.shown, line, "the generator is at bus {}, which mpc.bus lacks; add it",
                     bus);
    }
    return false;
  }

  /// Collective.
  void conclude(graph::EdgeList& list) const {
    std::set<std::int64_t> distinct;
    for (const auto& [line, bus] : generator_rows_) distinct.insert(bus);
    std::vector<std::int64_t> buses(distinct.begin(), distinct.end());
    std::vector<std::int64_t> lines(changes_.begin(), changes_.end());
    lines.resize(std::min<std::size_t>(lines.size(), 20));
    input_.comm.broadcast_range(buses);
    input_.comm.broadcast_range(lines);
    list.origin.generators.emplace();
    for (const std::int64_t bus : buses) list.origin.generators->push_back(std::to_string(bus));
    if (!lines.empty()) {
      list.counts.caveats.push_back(
          fmt::format("the case changes its data in line {}, which is not run; MATPOWER's savecase "
                      "writes the final numbers",
                      fmt::join(lines, ", line ")));
    }
    std::string isolated = doubt_isolated_buses();
    input_.comm.broadcast_range(isolated);
    if (!isolated.empty()) list.counts.caveats.push_back(isolated);
    if (options_.invert_weights) {
      list.counts.caveats.emplace_back(
          "a case's weights are 1/(x·tap) already, and are inverted again; --weighted takes them "
          "as they are");
    }
  }

 private:
  [[nodiscard]] std::string doubt_isolated_buses() const {
    for (const auto& [line, bus] : isolated_rows_) {
      if (!joined_.contains(bus)) continue;
      return fmt::format(
          "bus {} in line {} has type 4, isolated, but branches in service, which count here and "
          "not in MATPOWER; "
          "set the status of all such branches to 0",
          bus, line);
    }
    return {};
  }

  void parse_line(std::string_view line, ItemDealer& dealer) {
    if (line.size() > kLongestLineBytes)
      throw LineFault("the line is longer than {} MiB; is this a case?", kLongestLineBytes / kMiB);
    if (is_one_of(trim(line), "%{ #{")) ++open_comments_;
    if (is_one_of(trim(line), "%} #}") && open_comments_ > 0) --open_comments_;
    if (open_comments_ > 0) return;
    for (std::size_t at = 0; at < line.size() && line[at] != '%' && line[at] != '#'; ++at) {
      if (line.substr(at).starts_with("...")) return take(' ', dealer);
      // After a value, an apostrophe transposes it.
      const bool follows_value =
          at > 0 && (is_name_byte(line[at - 1]) ||
                     std::string_view(")]}.").find(line[at - 1]) != std::string_view::npos);
      if (line[at] == '"' || (line[at] == '\'' && !follows_value)) {
        at = std::min(line.find(line[at], at + 1), line.size());
        take('"', dealer);
      } else if (line.substr(at, 2).find_first_of("=<>~!") == 0 &&
                 line.substr(at + 1).starts_with('=')) {
        take('?', dealer);  // A comparison assigns nothing.
        ++at;
      } else {
        take(line[at], dealer);
      }
    }
    take(';', dealer);
  }

  void take(char byte, ItemDealer& dealer) {
    if (!table_.empty()) return take_in_table(byte, dealer);
    if (std::exchange(follows_table_, is_blank(byte) && follows_table_) && !is_blank(byte) &&
        byte != ';' && byte != ',')
      changes_.insert(line_);
    if (!is_blank(byte) && !awaited_.empty()) {
      if (byte == '[' && assigned_.insert(awaited_).second) table_ = awaited_;
      awaited_.clear();
    }
    if (byte == '[' || byte == '(' || byte == '{') ++depth_;
    if ((byte == ']' || byte == ')' || byte == '}') && depth_ > 0) --depth_;
    if (depth_ == 0 && byte == '=') see_assignment(trim(text_));
    if (text_.size() < kLongestLabelBytes) text_ += byte;
    if (!table_.empty() || (depth_ == 0 && (byte == ';' || byte == ',' || byte == '=')))
      text_.clear();
  }

  // Version 1 of the format has plain variables in place of the fields of mpc.
  void see_assignment(std::string_view target) {
    if (std::string_view rest = target; take_word(rest) == "function") {
      if (assigned_.empty() && !trim(rest).empty()) variable_ = trim(rest);
      if (variable_.starts_with('['))
        variable_ = variable_.find(',') == std::string::npos
                        ? std::string(trim(variable_.substr(1, variable_.size() - 2)))
                        : "";
      return;
    }
    const bool is_a_field = variable_.empty() || target.starts_with(variable_ + '.');
    const std::string field(
        target.substr(is_a_field && !variable_.empty() ? variable_.size() + 1 : 0));
    if (is_a_field && std::ranges::all_of(field, is_name_byte) && !assigned_.contains(field)) {
      if (is_one_of(field, "bus gen branch"))
        awaited_ = field;
      else
        assigned_.insert(field);
    } else if (variable_.empty() ? mentions(target, "bus") || mentions(target, "gen") ||
                                       mentions(target, "branch")
                                 : mentions(target, variable_)) {
      if (!assigned_.empty()) changes_.insert(line_);
    }
  }

  void take_in_table(char byte, ItemDealer& dealer) {
    if (!is_blank(byte) && byte != ',' && byte != ';' && byte != ']') {
      if (byte == '[' || text_.size() > kLongestLabelBytes)
        throw LineFault("the table {} holds more than numbers; save the case with savecase",
                        table_);
      text_ += byte;
      return;
    }
    if (!text_.empty()) row_.push_back(std::exchange(text_, {}));
    if (row_.size() > kMostColumns)
      throw LineFault("the row has more than {} numbers; end each with a semicolon", kMostColumns);
    if (byte != ';' && byte != ']') return;
    if (!row_.empty()) take_row(dealer);
    row_.clear();
    if (byte == ';') return;
    table_.clear();
    depth_ = 0;
    width_ = 0;
    follows_table_ = true;
  }

  // Columns count from 1, as in the manual.
  [[nodiscard]] double number(std::size_t column, std::string_view meaning) const {
    const std::optional<double> value =
        column <= row_.size() ? to_weight(row_[column - 1]) : std::nullopt;
    if (value && !std::isnan(*value)) return *value;
    throw LineFault(
        "column {} of {} must hold {} as a plain number; nothing is run, so mend it or save the "
        "case with savecase",
        column, table_, meaning);
  }

  [[nodiscard]] std::int64_t bus(std::size_t column) const {
    const double value = number(column, "a bus");
    if (value != std::floor(value) || std::abs(value) > 1e15)
      throw LineFault("{} is no bus number; mend it", excerpt(row_[column - 1]));
    return std::llround(value);
  }

  void take_row(ItemDealer& dealer) {
    if (width_ != 0 && row_.size() != width_) {
      throw LineFault(
          "the row has {} entries, but those above it have {}; mend it, and write no blanks inside "
          "an entry",
          row_.size(), width_);
    }
    width_ = row_.size();
    if (table_ == "bus") {
      buses_.insert(bus(1));
      if (row_.size() > 1 && to_weight(row_[1]) == 4) isolated_rows_.emplace_back(line_, bus(1));
      dealer.node(line_, std::to_string(bus(1)), {});
    } else if (table_ == "gen") {
      if (number(8, "the status") > 0) generator_rows_.emplace_back(line_, bus(1));
    } else if (number(11, "the status") != 0) {
      joined_.insert({bus(1), bus(2)});
      dealer.edge(line_, std::to_string(bus(1)), std::to_string(bus(2)), susceptance(), true);
    }
  }

  [[nodiscard]] std::string susceptance() const {
    const double tap = number(9, "the tap ratio");
    const double reactance = number(4, "the reactance") * (tap == 0 ? 1 : tap);
    if (!uses_weights(options_)) return fmt::to_string(reactance);
    if (reactance < 0 && !options_.absolute_weights) {
      throw LineFault(
          "the reactance {} is negative, as a series capacitor's is; --absolute-weights takes its "
          "size",
          reactance);
    }
    if (reactance == 0)
      throw LineFault(
          "the reactance is 0, so the weight is infinite; give it a small one, or join the two "
          "buses");
    return fmt::to_string(1 / reactance);
  }

  InputFile& input_;
  const ReadOptions& options_;
  std::optional<PieceReader> reader_;
  std::int64_t line_ = 0;
  std::int64_t open_comments_ = 0;
  std::int64_t depth_ = 0;  // Of brackets.
  std::string text_;        // Of the statement, or of a table's entry, so far.
  std::string variable_ = "mpc";
  std::set<std::string> assigned_;
  std::string awaited_;  // The table whose bracket should come next.
  std::string table_;    // The one that is open.
  bool follows_table_ = false;
  std::vector<std::string> row_;
  std::size_t width_ = 0;
  std::set<std::int64_t> buses_;
  absl::flat_hash_set<std::int64_t> joined_;  // The buses with a branch in service.
  std::vector<std::pair<std::int64_t, std::int64_t>> isolated_rows_;   // Their lines and buses.
  std::vector<std::pair<std::int64_t, std::int64_t>> generator_rows_;  // Their lines and buses.
  std::set<std::int64_t> changes_;                                     // Lines.
};

}  // namespace

bool is_matpower(const Clues& clues) {
  LineCursor cursor(clues.start);
  for (int lines = 0; lines < 10 && cursor.advance_to_content(); ++lines) {
    const std::string_view line = trim(cursor.line());
    if ((line.starts_with("function ") || line.starts_with("mpc.")) &&
        line.find('=') != std::string_view::npos)
      return true;
  }
  return false;
}

graph::EdgeList read_matpower(InputFile& input, const ReadOptions& options) {
  CaseParser parser(input, options);
  ReadOptions unnamed = options;
  unnamed.weighted = uses_weights(options);
  unnamed.weight.clear();
  graph::EdgeList list =
      read_streamed(input, unnamed, [&](ItemDealer& dealer) { return parser.parse_more(dealer); });
  parser.conclude(list);
  return list;
}

}  // namespace groundwire::io

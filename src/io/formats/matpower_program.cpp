#include "io/formats/matpower_program.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "io/limits.hpp"
#include "io/text/numbers.hpp"

namespace groundwire::io {
namespace {

using matlab::Matrix;
using matlab::Statement;

std::set<double> columns_that_count(std::string_view table) {
  if (table == "bus") return {kBus, kBusType};
  if (table == "gen") return {kBus, kGenStatus, kPmax, kPmin};
  if (table == "branch") return {kBus, kToBus, kReactance, kTap, kBranchStatus};
  return {};
}

// What MATPOWER's functions such as idx_bus return, in order. Each value is one more than the last,
// unless a number stands before its name.
std::vector<std::pair<std::string_view, double>> results_of(std::string_view function) {
  std::string_view words;
  if (function == "idx_bus")
    words = "PQ PV REF NONE 1 BUS_I BUS_TYPE PD QD GS BS BUS_AREA VM VA BASE_KV ZONE VMAX VMIN";
  if (function == "idx_brch")
    words =
        "F_BUS T_BUS BR_R BR_X BR_B RATE_A RATE_B RATE_C TAP SHIFT BR_STATUS 14 PF QF PT QT MU_SF "
        "MU_ST 12 ANGMIN ANGMAX";
  if (function == "idx_gen")
    words =
        "GEN_BUS PG QG QMAX QMIN VG MBASE GEN_STATUS PMAX PMIN 22 MU_PMAX MU_PMIN MU_QMAX MU_QMIN "
        "11 PC1 PC2 QC1MIN QC1MAX QC2MIN QC2MAX RAMP_AGC RAMP_10 RAMP_30 RAMP_Q APF";
  std::vector<std::pair<std::string_view, double>> results;
  double next = 1;
  for (const std::string_view word : words_of(words)) {
    next = to_real(word).value_or(next);
    if (!is_digit(word[0])) results.emplace_back(word, next++);
  }
  return results;
}

matlab::Variables case_constants() {
  matlab::Variables constants = {{"pi", {{M_PI}}}, {"true", {{1}}}, {"false", {{0}}}};
  for (const char* function : {"idx_bus", "idx_brch", "idx_gen"})
    for (const auto& [name, value] : results_of(function)) constants.emplace(name, Matrix{{value}});
  return constants;
}

// Whether a row starts like a branch's: with two bus numbers, perhaps after a number of its own.
bool may_join_buses(const Matrix& table) {
  const auto is_bus = [](double entry) { return entry >= 1 && entry == std::floor(entry); };
  for (std::size_t at = 1; at < table.entries.size(); ++at) {
    const double left = table.entries[at - 1];
    const double right = table.entries[at];
    const std::size_t column = at % table.width;
    if ((column == 1 || column == 2) && is_bus(left) && is_bus(right) && left != right) return true;
  }
  return false;
}

class CaseProgram {
 public:
  void run(const std::vector<Statement>& statements, std::int64_t& line) {
    for (const Statement& statement : statements) {
      line = statement.line;
      std::string_view rest = statement.target;
      const std::string_view name = matlab::take_name(rest);
      if (name == "function" && &statement == &statements.front()) {
        if (statement.value) name_case(trim(rest));
      } else if (name == "function" || (name == "return" && is_sure())) {
        return;
      } else if (!follow_block(name, rest, statement) && !is_skipping()) {
        follow(name, trim(rest), statement, line);
        if (field_of(name) == "bus_name" && statement.value)
          bus_names_ =
              is_sure() && trim(rest).empty() ? statement.strings : std::vector<std::string>();
      }
    }
  }

  [[nodiscard]] std::optional<Matrix> table(const std::string& field) const {
    const auto found = variables_.find(prefix_ + field);
    return found == variables_.end() ? std::nullopt : std::optional(found->second);
  }

  [[nodiscard]] const std::vector<std::string>& bus_names() const { return bus_names_; }

 private:
  // An `if` is waiting until one of its conditions holds, and done after that branch.
  enum class Block { running, waiting, done, unsure };

  [[nodiscard]] bool is_in(Block kind) const { return std::ranges::count(blocks_, kind) > 0; }
  [[nodiscard]] bool is_skipping() const { return is_in(Block::waiting) || is_in(Block::done); }
  [[nodiscard]] bool is_sure() const { return !is_skipping() && !is_in(Block::unsure); }

  // Version 1 of the format returns plain variables in place of the fields of mpc.
  void name_case(std::string_view results) {
    const std::vector<std::string> names = names_in(results);
    prefix_ = names.size() == 1 ? names[0] + '.' : "";
  }

  static std::vector<std::string> names_in(std::string_view list) {
    std::string text(list);
    std::ranges::replace_if(
        text, [](char c) { return c == '[' || c == ']' || c == ','; }, ' ');
    const std::vector<std::string_view> words = words_of(text);
    return {words.begin(), words.end()};
  }

  [[nodiscard]] std::string_view field_of(std::string_view name) const {
    return name.starts_with(prefix_) ? name.substr(prefix_.size()) : "";
  }

  static std::optional<Matrix> value_if_known(std::string_view text,
                                              const matlab::Variables& known) {
    try {
      std::int64_t line = 0;
      return matlab::evaluate(text, known, line);
    } catch (const LineFault&) {
      return {};
    }
  }

  [[nodiscard]] Block branch_for(std::string_view condition) const {
    const std::optional<Matrix> value = value_if_known(condition, variables_);
    if (!value || !value->is_scalar() || std::isnan(value->entries[0])) return Block::unsure;
    return value->entries[0] != 0 ? Block::running : Block::waiting;
  }

  // Returns whether the statement opens, divides or ends a block.
  bool follow_block(std::string_view word, std::string_view rest, const Statement& statement) {
    if (statement.value && word != "for") return false;
    if (is_one_of(word, "if for while switch try")) {
      if (blocks_.size() == kDeepestNesting) throw LineFault("its blocks nest too deeply");
      blocks_.push_back(word == "if" ? branch_for(rest) : Block::unsure);
      if (word == "for")
        forget(names_in(rest.substr(std::min(rest.find_first_not_of(" ("), rest.size()))));
    } else if (is_one_of(word, "end endif endfor endwhile endfunction")) {
      if (!blocks_.empty()) blocks_.pop_back();
    } else if (!blocks_.empty() && (word == "elseif" || (word == "else" && trim(rest).empty()))) {
      Block& block = blocks_.back();
      if (block == Block::running) block = Block::done;
      if (block == Block::waiting) block = branch_for(word == "else" ? "true" : rest);
    } else {
      return false;
    }
    return true;
  }

  void follow(std::string_view name, std::string_view index, const Statement& statement,
              std::int64_t& line) {
    if (!statement.value) {
      // A script that is called by its name can change any variable.
      if (!variables_.contains(name) && std::string(name) + '.' != prefix_ &&
          !is_one_of(name, "define_constants disp fprintf warning clc case otherwise catch"))
        throw LineFault("{} is not run", excerpt(statement.target));
    } else if (name.empty()) {
      assign_results(names_in(index), trim(*statement.value));
    } else if (index.empty()) {
      assign(std::string(name), *statement.value, line);
    } else if (!columns_that_count(field_of(name)).empty()) {
      assign_columns(name, index, *statement.value, line);
    } else {
      forget({std::string(name)});
    }
  }

  void forget(const std::vector<std::string>& names) {
    for (std::string_view name : names) {
      name = matlab::take_name(name);
      const std::string fields = std::string(name) + '.';
      if (fields == prefix_ || is_one_of(field_of(name), "bus gen branch switch"))
        throw LineFault("it sets {}", name);
      std::erase_if(variables_, [&](const auto& variable) {
        return variable.first == name || variable.first.starts_with(fields);
      });
    }
  }

  void assign_results(const std::vector<std::string>& names, std::string_view call) {
    forget(names);
    const auto results = results_of(call.ends_with("()") ? call.substr(0, call.size() - 2) : call);
    for (std::size_t at = 0; at < std::min(names.size(), results.size()); ++at)
      variables_[names[at]] = {{results[at].second}};
  }

  void assign(const std::string& name, std::string_view text, std::int64_t& line) {
    const std::string_view field = field_of(name);
    if (name + '.' == prefix_ && !table("bus") && is_one_of(trim(text), "struct struct() []"))
      return;
    const std::optional<Matrix> value = columns_that_count(field).empty()
                                            ? value_if_known(text, variables_)
                                            : matlab::evaluate(text, variables_, line);
    if (!value || !is_sure() || name + '.' == prefix_) return forget({name});
    const bool is_known = prefix_.empty() || field.empty() ||
                          field.find('.') != std::string_view::npos ||
                          is_one_of(field,
                                    "bus gen branch gencost areas dcline dclinecost ne_branch "
                                    "busdc branchdc convdc A N H fparm");
    if (field == "switch" ? !value->entries.empty() : !is_known && may_join_buses(*value))
      throw LineFault("the table {} may join buses, which only {}branch does here", name, prefix_);
    variables_[name] = *value;
  }

  // As in mpc.branch(:, [BR_R BR_X]) = ...
  void assign_columns(std::string_view name, std::string_view index, std::string_view text,
                      std::int64_t& line) {
    const auto found = variables_.find(name);
    const std::size_t comma = index.find(',');
    if (found == variables_.end() || !index.starts_with('(') || !index.ends_with(')') ||
        comma == std::string_view::npos || trim(text) == "[]")
      return forget({std::string(name)});
    // In a loop, any variable could be another column the next time round.
    const Matrix columns = matlab::evaluate(index.substr(comma + 1, index.size() - comma - 2),
                                            is_sure() ? variables_ : case_constants(), line);
    const std::set<double> counting = columns_that_count(field_of(name));
    const bool counts =
        std::ranges::any_of(columns.entries, [&](double c) { return counting.contains(c); });
    const bool is_plain = is_sure() && trim(index.substr(1, comma - 1)) == ":";
    if (counts && !is_plain) throw LineFault("it sets only some rows, or is in a loop or an if");
    const Matrix unknown{{NAN}};
    const Matrix value = counts     ? matlab::evaluate(text, variables_, line)
                         : is_plain ? value_if_known(text, variables_).value_or(unknown)
                                    : unknown;
    if (counts && std::ranges::any_of(value.entries, [](double v) { return std::isnan(v); }))
      throw LineFault("it uses numbers that are unknown");
    store(value, columns.entries, found->second);
  }

  static void store(const Matrix& value, const std::vector<double>& columns, Matrix& table) {
    if (!value.is_scalar() && (value.width != columns.size() || value.height() != table.height()))
      throw LineFault("its two sides differ in shape");
    for (std::size_t at = 0; at < columns.size(); ++at) {
      if (!(columns[at] >= 1 && columns[at] <= static_cast<double>(table.width))) continue;
      for (std::size_t row = 0; row < table.height(); ++row) {
        table.entries[row * table.width + static_cast<std::size_t>(columns[at]) - 1] =
            value.entries[value.is_scalar() ? 0 : row * value.width + at];
      }
    }
  }

  std::string prefix_ = "mpc.";
  matlab::Variables variables_ = case_constants();
  std::vector<Block> blocks_;
  std::vector<std::string> bus_names_;
};

}  // namespace

CaseTables follow_case(const std::vector<Statement>& statements, std::int64_t& line) {
  try {
    CaseProgram program;
    program.run(statements, line);
    return {program.table("bus"), program.table("gen"), program.table("branch"),
            program.bus_names()};
  } catch (const LineFault& cause) {
    throw LineFault(
        "this could change the network, and cannot be followed: {}; mend it, or load the case in "
        "MATPOWER and write it with savecase",
        cause.what());
  }
}

}  // namespace groundwire::io

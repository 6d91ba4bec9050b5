// The graph of a MATPOWER case (Zimmerman and Murillo-Sánchez, MATPOWER User's Manual, appendix B).
#include <cmath>
#include <set>

#include "io/formats/formats.hpp"
#include "io/formats/matpower_program.hpp"
#include "io/formats/streamed_items.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::io {
namespace {

struct CaseRow {
  [[nodiscard]] double operator[](std::size_t column) const {
    if (column > entries.size() || std::isnan(entries[column - 1]))
      throw LineFault("the row needs a number in column {}; add it", column);
    return entries[column - 1];
  }

  [[nodiscard]] std::string bus(std::size_t column = kBus) const {
    const double value = (*this)[column];
    if (value != std::floor(value) || std::abs(value) > 1e15)
      throw LineFault("{} is no bus number; mend it", value);
    return std::to_string(std::llround(value));
  }

  std::span<const double> entries;
};

void for_each_row(const std::optional<matlab::Matrix>& table, std::int64_t& line,
                  const std::function<void(CaseRow)>& take) {
  for (std::size_t row = 0; table && row < table->height(); ++row) {
    if (row < table->lines.size()) line = table->lines[row];
    take({std::span(table->entries).subspan(row * table->width, table->width)});
  }
}

std::string susceptance_of(CaseRow branch, const ReadOptions& options) {
  const double reactance = branch[kReactance] * (branch[kTap] == 0 ? 1 : branch[kTap]);
  // Unless the weights are asked for, a wrong one is only a question.
  if (!asks_for_weights(options)) return fmt::to_string(1 / reactance);
  if (reactance < 0 && !options.absolute_weights) {
    throw LineFault(
        "the reactance {} is negative, as a series capacitor's is; --absolute-weights takes its "
        "size",
        reactance);
  }
  if (reactance == 0) {
    throw LineFault(
        "the reactance is 0, so the weight is infinite; give it a small one, or join the two "
        "buses");
  }
  return fmt::to_string(1 / reactance);
}

// Deals out the buses and branches, and returns the generators' buses.
std::vector<std::string> deal_case(const CaseTables& tables, const ReadOptions& options,
                                   ItemDealer& dealer, std::int64_t& line) {
  if (!tables.bus || !tables.branch)
    throw LineFault("found no 'mpc.bus = [' or no 'mpc.branch = ['; write the case with savecase");
  std::set<std::string> buses;
  std::set<std::string> isolated;
  for_each_row(tables.bus, line, [&](CaseRow row) {
    const bool is_isolated = row.entries.size() >= kBusType && row[kBusType] == 4;
    (is_isolated ? isolated : buses).insert(row.bus());
    if (!is_isolated) dealer.node(line, row.bus(), {});
  });
  for_each_row(tables.branch, line, [&](CaseRow row) {
    if (row[kBranchStatus] != 0 && !isolated.contains(row.bus()) &&
        !isolated.contains(row.bus(kToBus)))
      dealer.edge(line, row.bus(), row.bus(kToBus), susceptance_of(row, options), true);
  });
  std::set<std::string> generators;
  for_each_row(tables.gen, line, [&](CaseRow row) {
    const bool is_load = row.entries.size() >= kPmin && row[kPmin] < 0 && row[kPmax] == 0;
    if (row[kGenStatus] <= 0 || is_load || isolated.contains(row.bus())) return;
    if (!buses.contains(row.bus()))
      throw LineFault("the generator is at bus {}, which mpc.bus lacks; add it", row.bus());
    generators.insert(row.bus());
  });
  std::vector<std::string> ordered(generators.begin(), generators.end());
  std::ranges::sort(ordered, {}, to_integer);
  return ordered;
}

// Each bus's number and then its name.
std::vector<std::string> name_buses(const CaseTables& tables) {
  std::vector<std::string> texts;
  if (!tables.bus || tables.bus_names.size() != tables.bus->height()) return texts;
  std::int64_t line = 0;
  for_each_row(tables.bus, line, [&](CaseRow row) {
    texts.insert(texts.end(), {row.bus(), to_utf8(trim(tables.bus_names[texts.size() / 2]))});
  });
  return texts;
}

struct CaseBuses {
  std::vector<std::string> generators;
  std::vector<std::string> numbers_and_names;
};

// On the root.
CaseBuses read_case(InputFile& input, const ReadOptions& options, ItemDealer& dealer) {
  std::string text;
  for (std::string piece(kMiB, ' '); !piece.empty(); text += piece)
    piece.resize(input.stream->read(piece));
  LineCursor lines(without_byte_order_mark(text));
  std::int64_t line = 0;
  try {
    const CaseTables tables = follow_case(matlab::split_statements(lines), line);
    return {deal_case(tables, options, dealer, line), name_buses(tables)};
  } catch (const LineFault& fault) {
    fail_at_line(input.shown, line > 0 ? line : lines.number(), fault.what());
  }
}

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
  if (options.invert_weights)
    fail(ErrorKind::usage, "a case's weights are 1/(x·tap) already; drop --invert-weights");
  ReadOptions unnamed = options;
  unnamed.weighted = asks_for_weights(options);
  unnamed.weight.clear();
  CaseBuses buses;
  graph::EdgeList list = read_streamed(input, unnamed, [&](ItemDealer& dealer) {
    buses = read_case(input, options, dealer);
    return false;
  });
  list.origin.generators = parallel::gather_strings(input.comm, buses.generators);
  const std::vector<std::string> texts =
      parallel::gather_strings(input.comm, buses.numbers_and_names);
  for (std::size_t number = 0; number < texts.size(); number += 2) {
    if (!texts[number + 1].empty()) list.origin.node_names[texts[number]] = texts[number + 1];
  }
  return list;
}

}  // namespace groundwire::io

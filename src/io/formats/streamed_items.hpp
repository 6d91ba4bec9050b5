// For formats that are not made of lines: the root parses them, and deals out what it finds.
#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "io/entries.hpp"
#include "io/stream/input_file.hpp"
#include "io/table/column_names.hpp"

namespace groundwire::io {

/// Among an item's attributes, the first value of the name that answers best.
struct Attribute {
  void offer(Match how_well, std::string_view text) {
    if (how_well <= match || text.empty()) return;
    match = how_well;
    value = text;
  }

  Match match = Match::none;
  std::string value{};
};

/// Finds the weights among the attributes of edges.
class WeightFinder {
 public:
  explicit WeightFinder(const ReadOptions& options) : options_(options) {}

  /// Says that edges may have an attribute of this name.
  void declare(std::string_view name) { look_up(name); }
  void offer(std::string_view name, std::string_view value, Attribute& weight);
  /// The weight of an edge that has had all its offers, or nothing.
  std::string_view take(const Attribute& weight);
  /// Collective. Tells the entries what the root has found. Throws if --weight names nothing.
  void conclude(const InputFile& input, Entries& entries) const;

 private:
  struct Known {
    Match match = Match::none;
    NumberColumn numbers{};
  };
  Known& look_up(std::string_view name);
  void ask_of_attributes(const std::string& name, Questions& questions) const;

  const ReadOptions& options_;
  std::map<std::string, Known, std::less<>> names_;
  Match best_ = Match::none;
  Match best_taken_ = Match::none;
  Match worst_taken_ = Match::exact;
};

/// Where the root's parser puts nodes and edges until the ranks take them.
class ItemDealer {
 public:
  ItemDealer(int ranks, const ReadOptions& options) : weights(options), parcels_(ranks) {}

  /// `name` is empty if the node has none.
  void node(std::int64_t line, std::string_view id, std::string_view name);
  /// `weight` is empty if the edge has none.
  void edge(std::int64_t line, std::string_view source, std::string_view target,
            std::string_view weight, bool is_undirected);

  [[nodiscard]] bool is_full() const;
  /// Collective. This rank's share of what the root has put in since the last call.
  std::string deal(const parallel::Comm& comm);

  /// Of the edges that are not called undirected one by one.
  graph::Direction direction = graph::Direction::directed;
  bool is_multigraph = false;
  WeightFinder weights;

 private:
  std::vector<std::string> parcels_;
  std::size_t bytes_ = 0;
};

/// Collective. The root calls `parse_more` until it returns false. Each node must be declared once.
graph::EdgeList read_streamed(const InputFile& input, const ReadOptions& options,
                              const std::function<bool(ItemDealer&)>& parse_more);

}  // namespace groundwire::io

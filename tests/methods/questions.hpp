// Every question that the methods answer, small random instances of each, and brute force on those.
#pragma once

#include <ostream>
#include <string>
#include <vector>

#include "run/choices.hpp"
#include "support/arcs.hpp"
#include "support/world.hpp"

namespace groundwire::test {

struct Question {
  enum class Moves { kFromGround, kAnyEdge, kLines, kLeaders };
  enum Trait : unsigned {
    kDirected = 1U << 0U,
    kPriced = 1U << 1U,      ///< The candidates are listed with costs, and there is a budget.
    kTarget = 1U << 2U,      ///< With limits that allow more than it takes.
    kRestricted = 1U << 3U,  ///< By a list of candidates, and one new edge at each.
    kWeighted = 1U << 4U,    ///< New edges have another weight than 1, and leaders a gain.
    kIslands = 1U << 5U,     ///< Two components have no grounded node.
    kUngrounded = 1U << 6U,
    kTwins = 1U << 7U,  ///< So many leaves are alike that some share a rank.
  };

  [[nodiscard]] bool is(Trait trait) const { return (traits & trait) != 0; }

  const char* name;
  Moves moves;
  unsigned traits;
  Id nodes;
  /// Of instances whose best design Refine finds by its swaps. Fast and Greedy miss it, and so does
  /// Refine without sweeps.
  std::vector<int> seeds;
};

const std::vector<Question>& all_questions();
/// That question, on graphs of another size.
Question question_named(std::string_view name, Id nodes);

// NOLINTNEXTLINE(readability-identifier-naming): GoogleTest looks for this name.
inline void PrintTo(const Question& question, std::ostream* stream) { *stream << question.name; }

/// An objective that the public calls do not offer, and its slow and obvious twin.
struct OtherObjective {
  detail::MakeObjective* make;
  double (*reference)(const Arcs& arcs, const std::vector<Id>& grounded);
};

class Instance {
 public:
  Instance(const Question& question, int seed, std::optional<OtherObjective> objective = {});

  /// Collective. It checks nothing.
  [[nodiscard]] Result run(const Options& own, const Callbacks& callbacks = {}) const;
  /// Collective. Checks that the moves are on offer and within the limits, that every λ and bound
  /// is right, and that Greedy and Optimum find what brute force finds.
  [[nodiscard]] Result solved(const std::string& method, bool certify = false) const;
  /// Whether no design has a higher λ or, with a target, reaches that for less.
  [[nodiscard]] bool is_optimal(const Result& result) const;

  Options options;

 private:
  /// Stands for any grounded node, and for the source of a leader.
  static constexpr Id kGround = -1;

  struct Offer {
    Edge edge;
    double cost = 1;
  };
  using Design = std::vector<std::size_t>;  ///< Places in `offers_`.

  void draw_network(Random& random);
  void draw_lines(Random& random);
  double draw_rules(Random& random);
  void draw_nodes(Random& random);
  void draw_limits(Random& random);
  [[nodiscard]] bool has_arc(Id source, Id target) const;

  [[nodiscard]] std::pair<Arcs, std::vector<Id>> network_with(const Design& design) const;
  [[nodiscard]] double lambda(const Design& design) const;
  [[nodiscard]] bool exceeds(const Design& design, double floor) const;
  [[nodiscard]] double cost(const Design& design) const;
  /// The design with each further offer that the limits allow, from that place on.
  [[nodiscard]] std::vector<Design> extensions(const Design& design, std::size_t from = 0) const;
  [[nodiscard]] std::vector<Design> all_designs() const;

  [[nodiscard]] Design replay(const Result& result) const;
  void expect_greedy(const Design& design) const;
  void expect_no_idle_move(const Design& design) const;
  void expect_bounds(const Result& result, const Design& design) const;

  Question question_;
  std::optional<OtherObjective> objective_;
  Arcs edges_;  ///< Each once, if the network is undirected.
  std::vector<Id> grounded_;
  std::vector<Offer> offers_;
  Id most_moves_ = 0;  ///< That the limits allow.
  double best_lambda_ = 0;
  double least_cost_ = 0;  ///< Of the designs that reach the target.
};

}  // namespace groundwire::test

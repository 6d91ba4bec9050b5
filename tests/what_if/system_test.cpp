#include <petscsys.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "directed/reference.hpp"
#include "run/scenario.hpp"
#include "run/state.hpp"
#include "support/dense.hpp"

namespace groundwire::test {
namespace {

using testing::ElementsAre;

std::string name(Id node) { return std::to_string(node); }

void expect_close(double found, double exact) {
  EXPECT_GE(found, exact * (1 - 1e-9));
  EXPECT_LE(found, exact * (1 + 1.001e-6));
}

// The slow and obvious twin of a System.
struct Model {
  [[nodiscard]] std::pair<Id, Id> ends(Id source, Id target) const {
    return is_directed || source < target ? std::pair(source, target) : std::pair(target, source);
  }

  [[nodiscard]] Id cut_off() const {
    std::set<Id> reached = grounded;
    for (std::size_t before = 0; std::exchange(before, reached.size()) < reached.size();) {
      for (const auto& [edge, weight] : weights) {
        if (reached.contains(edge.first)) reached.insert(edge.second);
        if (!is_directed && reached.contains(edge.second)) reached.insert(edge.first);
      }
    }
    return nodes - std::ssize(reached);
  }

  // A gain is an edge from one more node.
  [[nodiscard]] double lambda() const {
    if (cut_off() > 0) return 0;
    Sketch sketch{nodes};
    for (const auto& [edge, weight] : weights)
      sketch.edges.push_back({edge.first, edge.second, weight});
    std::vector<Id> fixed(grounded.begin(), grounded.end());
    if (gain) {
      fixed = {sketch.node()};
      for (const Id node : grounded) sketch.edges.push_back({nodes, node, *gain});
    }
    return is_directed ? dense_lambda(sketch.edges, fixed) : DenseSystem(sketch, fixed).lambda();
  }

  Id nodes = 0;
  bool is_directed = false;
  std::optional<double> gain{};
  std::map<std::pair<Id, Id>, double> weights{};
  std::set<Id> grounded{0};
};

struct Walk {
  std::uint64_t seed = 1;
  Id nodes = 60;
  int changes = 200;
  double orders = 2;  // Of the weights, to either side of 1.
  bool is_directed = false;
  Options options{};
};

// Makes the same random changes to a System and to its model.
class Walker {
 public:
  explicit Walker(const Walk& walk) : walk_(walk), random_(walk.seed), system_(start()) {}

  void run() {
    int zeros = 0;
    for (int turn = 0; turn < walk_.changes; ++turn) {
      change();
      // Some changes reach the solver together.
      if (draw(random_, 4) == 0) continue;
      SCOPED_TRACE(turn);
      const double lambda = system_.eigenvalue();
      if (turn % world().size() == world().rank()) expect_close(lambda, model_.lambda());
      EXPECT_EQ(system_.cut_off(), model_.cut_off());
      if (lambda > 0) continue;
      ++zeros;
      mend();
    }
    EXPECT_GT(zeros, 0);
    EXPECT_LT(zeros, walk_.changes / 3);
    expect_same_state();
  }

 private:
  System start() {
    Sketch sketch = random_graph(random_, walk_.nodes);
    model_ = {sketch.nodes, walk_.is_directed, walk_.options.gain};
    if (walk_.is_directed) add_block(sketch.edges, random_, 0, sketch.nodes, 0);
    for (const Edge& edge : sketch.edges) {
      if (edge.source != edge.target) model_.weights[model_.ends(edge.source, edge.target)] = 1;
    }
    sketch.edges.clear();
    for (const auto& [edge, weight] : model_.weights) sketch.join(edge.first, edge.second);
    return {walk_.is_directed ? directed_network(sketch.edges) : to_network(sketch), ground({0}),
            walk_.options};
  }

  double any_weight() {
    return std::pow(10, walk_.orders * static_cast<double>(draw(random_, 201) - 100) / 100);
  }

  void add(Id source, Id target) {
    if (source == target) return;
    const double weight = any_weight();
    system_.add_edge(name(source), name(target), weight);
    model_.weights[model_.ends(source, target)] += weight;
  }

  void toggle(Id node) {
    // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): not C's free.
    if (model_.grounded.erase(node) > 0) return system_.free(name(node));
    system_.ground(name(node));
    model_.grounded.insert(node);
  }

  template <class Items>
  auto any_of(const Items& items) {
    return *std::next(items.begin(), draw(random_, std::ssize(items)));
  }

  void change() {
    const auto [edge, weight] = any_of(model_.weights);
    const Id node = draw(random_, model_.nodes);
    const Id kind = draw(random_, 20);
    if (kind < 7) {
      EXPECT_EQ(system_.remove_edge(name(edge.first), name(edge.second)), weight);
      model_.weights.erase(edge);
      removed_.push_back(edge);
    } else if (kind < 9 && !removed_.empty()) {
      const auto [source, target] = any_of(removed_);
      add(source, target);
    } else if (kind < 11) {
      add(node, draw(random_, model_.nodes));
    } else if (kind < 13 && !model_.grounded.empty()) {
      add(any_of(model_.grounded), node);
    } else if (kind < 17) {
      system_.set_weight(name(edge.first), name(edge.second), model_.weights[edge] = any_weight());
    } else {
      toggle(draw(random_, 4) < std::ssize(model_.grounded) ? any_of(model_.grounded) : node);
    }
  }

  void mend() {
    if (model_.grounded.empty()) toggle(draw(random_, model_.nodes));
    for (; model_.cut_off() > 0 && !removed_.empty(); removed_.pop_back())
      add(removed_.back().first, removed_.back().second);
  }

  void expect_same_state() {
    std::map<std::pair<Id, Id>, double> weights;
    for (const auto& [source, target, weight] : system_.edges()) {
      weights[{std::stoll(source), std::stoll(target)}] = weight;
      EXPECT_EQ(system_.weight(source, target), weight);
    }
    EXPECT_EQ(weights, model_.weights);
    EXPECT_EQ(system_.grounded(), ground({model_.grounded.begin(), model_.grounded.end()}).labels);
  }

  Walk walk_;
  Random random_;
  Model model_;
  System system_;
  std::vector<std::pair<Id, Id>> removed_;
};

TEST(WhatIf, AThousandChangesAgreeWithADenseSolve) { Walker({.changes = 1000}).run(); }

TEST(WhatIf, WeightsMaySpanManyOrders) { Walker({.seed = 2, .orders = 8}).run(); }

TEST(WhatIf, NodesMayBePinned) { Walker({.seed = 3, .options = {.gain = 0.7}}).run(); }

TEST(WhatIf, ArcsKeepTheirDirections) {
  Walker({.seed = 4, .nodes = 20, .orders = 1, .is_directed = true}).run();
  Walker({5, 20, 100, 1, true, {.gain = 2}}).run();
}

TEST(WhatIf, ACoreMayBeTooLargeToFactor) {
  const Tuned tuned({.most_gathered_rows = 0, .planned_links = 3});
  Walker({.seed = 6, .changes = 120}).run();
}

TEST(WhatIf, MergedTwinsPartWhenAnEdgeGoes) {
  Sketch sketch;
  sketch.clique(sketch.path(0, 2), 90);
  System system(to_network(sketch), ground({0}));
  DenseSystem dense(sketch, {0});
  expect_close(system.eigenvalue(), dense.lambda());
  for (Id node = 80; node < 90; ++node) {
    system.remove_edge("2", name(node));
    dense.add(2, node, 0);
    expect_close(system.eigenvalue(), dense.lambda());
  }
}

TEST(WhatIf, ABridgeGivesZeroAndComesBack) {
  Sketch sketch;
  sketch.grid(0, 12);
  const Id end = sketch.path(7, 5);
  System system(to_network(sketch), ground({0}));
  const double before = system.eigenvalue();
  EXPECT_EQ(system.remove_edge(name(end - 2), name(end - 3)), 1);
  EXPECT_EQ(system.eigenvalue(), 0);
  EXPECT_EQ(system.cut_off(), 3);
  for (const NodeValue& node : system.eigenvector())
    EXPECT_NEAR(node.entry, std::stoll(node.label) > end - 3 ? 1 / std::sqrt(3) : 0, 1e-12);

  system.add_edge(name(end - 3), name(end - 2));
  EXPECT_NEAR(system.eigenvalue(), before, 1e-6 * before);
  const std::vector<double> exact = DenseSystem(sketch, {0}).spectrum().vector;
  const std::vector<NodeValue> share = system.eigenvector();
  EXPECT_EQ(world().sum(std::ssize(share)), sketch.nodes - 1);
  for (const NodeValue& node : share) EXPECT_NEAR(node.entry, exact[std::stoll(node.label)], 1e-6);
}

TEST(WhatIf, OutagesAndLeadersNeedNoNewOrdering) {
  const Network network = Network::read(session(), "gen:road:2000");
  const graph::GroundedGraph grounded(detail::Access::state(network).network,
                                      std::vector<graph::Key>{0});
  const Options options;
  const Tuning tuning;
  detail::Scenario scenario(grounded, options, tuning);
  const std::vector<graph::NewEdge> edges = scenario.edges();
  const auto orderings = [] {
    PetscLogEvent event = 0;
    PetscEventPerfInfo info{};
    EXPECT_EQ(PetscLogEventGetId("GwSymbolic", &event), 0);
    EXPECT_EQ(PetscLogEventGetPerfInfo(0, event, &info), 0);
    return info.count;
  };
  ASSERT_EQ(PetscLogDefaultBegin(), 0);
  int before = 0;
  for (std::size_t turn = 0; turn < 60; ++turn) {
    const graph::NewEdge& edge = edges[edges.size() - 1 - 20 * turn];
    if (turn == 10) before = orderings();
    scenario.set_weight({edge.source, edge.target, 0});
    scenario.objective().final_bracket();
    scenario.set_weight(edge);
    scenario.ground(edge.target);
    EXPECT_GT(scenario.objective().final_bracket().value, 0);
    scenario.free(edge.target);
  }
  EXPECT_GT(before, 0);
  EXPECT_EQ(orderings(), before);
}

TEST(WhatIf, ABadCallChangesNothing) {
  System system(read_text("hub a\na b\nx y\n"), {.labels = {"hub"}}, {.reached_only = true});
  const double before = system.eigenvalue();
  const auto refuses = [&](const std::string& part, const std::function<void()>& call) {
    expect_error(ErrorKind::usage, part, call);
    EXPECT_EQ(system.eigenvalue(), before);
  };
  refuses("'Hub' is no node", [&] { system.add_edge("Hub", "b"); });
  refuses("'x' was left out", [&] { system.add_edge("hub", "x"); });
  refuses("to itself", [&] { system.set_weight("a", "a", 1); });
  refuses("no edge between 'hub' and 'b'", [&] { system.remove_edge("hub", "b"); });
  refuses("grounded already", [&] { system.ground("hub"); });
  // NOLINTNEXTLINE(clang-analyzer-unix.Malloc): not C's free.
  refuses("not grounded", [&] { system.free("a"); });
  for (const double weight : {-1.0, std::nan(""), HUGE_VAL}) {
    refuses("must be positive", [&] { system.add_edge("a", "b", weight); });
    refuses("must be positive", [&] { system.set_weight("a", "b", weight); });
  }
  if (world().size() > 1)
    refuses("differ between the ranks", [&] { system.ground(world().is_root() ? "a" : "b"); });

  system.ground("a");
  expect_error(ErrorKind::usage, "last follower", [&] { system.ground("b"); });
  System moved = std::move(system);
  expect_close(moved.eigenvalue(), 1);
  EXPECT_THAT(moved.grounded(), ElementsAre("a", "hub"));
}

TEST(WhatIf, AllComponentsMayBeJoined) {
  System system(read_text("0 1\n2 3\n"), ground({0}), {.all_components = true});
  EXPECT_EQ(system.eigenvalue(), 0);
  system.add_edge("1", "2");
  Sketch path;
  path.path(0, 3);
  expect_close(system.eigenvalue(), DenseSystem(path, {0}).lambda());
}

TEST(WhatIf, ACancelledEigenvalueCanBeAskedForAgain) {
  const Tuned tuned({.seconds_between_reports = 0});
  Sketch sketch;
  sketch.grid(0, 12);
  DenseSystem dense(sketch, {0});
  int patience = 0;
  const auto cancel = [&] { return patience-- == 0; };
  System system(to_network(sketch), ground({0}), {},
                {.cancel = world().is_root() ? cancel : std::function<bool()>()});
  for (int turn = 0; turn < 10; ++turn) {
    patience = turn;
    expect_error(ErrorKind::cancelled, "cancelled", [&] { std::ignore = system.eigenvalue(); });
    patience = -1;
    expect_close(system.eigenvalue(), dense.lambda());
    const Edge& edge = sketch.edges[20 * turn + 10];
    system.remove_edge(name(edge.source), name(edge.target));
    dense.add(edge.source, edge.target, 0);
  }
}

}  // namespace
}  // namespace groundwire::test

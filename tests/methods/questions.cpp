#include "methods/questions.hpp"

#include <algorithm>
#include <cmath>

#include "methods/brute_force.hpp"
#include "run/problem.hpp"

namespace groundwire::test {

using enum Question::Moves;
using enum Question::Trait;

const std::vector<Question>& all_questions() {
  static const std::vector<Question> questions = {
      {"Edges", kFromGround, 0, 14, {11, 16, 18, 20}},
      {"RestrictedEdges", kFromGround, kRestricted | kWeighted, 16, {2, 6, 7, 10}},
      {"PricedEdges", kFromGround, kPriced, 14, {3, 10, 27, 28}},
      {"EdgesToATarget", kFromGround, kTarget, 12, {2, 3, 5, 16}},
      {"EdgesToIslands", kFromGround, kIslands | kWeighted, 8, {1, 12, 16, 20}},
      {"AnyEdge", kAnyEdge, 0, 7, {2, 9, 12, 13}},
      {"RestrictedAnyEdge", kAnyEdge, kRestricted | kWeighted, 10, {10, 32, 43, 72}},
      {"Lines", kLines, 0, 12, {35, 46, 47, 50}},
      // From 40 followers on, Optimum works in a subspace.
      {"PricedLines", kLines, kPriced, 42, {18, 26, 35, 44}},
      {"PricedLinesToATarget", kLines, kPriced | kTarget, 10, {1, 2, 7, 8}},
      {"PricedLinesToIslands", kLines, kPriced | kIslands, 8, {0, 13, 15, 21}},
      {"Leaders", kLeaders, 0, 14, {3, 12, 22, 23}},
      {"FirstLeaders", kLeaders, kUngrounded, 14, {0, 2, 11, 12}},
      {"PinnedLeaders", kLeaders, kUngrounded | kWeighted, 14, {2, 3, 7, 10}},
      {"PricedLeaders", kLeaders, kPriced, 14, {5, 7, 12, 14}},
      {"PricedLeadersToATarget", kLeaders, kPriced | kTarget | kUngrounded, 12, {1, 8, 18, 21}},
      {"Arcs", kFromGround, kDirected, 10, {7, 37, 50, 60}},
      {"RestrictedArcs", kFromGround, kDirected | kRestricted | kWeighted, 12, {3, 14, 29, 50}},
      {"PricedArcs", kFromGround, kDirected | kPriced, 10, {44, 80, 90, 99}},
      {"ArcsToATarget", kFromGround, kDirected | kTarget, 8, {3, 8, 44, 46}},
      {"ArcsToIslands", kFromGround, kDirected | kIslands | kWeighted, 6, {1, 11, 14, 16}},
      {"DirectedLines", kLines, kDirected, 8, {25, 58, 86, 129}},
      {"PricedDirectedLines", kLines, kDirected | kPriced, 8, {1, 18, 20, 25}},
      {"DirectedLeaders", kLeaders, kDirected | kUngrounded, 8, {0, 6, 8, 9}},
      {"PinnedDirectedLeaders", kLeaders, kDirected | kWeighted, 10, {0, 1, 10, 14}},
  };
  return questions;
}

Question question_named(std::string_view name, Id nodes) {
  const auto place = std::ranges::find(all_questions(), name, &Question::name);
  Question question = all_questions().at(place - all_questions().begin());
  question.nodes = nodes;
  return question;
}

Instance::Instance(const Question& question, int seed, std::optional<OtherObjective> objective)
    : question_(question), objective_(objective) {
  Random random(seed);
  do {
    options = {.any_edge = question.moves == kAnyEdge, .all_components = question.is(kIslands)};
    offers_.clear();
    draw_network(random);
    question.moves == kLines ? draw_lines(random) : draw_nodes(random);
    draw_limits(random);
    best_lambda_ = 0;
    most_moves_ = 0;
    for (const Design& design : all_designs()) {
      most_moves_ = std::max(most_moves_, std::ssize(design));
      if (exceeds(design, best_lambda_)) best_lambda_ = lambda(design);
    }
  } while (best_lambda_ == 0 || most_moves_ < options.k || std::ssize(offers_) <= most_moves_ + 1);
  if (!question.is(kTarget)) return;

  options.target = 0.999 * best_lambda_;
  least_cost_ = std::numeric_limits<double>::infinity();
  for (const Design& design : all_designs()) {
    if (exceeds(design, *options.target)) least_cost_ = std::min(least_cost_, cost(design));
  }
  // The costs of nodes count only under a budget.
  if (question.is(kPriced) && question.moves != kLines) {
    *options.budget += 3;
    most_moves_ = std::ssize(all_designs().back());
  } else {
    options.budget.reset();
    options.k = std::min(most_moves_ + 3, std::ssize(offers_) - 1);
  }
}

// Node 0 reaches all but the islands. The graphs are rich in symmetries and blocks.
void Instance::draw_network(Random& random) {
  Sketch sketch = small_graph(random, question_.nodes);
  grounded_.clear();
  if (!question_.is(kUngrounded)) grounded_.push_back(0);
  if (!question_.is(kUngrounded) && draw(random, 3) == 0)
    grounded_.push_back(1 + draw(random, sketch.nodes - 1));
  if (question_.is(kIslands)) {
    sketch.path(sketch.node(), 2);
    const Id lone = sketch.node();
    sketch.join(lone, lone);
  }
  if (question_.is(kTwins)) sketch.leaves(1, 20);
  weigh(sketch, random, question_.is(kTwins) ? 0 : static_cast<double>(draw(random, 3)));
  edges_ = sketch.edges;
  if (!question_.is(kDirected)) return;
  for (const auto& [source, target, weight] : sketch.edges) {
    if (source != target && (grounded_.empty() || draw(random, 8) > 0))
      edges_.push_back({target, source, std::ldexp(weight, static_cast<int>(draw(random, 3)) - 1)});
  }
}

// Some double an edge, end at a grounded node or repeat another line.
void Instance::draw_lines(Random& random) {
  constexpr std::size_t kOffers = 10;
  const Id nodes = 1 + std::ranges::max(edges_, {}, &Edge::target).target;
  while (offers_.size() < kOffers) {
    Edge line{draw(random, 4) == 0 ? 0 : draw(random, nodes), draw(random, nodes)};
    if (offers_.empty()) line = edges_[draw(random, std::ssize(edges_))];
    if (line.source == line.target || std::ranges::count(grounded_, line.target) > 0) continue;
    if (!question_.is(kDirected) && draw(random, 2) == 0) std::swap(line.source, line.target);
    line.weight = std::ldexp(1, static_cast<int>(draw(random, 5)) - 2);
    offers_.push_back({line, question_.is(kPriced) ? static_cast<double>(draw(random, 9)) / 2 : 1});
  }
  offers_.push_back(offers_.back());
  std::vector<GivenEdges::Item>& list = options.candidate_edges.emplace().list;
  for (const auto& [line, price] : offers_) {
    list.push_back({std::to_string(line.source), std::to_string(line.target), line.weight});
    if (question_.is(kPriced)) list.back().cost = price;
  }
}

// Returns the weight of each move.
double Instance::draw_rules(Random& random) {
  const double weight = question_.is(kWeighted) ? std::array{0.5, 3.0, 20.0}[draw(random, 3)] : 1;
  if (question_.moves != kLeaders) options.edge_weight = weight;
  if (question_.moves == kLeaders && question_.is(kWeighted)) options.gain = weight;
  if (question_.is(kRestricted)) options.max_per_node = 1;
  if (question_.is(kRestricted) || question_.is(kPriced)) options.candidates.emplace();
  return weight;
}

void Instance::draw_nodes(Random& random) {
  const double weight = draw_rules(random);
  std::vector<Id> earlier;
  for (Id node = 0; node <= std::ranges::max(edges_, {}, &Edge::target).target; ++node) {
    if (std::ranges::count(grounded_, node) > 0 || (options.candidates && draw(random, 4) == 0))
      continue;
    const double price = question_.is(kPriced) ? static_cast<double>(2 + draw(random, 7)) / 2 : 1;
    if (options.candidates) options.candidates->labels.push_back(std::to_string(node));
    if (question_.is(kPriced)) options.candidates->costs.push_back(price);
    const auto is_absent = [&](Id source) { return !has_arc(source, node); };
    const Id copies = question_.moves == kLeaders ? 1 : std::ranges::count_if(grounded_, is_absent);
    offers_.insert(offers_.end(), copies, {{kGround, node, weight}, price});
    for (const Id other : earlier) {
      if (options.any_edge && is_absent(other)) offers_.push_back({{other, node, weight}});
    }
    earlier.push_back(node);
  }
}

void Instance::draw_limits(Random& random) {
  if (question_.is(kPriced)) options.budget = 5 + draw(random, 3);
  // Some budgets come with a limit on the moves too.
  if (question_.is(kPriced) && (question_.is(kTarget) || draw(random, 4) > 0)) return;
  const bool has_few_offers = question_.is(kRestricted) && options.any_edge;
  options.k = question_.is(kIslands) ? 4 : 3 - static_cast<Id>(has_few_offers);
}

bool Instance::has_arc(Id source, Id target) const {
  return std::ranges::any_of(edges_, [&](const Edge& edge) {
    return (edge.source == source && edge.target == target) ||
           (edge.source == target && edge.target == source && !question_.is(kDirected));
  });
}

std::pair<Arcs, std::vector<Id>> Instance::network_with(const Design& design) const {
  Arcs arcs = edges_;
  std::vector<Id> grounded = grounded_;
  // With a gain, the given leaders are pinned too.
  if (options.gain) {
    for (const Id node : std::exchange(grounded, {}))
      arcs.push_back({kGround, node, *options.gain});
  }
  grounded.push_back(kGround);
  for (const std::size_t place : design) {
    const Edge& edge = offers_[place].edge;
    question_.moves == kLeaders && !options.gain ? grounded.push_back(edge.target)
                                                 : arcs.push_back(edge);
  }
  for (std::size_t place = question_.is(kDirected) ? 0 : arcs.size(); place-- > 0;)
    arcs.push_back({arcs[place].target, arcs[place].source, arcs[place].weight});
  return {arcs, grounded};
}

double Instance::lambda(const Design& design) const {
  const auto [arcs, grounded] = network_with(design);
  return (objective_ ? objective_->reference : dense_lambda)(arcs, grounded);
}

bool Instance::exceeds(const Design& design, double floor) const {
  if (objective_) return lambda(design) > floor;
  const auto [arcs, grounded] = network_with(design);
  return lambda_exceeds(arcs, grounded, floor);
}

double Instance::cost(const Design& design) const {
  double sum = 0;
  for (const std::size_t place : design) sum += offers_[place].cost;
  return sum;
}

std::vector<Instance::Design> Instance::extensions(const Design& design, std::size_t from) const {
  std::vector<Design> longer;
  if (options.k > 0 && std::ssize(design) == options.k) return longer;
  for (std::size_t place = from; place < offers_.size(); ++place) {
    const Edge& edge = offers_[place].edge;
    const auto excludes = [&](std::size_t taken) {
      const auto touches = [&](Id node) {
        return node != kGround && (node == edge.source || node == edge.target);
      };
      const Edge& other = offers_[taken].edge;
      return taken == place ||
             (options.max_per_node && (touches(other.source) || touches(other.target)));
    };
    const double total = cost(design) + offers_[place].cost;
    if (std::ranges::none_of(design, excludes) && total <= options.budget.value_or(total))
      longer.emplace_back(design).push_back(place);
  }
  return longer;
}

std::vector<Instance::Design> Instance::all_designs() const {
  std::vector<Design> designs(1);
  for (std::size_t next = 0; next < designs.size(); ++next) {
    const Design design = designs[next];
    std::ranges::move(extensions(design, design.empty() ? 0 : design.back() + 1),
                      std::back_inserter(designs));
  }
  return designs;
}

Instance::Design Instance::replay(const Result& result) const {
  std::vector<AddedEdge> moves = result.added;
  for (const Leader& leader : result.leaders.value_or(std::vector<Leader>()))
    moves.push_back(
        {"-1", leader.node, options.gain.value_or(1), leader.lambda, 0, 0, leader.cost});
  Design design;
  const auto expect_within = [&](double found, double epsilon) {
    const double exact = lambda(design);
    EXPECT_GE(found, exact * (1 - 1e-9)) << "after " << design.size() << " moves";
    EXPECT_LE(found, exact * (1 + epsilon + 1e-9)) << "after " << design.size() << " moves";
  };
  expect_within(result.lambda_initial, 1e-6);
  for (const AddedEdge& move : moves) {
    Id source = std::stoll(move.source);
    const Id target = std::stoll(move.target);
    if (question_.moves != kLines && std::ranges::count(grounded_, source) > 0) {
      EXPECT_FALSE(has_arc(source, target));
      source = kGround;
    }
    const std::vector<Design> longer = extensions(design);
    const auto match = std::ranges::find_if(longer, [&](const Design& one) {
      const auto& [edge, price] = offers_[one.back()];
      return std::minmax(edge.source, edge.target) == std::minmax(source, target) &&
             (edge.target == target || !question_.is(kDirected)) && edge.weight == move.weight &&
             price == move.cost.value_or(1);
    });
    if (match == longer.end()) {
      ADD_FAILURE() << move.source << ',' << move.target << " is not on offer, or beyond a limit";
      return design;
    }
    design = *match;
    expect_within(move.lambda, options.epsilon);
  }
  expect_within(result.lambda_final, 1e-6);
  return design;
}

void Instance::expect_greedy(const Design& design) const {
  Design start;
  for (const std::size_t place : design) {
    const double before = lambda(start);
    const std::vector<Design> rivals = extensions(start);
    // A move counts as costing at least its share of the money that is left.
    const double least_price =
        options.budget
            ? (*options.budget - cost(start)) / static_cast<double>(most_moves_ - std::ssize(start))
            : 0;
    const auto price = [&](std::size_t offer) {
      return std::max(least_price, offers_[offer].cost);
    };
    start.push_back(place);
    // What is free has no rate, and parts without ground are joined by another rule.
    if (price(place) == 0 || (before == 0 && (options.budget || lambda(start) == 0))) continue;
    const double rate = (lambda(start) - before) / price(place);
    for (const Design& rival : rivals) {
      EXPECT_FALSE(price(rival.back()) > 0 &&
                   exceeds(rival, (before + rate * price(rival.back())) * (1 + 1e-5)))
          << "move " << start.size() << " is not the best";
    }
  }
}

void Instance::expect_no_idle_move(const Design& design) const {
  const double floor = lambda(design) * (1 - 1e-6);
  for (std::size_t place = 0; place < design.size(); ++place) {
    Design others = design;
    others.erase(others.begin() + static_cast<std::ptrdiff_t>(place));
    EXPECT_FALSE(offers_[design[place]].cost > 0 && exceeds(others, floor))
        << "move " << place + 1 << " is paid for, and does nothing";
  }
}

void Instance::expect_bounds(const Result& result, const Design& design) const {
  EXPECT_LE(result.lambda_lower.value(), lambda(design));
  EXPECT_GE(result.lambda_lower.value(), 0.998 * result.lambda_final);
  // No tangent bounds a leader's infinite weight.
  if (options.any_edge || (objective_ && question_.moves == kLeaders && !options.gain)) return;
  if (!options.target) {
    EXPECT_GE(result.upper_bound.value(), best_lambda_ * (1 - 1e-9));
    EXPECT_LT(result.upper_bound.value(), 20 * best_lambda_);
  } else if (!question_.is(kPriced)) {
    EXPECT_LE(result.least_edges.value(), least_cost_);
  }
}

Result Instance::run(const Options& own, const Callbacks& callbacks) const {
  const Network network = weighted_network(edges_, question_.is(kDirected));
  const Grounding grounding = ground(grounded_);
  const bool are_leaders = question_.moves == kLeaders;
  if (!objective_) return (are_leaders ? leaders : solve)(network, grounding, own, callbacks);
  return detail::Problem(network, grounding, detail::read_lists(network, grounding, own), own,
                         callbacks, are_leaders, *objective_->make)
      .solve(own);
}

Result Instance::solved(const std::string& method, bool certify) const {
  SCOPED_TRACE(method);
  Options own = options;
  own.method = method;
  own.certify = certify;
  Result result = run(own);
  const Design design = replay(result);
  EXPECT_EQ(result.cost, question_.is(kPriced) ? std::optional(cost(design)) : std::nullopt);
  // Every method joins all parts, if any design does.
  EXPECT_GT(result.lambda_final, 0);
  if (options.target) {
    EXPECT_EQ(result.target_reached, exceeds(design, *options.target));
    EXPECT_TRUE(result.target_reached == true || extensions(design).empty());
  } else if (!options.budget && !(question_.is(kDirected) && question_.moves == kLines)) {
    EXPECT_EQ(std::ssize(design), options.k);
  }
  if (certify) expect_bounds(result, design);
  if (method == "greedy") expect_greedy(design);
  if (question_.is(kPriced) && (method == "refine" || method == "optimum"))
    expect_no_idle_move(design);
  EXPECT_TRUE(method != "optimum" || is_optimal(result))
      << result.lambda_final << " for " << cost(design) << ", but brute force has " << best_lambda_;
  return result;
}

bool Instance::is_optimal(const Result& result) const {
  if (!options.target) return result.lambda_final >= best_lambda_ * (1 - 4e-6);
  const std::size_t moves = result.leaders ? result.leaders->size() : result.added.size();
  return result.target_reached == true && result.cost.value_or(moves) <= least_cost_;
}

}  // namespace groundwire::test

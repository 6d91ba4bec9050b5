#include "objective/perron/directed_spectrum.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "graph/algorithms/strong_components.hpp"
#include "linalg/directed/perron.hpp"
#include "matrix/reweighed_graph.hpp"
#include "parallel/phase.hpp"

namespace groundwire::objective {
namespace {

using linalg::NodeKind;
using linalg::Side;

// The shift follows λ, so the masses may be far heavier than for an undirected graph.
constexpr double kMassRatioFactor = 20;

bool changes_shape(const linalg::Update& move) { return move.is_link() || std::isinf(move.weight); }

}  // namespace

DirectedSpectrum::DirectedSpectrum(const graph::GroundedGraph& graph,
                                   const linalg::Settings& settings, GlobalIndex expected_moves,
                                   std::function<void()> poll)
    : grounded_(graph),
      settings_(settings),
      expected_moves_(expected_moves),
      poll_(std::move(poll)) {
  update();
  may_float_ = floating_ > 0;
}

DirectedSpectrum::~DirectedSpectrum() = default;

GlobalIndex DirectedSpectrum::iterations() const {
  return earlier_iterations_ + (solver_ ? solver_->iterations() : 0);
}

// It covers any sum of positive terms over the nodes, arcs and moves, and what it does to λ that
// each weight was rounded when it was read, inverted or added up.
double DirectedSpectrum::rounding() const {
  const auto terms =
      static_cast<double>(grounded_.nodes() + grounded_.edges() + std::ssize(moves_));
  return 1e-12 + 8 * std::numeric_limits<double>::epsilon() * terms;
}

void DirectedSpectrum::assign(std::span<const Move> moves) {
  if (std::ranges::equal(moves_, moves)) return;
  const bool only_adds = std::ranges::mismatch(moves_, moves).in1 == moves_.end();
  moves_.assign(moves.begin(), moves.end());
  is_updated_ = false;
  epsilon_.reset();
  if (may_float_ && (floating_ > 0 || !only_adds)) update();
}

void DirectedSpectrum::find_blocks() {
  earlier_iterations_ = iterations();
  solver_.reset();
  linked_.reset();
  if (std::ranges::any_of(*shaping_moves_, &Move::is_link))
    linked_ =
        graph::with_edges(grounded_.graph(), matrix::ReweighedGraph::edges_of(*shaping_moves_));
  const LocalIndex owned = graph().owned();
  std::vector<char> follows(owned);
  for (LocalIndex node = 0; node < owned; ++node)
    follows[node] = grounded_.is_follower(node) ? 1 : 0;
  for (const Move& move : *shaping_moves_) {
    if (!move.is_link() && move.is_at(comm().rank())) follows[move.node.index] = 0;
  }
  graph().halo().copy_to_ghosts(follows);
  is_follower_.assign(follows.begin(), follows.end());
  blocks_ = graph::label_strong_components(graph(), is_follower_);
  graph().halo().copy_to_ghosts(blocks_);

  outer_weights_.assign(owned, 0);
  inner_weights_.assign(owned, 0);
  for (LocalIndex node = 0; node < owned; ++node) {
    if (!is_follower_[node]) continue;
    if (grounded_.is_pinned(node)) outer_weights_[node] = grounded_.gain();
    graph().for_each_edge(node, [&](LocalIndex source, double weight) {
      (is_inner(node, source) ? inner_weights_ : outer_weights_)[node] += weight;
    });
  }
}

void DirectedSpectrum::find_floating() {
  const LocalIndex owned = graph().owned();
  const linalg::StrongBlocks blocks(comm(), std::span(blocks_).first(owned));
  Values grounds(blocks.size());
  for (LocalIndex node = 0; node < owned; ++node) grounds[blocks.of(node)] += ground_[node];
  grounds = blocks.sum(grounds);
  is_floating_.resize(owned);
  floating_ = 0;
  for (LocalIndex node = 0; node < owned; ++node) {
    is_floating_[node] = is_follower_[node] && grounds[blocks.of(node)] == 0;
    if (is_floating_[node] && blocks_[node] == graph().keys()[node]) ++floating_;
  }
  floating_ = comm().sum(floating_);
}

void DirectedSpectrum::update() {
  if (std::exchange(is_updated_, true)) return;
  const parallel::LoggedPhase phase("GwMove");
  std::vector<Move> shaping;
  std::ranges::copy_if(moves_, std::back_inserter(shaping), changes_shape);
  if (shaping != shaping_moves_) {
    shaping_moves_ = std::move(shaping);
    find_blocks();
  }
  added_.assign(graph().owned(), 0);
  for (const Move& move : moves_) {
    if (!changes_shape(move) && move.is_at(comm().rank()) && is_follower_[move.node.index])
      added_[move.node.index] += move.weight;
  }
  ground_ = outer_weights_;
  linalg::add_scaled(ground_, 1, added_);
  diagonal_ = ground_;
  linalg::add_scaled(diagonal_, 1, inner_weights_);
  if (may_float_) find_floating();
  if (solver_) solver_->set_ground(ground_);
}

// A cut edge goes to the rank of its lesser end, by degree, and puts the other on the interface.
linalg::DirectedDomain DirectedSpectrum::make_domain() const {
  const graph::Graph& graph = this->graph();
  linalg::DirectedDomain domain{
      {graph.owned(), {}, std::vector(graph.known(), NodeKind::absent), ground_},
      {},
      blocks_,
      grounded_.has_masses()};
  for (LocalIndex node = 0; domain.has_masses && node < graph.owned(); ++node)
    domain.symmetrised.masses.push_back(grounded_.mass(node));
  std::vector<NodeKind>& kinds = domain.symmetrised.kinds;
  for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost)
    domain.symmetrised.ghosts.push_back(graph.halo().address(ghost));
  std::vector<LocalIndex> degrees(graph.owned());
  for (LocalIndex node = 0; node < graph.owned(); ++node) degrees[node] = graph.degree(node);
  graph.halo().copy_to_ghosts(degrees);
  const auto seniority = [&](LocalIndex node) {
    return std::pair(degrees[node], graph.halo().address(node));
  };
  const Values opposite = graph.opposite_weights();
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    if (inner_weights_[node] == 0) continue;
    const bool is_hub = degrees[node] > settings_.tuning.most_eliminated_degree;
    kinds[node] = is_hub ? NodeKind::interface : NodeKind::free;
    LocalIndex slot = graph.first_slot(node);
    for (const LocalIndex other : graph.neighbours(node)) {
      const linalg::ArcPair arcs{node, other, graph.weight(slot), opposite[slot]};
      ++slot;
      if (other < node || !is_inner(node, other)) continue;
      const LocalIndex senior = std::ranges::max(node, other, {}, seniority);
      if (other >= graph.owned()) kinds[senior] = NodeKind::interface;
      if (other < graph.owned() || senior == other) domain.arcs.push_back(arcs);
    }
  }
  domain.symmetrised.couplings.reserve(domain.arcs.size());
  for (const auto& [first, second, forwards, backwards] : domain.arcs)
    domain.symmetrised.couplings.push_back({first, second, (forwards + backwards) / 2});
  return domain;
}

void DirectedSpectrum::analyse() {
  constexpr GlobalIndex kSolvesPerMove = 20;
  if (design_lambda_ == 0) {
    // About the ground over the mass at the end, if the moves have the mean weight.
    double mass = 0;
    for (LocalIndex node = 0; node < graph().owned(); ++node)
      mass += inner_weights_[node] > 0 ? grounded_.mass(node) : 0;
    mass = comm().sum(mass);
    const double diagonal = comm().sum(std::reduce(inner_weights_.begin(), inner_weights_.end()));
    const auto arcs = static_cast<double>(grounded_.edges());
    design_lambda_ =
        diagonal / arcs * static_cast<double>(expected_moves_ + 10) / (mass > 0 ? mass : 1);
  }
  std::optional<linalg::Depth> depth;
  if (settings_.options.condense) {
    depth = {kMassRatioFactor * settings_.tuning.mass_ratio_limit / design_lambda_,
             kSolvesPerMove * (expected_moves_ + 5), settings_.profile.has_hubs};
  }
  earlier_iterations_ = iterations();
  solver_.reset();
  solver_ = std::make_unique<linalg::PerronSolver>(comm(), make_domain(), depth, settings_,
                                                   preconditioning_, poll_);
  if (!pair_.vector.empty()) solver_->start_from(Side::right, pair_.vector);
  if (!left_.empty()) solver_->start_from(Side::left, left_);
  solver_->set_ground(ground_);
  core_nodes_ = solver_->core_size();
}

void DirectedSpectrum::solve(double epsilon) {
  parallel::Scored single;
  bool has_cycles = false;
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    has_cycles = has_cycles || inner_weights_[node] > 0;
    const parallel::Scored rival{-own_lambda(node), blocks_[node]};
    if (is_follower_[node] && inner_weights_[node] == 0 && rival.beats(single)) single = rival;
  }
  single = parallel::argmax(comm(), single);
  root_ = {-single.score, -single.score, single.key};
  is_single_ = true;
  if (!comm().any(has_cycles)) return;

  const bool is_outgrown = pair_.lambda > settings_.tuning.outgrown * design_lambda_;
  if (is_outgrown) design_lambda_ = 2 * pair_.lambda;
  if (!solver_ || is_outgrown) analyse();
  const std::optional<linalg::PerronRoot> root = solver_->find(epsilon, root_.upper);
  if (!root) {
    fail(ErrorKind::no_convergence,
         "the eigenvalue of the directed network could not be confirmed to a relative {:g}, as its "
         "vector may span more orders than floating point has; use more moderate weights",
         epsilon);
  }
  is_single_ = root_.upper <= root->upper;
  root_.lower = std::min(root_.lower, root->lower);
  if (!is_single_) root_ = {root_.lower, root->upper, root->block};
}

// All of them have λ = 0, and the first stands for them in tangents. One without a mass has none.
void DirectedSpectrum::pick_floating_block() {
  parallel::Scored first;
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    const parallel::Scored rival{grounded_.mass(node) > 0 ? 1.0 : 0.0, blocks_[node]};
    if (is_floating_[node] && rival.beats(first)) first = rival;
  }
  root_ = {0, 0, parallel::argmax(comm(), first).key};
  is_single_ = linalg::dot(comm(), block_indicator(), inner_weights_) == 0;
}

const linalg::Eigenpair& DirectedSpectrum::eigenpair(double epsilon) {
  if (epsilon_ && *epsilon_ <= epsilon) return pair_;
  update();
  epsilon_.reset();
  left_tolerance_.reset();
  if (floating_ > 0) {
    pick_floating_block();
    pair_ = {0, Values(is_floating_.begin(), is_floating_.end())};
  } else {
    solve(epsilon);
    if (std::isinf(root_.upper))
      fail(ErrorKind::usage, "no follower with a mass is left; choose fewer leaders");
    pair_ = {root_.upper,
             is_single_ ? block_indicator() : solver_->vector(Side::right, root_.block)};
  }
  epsilon_ = epsilon;
  return pair_;
}

Sensitivity DirectedSpectrum::sensitivity(double epsilon, bool is_for_links) {
  constexpr double kToleranceInEpsilons = 30;
  eigenpair(epsilon);
  Sensitivity sensitivity{left_vector(std::min(0.1, kToleranceInEpsilons * epsilon)),
                          is_for_links ? continued_vector() : pair_.vector, diagonal_};
  if (floating_ > 1) add_other_floating_blocks(sensitivity.left);
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    const double rest = diagonal_[node] - pair_.lambda * grounded_.mass(node);
    // A node that is a block by itself has none, and gains the whole weight.
    sensitivity.rest[node] =
        inner_weights_[node] > 0 && rest > 0 ? rest : std::max(diagonal_[node], 1.0);
  }
  return sensitivity;
}

// All have λ = 0 and need a move each, so all get scores. Only those with a large core wait for
// their turn.
void DirectedSpectrum::add_other_floating_blocks(Values& left) {
  bool has_cycles = false;
  for (LocalIndex node = 0; node < graph().owned(); ++node)
    has_cycles = has_cycles || (is_floating_[node] && inner_weights_[node] > 0);
  Values others(graph().owned());
  if (comm().any(has_cycles)) {
    if (!solver_) analyse();
    others = solver_->left_null_vectors();
  }
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    if (is_floating_[node] && blocks_[node] != root_.block)
      left[node] = inner_weights_[node] > 0 ? others[node] : 1;
  }
}

DiagonalTangent DirectedSpectrum::tangent(double epsilon) {
  constexpr double kTolerance = 1e-6;
  // Below this part of the diagonal entries that matter, λ is hidden by the rounding of a product.
  constexpr double kLeastPart = 1e-9;
  eigenpair(epsilon);
  left_vector(kTolerance);
  const TouchedBlock block{graph(), grounded_, diagonal_, added_, rounding()};
  if (is_single_) {
    linalg::ProvenProduct own{block_indicator(), diagonal_, Values(left_.size())};
    return prove_tangent(block, own, own);
  }
  const auto prove_by = [&](linalg::Evidence evidence) {
    const linalg::ProvenProduct right = solver_->prove_product(Side::right, root_.block, evidence);
    return prove_tangent(block, right, solver_->prove_product(Side::left, root_.block, evidence));
  };
  DiagonalTangent tangent = prove_by(linalg::Evidence::product);
  const bool is_hidden = std::isinf(tangent.height) ||
                         pair_.lambda < kLeastPart * linalg::dot(comm(), tangent.slopes, diagonal_);
  if (floating_ > 0 || !is_hidden || tangent.height <= pair_.lambda * (1 + epsilon)) return tangent;
  DiagonalTangent by_solves = prove_by(linalg::Evidence::solve);
  return by_solves.height < tangent.height ? by_solves : tangent;
}

// Each block without ground needs a move of its own. And of any k + 1 followers one is left alone,
// and λ is at most its diagonal entry over its mass.
linalg::Values DirectedSpectrum::bounds_by_counting(GlobalIndex most_moves) {
  update();
  Values bounds;
  for (LocalIndex node = 0; node < graph().owned(); ++node) {
    if (is_follower_[node]) bounds.push_back(own_lambda(node) * (1 + rounding()));
  }
  std::ranges::sort(bounds);
  bounds.resize(std::min(std::ssize(bounds), most_moves + 1));
  bounds = comm().gather_everywhere(bounds);
  std::ranges::sort(bounds);
  bounds.resize(most_moves + 1, linalg::kInfinity);
  std::fill_n(bounds.begin(), std::min(floating_, most_moves + 1), 0);
  return bounds;
}

linalg::Values DirectedSpectrum::block_indicator() const {
  Values indicator(graph().owned());
  for (LocalIndex node = 0; node < indicator.size(); ++node)
    indicator[node] = blocks_[node] == root_.block ? 1 : 0;
  return indicator;
}

// With lᵀMr = 1, so lᵢrᵢ is the slope of λ in the diagonal entry i. A block without ground may have
// no mass, so there the masses are left out.
const linalg::Values& DirectedSpectrum::left_vector(double tolerance) {
  if (left_tolerance_ && *left_tolerance_ <= tolerance) return left_;
  if (!is_single_ && !solver_) analyse();
  if (!is_single_ && !solver_->find_left(root_, tolerance)) {
    fail(
        ErrorKind::no_convergence,
        "the left eigenvector of the directed network did not converge; use more moderate weights");
  }
  left_ = is_single_ ? block_indicator() : solver_->vector(Side::left, root_.block);
  double product = 0;
  for (LocalIndex node = 0; node < graph().owned(); ++node)
    product += left_[node] * (floating_ > 0 ? 1 : grounded_.mass(node)) * pair_.vector[node];
  product = comm().sum(product);
  for (double& entry : left_) entry /= product;
  left_tolerance_ = tolerance;
  return left_;
}

// Gauss-Seidel sweeps that come down from the largest entry.
linalg::Values DirectedSpectrum::continued_vector() const {
  constexpr int kSweeps = 10;
  std::vector<bool> is_inside(graph().owned());
  for (LocalIndex node = 0; node < is_inside.size(); ++node)
    is_inside[node] = pair_.vector[node] > 0;
  const std::vector<bool> listens = graph::reached_from(graph(), is_inside, is_follower_);
  Values vector = pair_.vector;
  std::vector<LocalIndex> listeners;
  for (LocalIndex node = 0; node < is_inside.size(); ++node) {
    if (listens[node] && !is_inside[node]) vector[listeners.emplace_back(node)] = 1;
  }
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    graph().halo().copy_to_ghosts(vector);
    for (const LocalIndex node : listeners) {
      double heard = 0;
      graph().for_each_edge(
          node, [&](LocalIndex source, double weight) { heard += weight * vector[source]; });
      vector[node] = heard / std::max(heard, diagonal_[node] - pair_.lambda * grounded_.mass(node));
    }
  }
  vector.resize(graph().owned());
  return vector;
}

}  // namespace groundwire::objective

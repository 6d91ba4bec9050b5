#include "linalg/whole/whole_factor.hpp"

#include <absl/container/flat_hash_set.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>
#include <utility>

#include "parallel/phase.hpp"

namespace groundwire::linalg {
namespace {

constexpr std::string_view kFactoringPhase = "solving linear systems";

// Collective. The lines by the domain's own numbers. A far end on another rank stays in the core.
std::vector<Subdomain::Coupling> place_lines(const parallel::Comm& comm,
                                             std::span<const Update> lines, Subdomain& domain) {
  const auto is_cut = [&](const Update& line) {
    return line.is_link() && line.other.rank != comm.rank();
  };
  for (const LocalIndex node : parallel::exchange<LocalIndex>(comm, [&](const auto& send) {
         for (const Update& line : lines) {
           if (is_cut(line)) send(line.other.rank, line.other.index);
         }
       }))
    domain.kinds[node] = NodeKind::interface;
  std::map<Address, LocalIndex> ghosts;
  for (const Address ghost : domain.ghosts) ghosts.emplace(ghost, domain.owned + ghosts.size());
  std::vector<Subdomain::Coupling> placed;
  placed.reserve(lines.size());
  for (const Update& line : lines) {
    placed.push_back({line.node.index, line.other.index, line.weight});
    if (!is_cut(line)) continue;
    const auto [ghost, is_new] = ghosts.try_emplace(line.other, domain.size());
    if (is_new) {
      domain.ghosts.push_back(line.other);
      domain.kinds.emplace_back();
    }
    domain.kinds[ghost->second] = NodeKind::interface;
    placed.back().second = ghost->second;
  }
  return placed;
}

// The ordering needs each pair of nodes coupled only once.
Subdomain with_lines(Subdomain domain, std::span<const Subdomain::Coupling> lines) {
  const auto ends_of = [](const Subdomain::Coupling& edge) {
    return std::pair(std::min(edge.first, edge.second), std::max(edge.first, edge.second));
  };
  absl::flat_hash_set<std::pair<LocalIndex, LocalIndex>> uncoupled;
  for (const Subdomain::Coupling& line : lines) uncoupled.insert(ends_of(line));
  for (const Subdomain::Coupling& edge : domain.couplings) uncoupled.erase(ends_of(edge));
  for (const Subdomain::Coupling& line : lines) {
    if (line.second != kNoIndex && uncoupled.erase(ends_of(line)) > 0)
      domain.couplings.push_back(line);
  }
  return domain;
}

double compliance_at(const Factor& factor, LocalIndex position) {
  const double pivot = factor.pivot(position);
  return pivot == 0 ? 0 : 1 / pivot;
}

void forwards(const Factor& factor, Values& vector) { factor.substitute_forwards(vector); }
void backwards(const Factor& factor, Values& vector) { factor.substitute_backwards(vector); }

void forwards(const Factor& factor, Block& block) {
  const FactorPattern& pattern = factor.pattern();
  for (LocalIndex position = 0; position < pattern.eliminated; ++position) {
    const BlockRow row = block[position];
    for (LocalIndex slot = pattern.starts[position]; slot < pattern.starts[position + 1]; ++slot)
      block[pattern.rows[slot]] += factor.coupling(slot) * row;
    block[position] = row * (1 / factor.pivot(position));
  }
}

void backwards(const Factor& factor, Block& block) {
  const FactorPattern& pattern = factor.pattern();
  for (LocalIndex position = pattern.eliminated; position-- > 0;) {
    BlockRow row = block[position];
    for (LocalIndex slot = pattern.starts[position]; slot < pattern.starts[position + 1]; ++slot)
      row += factor.coupling(slot) * block[pattern.rows[slot]];
    block[position] = row;
  }
}

// Of the eliminated nodes. Nothing if one has cancelled too far, or is no number.
std::optional<GlobalIndex> count_negative_pivots(const Factor& factor, double most_cancellation) {
  const FactorPattern& pattern = factor.pattern();
  GlobalIndex count = 0;
  for (LocalIndex position = 0; position < pattern.eliminated; ++position) {
    double couplings_over_pivot = 0;
    for (LocalIndex slot = pattern.starts[position]; slot < pattern.starts[position + 1]; ++slot)
      couplings_over_pivot += std::abs(factor.coupling(slot));
    if (const bool is_sound = couplings_over_pivot <= most_cancellation; !is_sound)
      return std::nullopt;
    count += factor.pivot(position) < 0 ? 1 : 0;
  }
  return count;
}

}  // namespace

std::unique_ptr<WholeFactor> WholeFactor::make(const parallel::Comm& comm, Subdomain domain,
                                               std::span<const Update> lines,
                                               const Settings& settings, double mass_ratio_limit) {
  // So many solves pay for as deep an elimination as shrinks the core.
  const Depth depth{.mass_ratio_limit = mass_ratio_limit, .solves = 1000};
  std::vector<Subdomain::Coupling> placed = place_lines(comm, lines, domain);

  auto analysis = std::make_shared<Analysis>(
      comm, with_lines(domain, placed), std::span<const Update>(),
      settings.options.condense ? std::optional(depth) : std::nullopt, settings.tuning);
  settings.poll(kFactoringPhase);
  Elimination elimination(analysis, {}, 0);
  const FactorPattern* const whole = elimination.core_pattern(settings.tuning);
  if (whole == nullptr) return nullptr;
  return std::unique_ptr<WholeFactor>(new WholeFactor(std::move(elimination), *whole,
                                                      analysis->pattern().lay_out(domain),
                                                      std::move(placed), settings));
}

WholeFactor::WholeFactor(Elimination elimination, const FactorPattern& whole, Entries matrix,
                         std::vector<Subdomain::Coupling> lines, const Settings& settings)
    : settings_(settings),
      elimination_(std::move(elimination)),
      whole_(whole),
      matrix_(std::move(matrix)),
      lines_(std::move(lines)) {
  for (const GlobalIndex row : elimination_.analysis().rows())
    in_whole_.push_back(whole.position_of[row]);
}

void WholeFactor::factor(std::span<const double> weights, double shift) {
  settings_.poll(kFactoringPhase);
  const parallel::LoggedPhase phase("GwWholeFactor");
  for (std::size_t line = 0; line < lines_.size(); ++line) lines_[line].weight = weights[line];
  paths_.clear();
  elimination_.factor().eliminate(matrix_, lines_, shift);
  whole_.eliminate(whole_.pattern().lay_out(elimination_.gather_core()), {}, 0);
}

// The nonzeros of L⁻¹b in the order of their positions, for a b with few. `scratch` is all 0 before
// and after.
std::vector<WholeFactor::PathEntry> WholeFactor::follow_paths(const Factor& factor,
                                                              std::span<const PathEntry> seeds,
                                                              Values& scratch) {
  const FactorPattern& pattern = factor.pattern();
  std::set<LocalIndex> reached;
  for (const PathEntry& seed : seeds) {
    scratch[seed.position] += seed.value;
    for (LocalIndex at = seed.position; reached.insert(at).second && at < pattern.eliminated;) {
      const std::span<const LocalIndex> rows = pattern.column(at);
      at = rows.front();
      if (at >= pattern.eliminated) reached.insert(rows.begin(), rows.end());
    }
  }
  std::vector<PathEntry> entries;
  for (const LocalIndex position : reached) {
    const double value = std::exchange(scratch[position], 0);
    entries.push_back({position, value, compliance_at(factor, position)});
    if (position >= pattern.eliminated) continue;
    for (LocalIndex slot = pattern.starts[position]; slot < pattern.starts[position + 1]; ++slot)
      scratch[pattern.rows[slot]] += factor.coupling(slot) * value;
  }
  return entries;
}

void WholeFactor::trace_links(std::span<const Update> links) {
  struct Arrival {
    std::size_t link;
    PathEntry entry;
  };
  const FactorPattern& pattern = elimination_.factor().pattern();
  scratch_.assign(pattern.size(), 0);
  paths_.assign(links.size(), {});
  std::vector<Arrival> arrivals;
  for (std::size_t link = 0; link < links.size(); ++link) {
    const auto& [node, other, weight] = links[link];
    std::vector<PathEntry> ends;
    for (const auto& [end, sign] : {std::pair(node, 1), std::pair(other, -1)}) {
      if (end.rank == comm().rank())
        ends.push_back({pattern.position_of[end.index], sign * std::sqrt(weight)});
    }
    for (const PathEntry& entry : follow_paths(elimination_.factor(), ends, scratch_)) {
      if (entry.position < pattern.eliminated) {
        paths_[link].own.push_back(entry);
      } else {
        arrivals.push_back({link, {in_whole_[entry.position - pattern.eliminated], entry.value}});
      }
    }
  }
  for (const auto& [link, entry] : comm().gather_everywhere(arrivals))
    paths_[link].whole.push_back(entry);
  Values scratch(whole_.pattern().size());
  for (Paths& paths : paths_) paths.whole = follow_paths(whole_, paths.whole, scratch);
}

void WholeFactor::set_outer_links(std::span<const Update> links) {
  if (links.empty()) return paths_.clear();
  const parallel::LoggedPhase phase("GwOuterLinks");
  trace_links(links);
  const auto count = std::ssize(links);
  Eigen::MatrixXd products = Eigen::MatrixXd::Zero(count, count);
  double sizes = 0;
  const auto add_products = [&](std::vector<PathEntry> Paths::*part, Values& scratch) {
    for (Eigen::Index link = 0; link < count; ++link) {
      for (const auto& [position, value, compliance] : paths_[link].*part) {
        scratch[position] = value * compliance;
        sizes += value * value * std::abs(compliance);
      }
      for (Eigen::Index other = link; other < count; ++other) {
        for (const PathEntry& entry : paths_[other].*part)
          products(other, link) += entry.value * scratch[entry.position];
      }
      for (const PathEntry& entry : paths_[link].*part) scratch[entry.position] = 0;
    }
  };
  add_products(&Paths::own, scratch_);
  comm().sum_each(products);
  sizes = comm().sum(sizes);
  Values scratch(whole_.pattern().size());
  add_products(&Paths::whole, scratch);
  products.diagonal().array() += 1;
  capacitance_ = DenseSpectrum(products);  // It reads the lower triangle.
  capacitance_error_ = 100 * std::numeric_limits<double>::epsilon() * (1 + sizes);
}

GlobalIndex WholeFactor::singular_parts() const {
  return std::ranges::count(whole_.core_ground(), 0.0);
}

// By Haynsworth's formula, each negative eigenvalue of the capacitance matrix stands for one that
// the outer links have lifted past the shift.
std::optional<GlobalIndex> WholeFactor::count_below(double most_cancellation) const {
  const auto own = count_negative_pivots(elimination_.factor(), most_cancellation);
  const auto whole = count_negative_pivots(whole_, most_cancellation);
  bool is_sound = own && whole;
  GlobalIndex count = comm().sum(own.value_or(0)) + whole.value_or(0);
  for (const double root : whole_.core_ground()) {
    is_sound = is_sound && std::isfinite(root);
    count += root < 0 ? 1 : 0;
  }
  for (Eigen::Index link = 0; link < std::ssize(paths_); ++link) {
    is_sound = is_sound && std::abs(capacitance_.values[link]) > capacitance_error_;
    count -= capacitance_.values[link] < 0 ? 1 : 0;
  }
  return comm().all(is_sound) ? std::optional(count) : std::nullopt;
}

// Between the two substitutions, the currents in the outer links are taken off the right side.
// `own` is empty if only the core has a right side, and only its solution is wanted.
void WholeFactor::correct_for_links(Values& own, Values& whole) const {
  if (paths_.empty()) return;
  Eigen::VectorXd drops = Eigen::VectorXd::Zero(std::ssize(paths_));
  const auto add_drops = [&](std::vector<PathEntry> Paths::*part, const Values& vector) {
    for (Eigen::Index link = 0; link < drops.size(); ++link) {
      for (const PathEntry& entry : paths_[link].*part)
        drops[link] += entry.value * vector[entry.position];
    }
  };
  if (!own.empty()) {
    add_drops(&Paths::own, own);
    comm().sum_each(drops);
  }
  add_drops(&Paths::whole, whole);
  const Eigen::MatrixXd& basis = capacitance_.vectors;
  const Eigen::VectorXd in_basis =
      basis.transpose().lazyProduct(drops).cwiseQuotient(capacitance_.values);
  const Eigen::VectorXd currents = basis.lazyProduct(in_basis);
  for (Eigen::Index link = 0; link < currents.size(); ++link) {
    for (const auto& [position, value, compliance] : paths_[link].whole)
      whole[position] -= currents[link] * value * compliance;
    if (own.empty()) continue;
    for (const auto& [position, value, compliance] : paths_[link].own)
      own[position] -= currents[link] * value * compliance;
  }
}

// Replaces this rank's share of the core's right side with the solution.
template <class Row, class Correct>
void WholeFactor::solve_whole(std::span<Row> core, const Row& zero, const Correct& correct) const {
  std::vector<Row> whole(whole_.pattern().size(), zero);
  for (std::size_t node = 0; node < core.size(); ++node) whole[in_whole_[node]] += core[node];
  std::span numbers(reinterpret_cast<double*>(whole.data()),
                    std::as_bytes(std::span(whole)).size() / sizeof(double));
  comm().sum_each(numbers);
  forwards(whole_, whole);
  for (LocalIndex root = whole_.pattern().eliminated; root < whole.size(); ++root)
    whole[root] *= compliance_at(whole_, root);
  correct(whole);
  backwards(whole_, whole);
  for (std::size_t node = 0; node < core.size(); ++node) core[node] = whole[in_whole_[node]];
}

template <class Row, class Correct>
void WholeFactor::substitute(std::vector<Row>& vector, std::vector<Row>& own, const Row& zero,
                             const Correct& correct) const {
  settings_.poll(kFactoringPhase);
  const parallel::LoggedPhase phase("GwSubstitute");
  const Factor& factor = elimination_.factor();
  const FactorPattern& pattern = factor.pattern();
  own.resize(pattern.size());
  for (LocalIndex position = 0; position < pattern.size(); ++position)
    own[position] = position < pattern.owned ? vector[pattern.node_at[position]] : zero;
  forwards(factor, own);
  solve_whole(std::span(own).subspan(pattern.eliminated), zero,
              [&](std::vector<Row>& whole) { correct(own, whole); });
  backwards(factor, own);
  for (std::size_t node = 0; node < vector.size(); ++node) {
    const LocalIndex position = pattern.position_of[node];
    vector[node] = position == kNoIndex ? zero : own[position];
  }
}

void WholeFactor::solve(Values& vector) {
  substitute(vector, scratch_, 0.0,
             [&](Values& own, Values& whole) { correct_for_links(own, whole); });
}

void WholeFactor::solve(Block& block) const {
  Block own;
  substitute<BlockRow>(block, own, BlockRow::Zero(), [](Block& /*own*/, Block& /*whole*/) {});
}

std::span<const LocalIndex> WholeFactor::core_nodes() const {
  const FactorPattern& pattern = elimination_.factor().pattern();
  return std::span(pattern.node_at).first(pattern.owned).subspan(pattern.eliminated);
}

Values WholeFactor::core_masses() const {
  const FactorPattern& pattern = elimination_.factor().pattern();
  Values masses(pattern.size());
  for (LocalIndex position = 0; position < pattern.owned; ++position)
    masses[position] = pattern.mass(position);
  forwards(elimination_.factor(), masses);
  return elimination_.analysis().halo().sum_at_owners(
      std::span<const double>(masses).subspan(pattern.eliminated));
}

void WholeFactor::solve_on_core(Values& vector) const {
  Values none;
  solve_whole(std::span(vector), 0.0, [&](Values& whole) { correct_for_links(none, whole); });
}

}  // namespace groundwire::linalg

// Left-looking, as for a symmetric matrix: an eliminated column waits in the queue of the next row
// that it must give fill to.
#include "linalg/directed/directed_factor.hpp"

#include <algorithm>
#include <utility>

namespace groundwire::linalg {
namespace {

// What an arc adds to a product with the transposed matrix.
void add_flow(RowSums& sums, LocalIndex row, LocalIndex column, double flow) {
  sums.add(row, flow);
  sums.add(column, -flow);
}

}  // namespace

DirectedFactor::DirectedFactor(const FactorPattern& pattern, std::span<const ArcPair> arcs)
    : pattern_(pattern), fill_(pattern.size()), waiting_(pattern.eliminated) {
  originals_.reserve(arcs.size());
  for (const auto& [first, second, forwards, backwards] : arcs) {
    const LocalIndex row = pattern.position_of[first];
    const LocalIndex column = pattern.position_of[second];
    const LocalIndex slot = pattern.slot(row, column);
    originals_.push_back(row < column ? Original{row, slot, forwards, backwards}
                                      : Original{column, slot, backwards, forwards});
  }
  std::ranges::sort(originals_, {}, &Original::slot);
}

inline void DirectedFactor::enqueue(LocalIndex column, LocalIndex slot) {
  if (slot + 1 >= pattern_.starts[column + 1]) return;
  waiting_[column] = {std::exchange(first_waiting_[pattern_.rows[slot]], column), slot};
}

inline void DirectedFactor::gather_fill(LocalIndex position) {
  for (LocalIndex column = first_waiting_[position]; column != kNoIndex;) {
    const auto [next, slot] = waiting_[column];
    const double into = lower_[slot] * ground_[column];
    const double out_of = upper_[slot] * ground_[column];
    const LocalIndex end = pattern_.starts[column + 1];
    for (LocalIndex later = slot + 1; later < end; ++later) {
      Fill& fill = fill_[pattern_.rows[later]];
      fill = {fill.upper + into * upper_[later], fill.lower + out_of * lower_[later]};
    }
    enqueue(column, slot + 1);
    column = next;
  }
  for (LocalIndex slot = pattern_.starts[position]; slot < pattern_.starts[position + 1]; ++slot) {
    const Fill fill = std::exchange(fill_[pattern_.rows[slot]], {});
    upper_[slot] += fill.upper;
    lower_[slot] += fill.lower;
  }
}

inline void DirectedFactor::divide_by_pivot(LocalIndex position) {
  const LocalIndex begin = pattern_.starts[position];
  const LocalIndex end = pattern_.starts[position + 1];
  const double ground = ground_[position];
  for (LocalIndex slot = begin; slot < end; ++slot)
    ground_[position] += upper_[slot] * witness_[pattern_.rows[slot]];
  ground_[position] /= witness_[position];
  const double inverse = 1 / ground_[position];
  for (LocalIndex slot = begin; slot < end; ++slot) {
    upper_[slot] *= inverse;
    lower_[slot] *= inverse;
    ground_[pattern_.rows[slot]] += lower_[slot] * ground;
  }
  enqueue(position, begin);
}

Values DirectedFactor::degrees() const {
  Values degrees(pattern_.size());
  for (const auto& [position, slot, upper, lower] : originals_) {
    degrees[position] += upper;
    degrees[pattern_.rows[slot]] += lower;
  }
  return degrees;
}

RowSums DirectedFactor::multiply(Side side, const Values& ground, const Values& vector) const {
  RowSums sums(pattern_.size());
  for (LocalIndex position = 0; position < pattern_.owned; ++position)
    sums.add(position, ground[position] * vector[position]);
  for (const auto& [position, slot, upper, lower] : originals_) {
    const LocalIndex other = pattern_.rows[slot];
    if (side == Side::right) {
      sums.add(position, upper * (vector[position] - vector[other]));
      sums.add(other, lower * (vector[other] - vector[position]));
    } else {
      add_flow(sums, position, other, upper * vector[position]);
      add_flow(sums, other, position, lower * vector[other]);
    }
  }
  return sums;
}

double DirectedFactor::roundings() const {
  auto count = static_cast<double>(originals_.size() + pattern_.rows.size() + pattern_.size());
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    const auto length = static_cast<double>(pattern_.column(position).size() + 2);
    count += length * length;
  }
  return 4 * count;
}

void DirectedFactor::eliminate(Values witness, Values products) {
  witness_ = std::move(witness);
  ground_ = std::move(products);
  upper_.assign(pattern_.rows.size(), 0);
  lower_.assign(pattern_.rows.size(), 0);
  for (const auto& [position, slot, upper, lower] : originals_) {
    upper_[slot] += upper;
    lower_[slot] += lower;
  }
  first_waiting_.assign(pattern_.size(), kNoIndex);
  for (LocalIndex position = 0; position < pattern_.size(); ++position) {
    if (first_waiting_[position] != kNoIndex) gather_fill(position);
    if (position < pattern_.eliminated) divide_by_pivot(position);
  }
}

void DirectedFactor::substitute_forwards(Side side, std::span<double> vector) const {
  const Values& multipliers = side == Side::right ? lower_ : upper_;
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    const double value = vector[position];
    for (LocalIndex slot = pattern_.starts[position]; slot < pattern_.starts[position + 1]; ++slot)
      vector[pattern_.rows[slot]] += multipliers[slot] * value;
    vector[position] = value / ground_[position];
  }
}

void DirectedFactor::substitute_backwards(Side side, std::span<double> vector) const {
  const Values& multipliers = side == Side::right ? upper_ : lower_;
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    double sum = vector[position];
    for (LocalIndex slot = pattern_.starts[position + 1]; slot-- > pattern_.starts[position];)
      sum += multipliers[slot] * vector[pattern_.rows[slot]];
    vector[position] = sum;
  }
}

void DirectedFactor::substitute_backwards_apart(std::span<double> vector,
                                                std::span<double> own) const {
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    double from_core = 0;
    double from_load = vector[position];
    for (LocalIndex slot = pattern_.starts[position + 1]; slot-- > pattern_.starts[position];) {
      from_core += upper_[slot] * vector[pattern_.rows[slot]];
      from_load += upper_[slot] * own[pattern_.rows[slot]];
    }
    vector[position] = from_core;
    own[position] = from_load;
  }
}

void DirectedFactor::extend_eigenvector(Side side, double lambda, std::span<const double> old,
                                        std::span<double> vector) const {
  constexpr double kMostResonance = 0.9;
  const Values& multipliers = side == Side::right ? upper_ : lower_;
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    const double gain =
        1 / (1 - std::min(kMostResonance, lambda * vector[position] / old[position]));
    double mean = 0;
    for (LocalIndex slot = pattern_.starts[position + 1]; slot-- > pattern_.starts[position];)
      mean += multipliers[slot] * vector[pattern_.rows[slot]];
    vector[position] = gain * mean;
  }
}

RowSums DirectedFactor::multiply_core(Side side, std::span<const double> core) const {
  const double* const witness = witness_.data() + pattern_.eliminated;
  Values ratios(core.size());
  RowSums sums(core.size());
  for (LocalIndex node = 0; node < core.size(); ++node) {
    ratios[node] = core[node] / witness[node];
    sums.add(node, ground_[pattern_.eliminated + node] * ratios[node]);
  }
  for_each_core_arc([&](LocalIndex row, LocalIndex column, double weight) {
    if (side == Side::right) {
      sums.add(row, weight * witness[column] * (ratios[row] - ratios[column]));
    } else {
      sums.add(row, weight * witness[column] * ratios[row]);
      sums.add(column, -weight * core[row]);
    }
  });
  return sums;
}

}  // namespace groundwire::linalg

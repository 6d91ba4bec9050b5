// Left-looking: each column in turn gathers its fill from earlier ones, so nothing is searched for.
// An eliminated column waits in the queue of the next row that it must give fill to. Successive
// columns with the same later rows, a supernode, give theirs together in loops that vectorise.
#include <algorithm>
#include <numeric>
#include <utility>
#include <vector>

#include "linalg/elimination/factor.hpp"
#include "linalg/kernels/kernels.hpp"

namespace groundwire::linalg {
namespace {

class LeftLooking {
 public:
  LeftLooking(const FactorPattern& pattern, std::span<double> values, std::span<double> ground,
              std::span<double> scratch, std::map<LocalIndex, Factor::Column>& leaders)
      : pattern_(pattern),
        values_(values),
        ground_(ground),
        scratch_(scratch),
        leaders_(leaders),
        waiting_(pattern.eliminated),
        first_waiting_(pattern.size(), kNoIndex) {}

  void run() {
    LocalIndex width = 0;  // How many columns just before this one are in its supernode.
    auto leader = leaders_.begin();
    for (LocalIndex position = 0; position < pattern_.size(); ++position) {
      if (first_waiting_[position] != kNoIndex) gather_fill(position);
      if (position >= pattern_.eliminated) continue;
      const std::size_t length = pattern_.column(position).size();
      if (width > 0)
        add_tails(position - width, position, length, &values_[pattern_.starts[position]]);
      if (leader != leaders_.end() && leader->first == position) {
        leader++->second = ground_column(position);
      } else {
        divide_by_pivot(position);
      }
      if (pattern_.continues_in_next(position)) {
        ++width;
      } else {
        enqueue(position, std::exchange(width, 0) + 1, length);
      }
    }
  }

 private:
  /// A supernode, by its last column.
  struct Waiting {
    LocalIndex next = kNoIndex;
    LocalIndex width = 0;
    LocalIndex tail = 0;  // How many rows follow the one that it waits for.
  };

  void enqueue(LocalIndex last, LocalIndex width, LocalIndex rows_left) {
    if (rows_left < 2) return;
    const LocalIndex row = pattern_.rows[pattern_.starts[last + 1] - rows_left];
    waiting_[last] = {std::exchange(first_waiting_[row], last), width, rows_left - 1};
  }

  [[nodiscard]] const double* tail_of(LocalIndex column, std::size_t length) const {
    return values_.data() + pattern_.starts[column + 1] - length;
  }
  /// The column's coupling to the row before its tail.
  [[nodiscard]] double weight_of(LocalIndex column, std::size_t length) const {
    return *tail_of(column, length + 1) * ground_[column];
  }

  /// Adds the fill that the columns' last rows get from the row before them.
  void add_tails(LocalIndex column, LocalIndex end, std::size_t length, double* sums) const {
    for (kernels::FourColumns four; column + four.size() <= end;) {
      for (kernels::ScaledColumn& one : four) {
        one = {weight_of(column, length), tail_of(column, length)};
        ++column;
      }
      kernels::add_columns(four, {sums, length});
    }
    for (; column < end; ++column) {
      const double* const multipliers = tail_of(column, length);
      const double weight = weight_of(column, length);
      for (std::size_t i = 0; i < length; ++i) sums[i] += weight * multipliers[i];
    }
  }

  void scatter(LocalIndex last, std::size_t length, double weight, const double* terms) {
    const LocalIndex* const rows = pattern_.rows.data() + pattern_.starts[last + 1] - length;
    for (std::size_t i = 0; i < length; ++i) scratch_[rows[i]] += weight * terms[i];
  }

  void gather_fill(LocalIndex position) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    double* const weights = &values_[pattern_.starts[position]];
    for (const LocalIndex row : rows) scratch_[row] = 0;
    for (LocalIndex last = first_waiting_[position]; last != kNoIndex;) {
      const auto [next, width, tail] = waiting_[last];
      if (tail == rows.size()) {
        add_tails(last + 1 - width, last + 1, tail, weights);
      } else if (width == 1) {
        scatter(last, tail, weight_of(last, tail), tail_of(last, tail));
      } else {
        sums_.assign(tail, 0);
        add_tails(last + 1 - width, last + 1, tail, sums_.data());
        scatter(last, tail, 1, sums_.data());
      }
      enqueue(last, width, tail);
      last = next;
    }
    for (std::size_t i = 0; i < rows.size(); ++i) weights[i] += scratch_[rows[i]];
  }

  void divide_by_pivot(LocalIndex position) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    const std::span<double> multipliers = values_.subspan(pattern_.starts[position], rows.size());
    const double ground = ground_[position];
    const double pivot = std::accumulate(multipliers.begin(), multipliers.end(), ground);
    for (std::size_t i = 0; i < rows.size(); ++i) {
      multipliers[i] /= pivot;
      ground_[rows[i]] += multipliers[i] * ground;
    }
    ground_[position] = pivot;
  }

  Factor::Column ground_column(LocalIndex position) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    const std::span<double> weights = values_.subspan(pattern_.starts[position], rows.size());
    Factor::Column column{std::accumulate(weights.begin(), weights.end(), ground_[position]),
                          {weights.begin(), weights.end()}};
    for (std::size_t i = 0; i < rows.size(); ++i) ground_[rows[i]] += std::exchange(weights[i], 0);
    ground_[position] = Factor::kLeaderPivot;
    return column;
  }

  const FactorPattern& pattern_;
  std::span<double> values_;
  std::span<double> ground_;
  std::span<double> scratch_;
  std::map<LocalIndex, Factor::Column>& leaders_;
  std::vector<Waiting> waiting_;
  std::vector<LocalIndex> first_waiting_;
  std::vector<double> sums_;
};

}  // namespace

void Factor::eliminate(const Entries& matrix, std::span<const Subdomain::Coupling> updates,
                       double shift) {
  shift_ = shift;
  values_ = matrix.by_slot;
  ground_ = matrix.by_position;
  leaders_.clear();
  for (const auto& [node, other, weight] : updates) {
    const LocalIndex position = pattern_.position_of[node];
    if (other != kNoIndex) {
      values_[pattern_.slot(position, pattern_.position_of[other])] += weight;
    } else if (weight != kInfinity) {
      ground_[position] += weight;
    } else if (position < pattern_.eliminated) {
      leaders_.try_emplace(position);
    }
  }
  for (LocalIndex position = 0; position < pattern_.owned; ++position)
    ground_[position] -= shift * pattern_.mass(position);
  LeftLooking(pattern_, values_, ground_, scratch_, leaders_).run();
}

}  // namespace groundwire::linalg

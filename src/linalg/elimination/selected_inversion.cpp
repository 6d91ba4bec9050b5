// The recursion of Takahashi, Fagan and Chen (1973). With the multipliers p and the pivot d of a
// node f, G(j,f) = Σᵢ pᵢ G(i,j) and G(f,f) = 1/d + Σⱼ pⱼ G(j,f), where i and j are the rows of f's
// column.
#include <Eigen/Core>
#include <algorithm>
#include <numeric>

#include "linalg/elimination/factor.hpp"

namespace groundwire::linalg {
namespace {

// The first place from `from` on that holds the row. It is mostly near, but far in a hub's column.
std::size_t seek(std::span<const LocalIndex> rows, std::size_t from, LocalIndex row) {
  constexpr std::size_t kNear = 8;
  if (from + kNear < rows.size() && rows[from + kNear] < row) {
    return std::ranges::lower_bound(rows.subspan(from + kNear), row) - rows.begin();
  }
  while (rows[from] != row) ++from;
  return from;
}

}  // namespace

void Factor::invert_eliminated(Entries& inverse) const {
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    const std::span<const double> multipliers =
        std::span(values_).subspan(pattern_.starts[position], rows.size());
    double* const entries = &inverse.by_slot[pattern_.starts[position]];
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::span<const LocalIndex> their_rows = pattern_.column(rows[i]);
      const double* const theirs = inverse.by_slot.data() + pattern_.starts[rows[i]];
      double sum = multipliers[i] * inverse.by_position[rows[i]];
      // Most of the work lies in dense blocks, where the two columns go on alike.
      constexpr Eigen::Index kLeastDense = 16;
      const auto tail = static_cast<Eigen::Index>(rows.size() - i - 1);
      if (tail >= kLeastDense && tail == std::ssize(their_rows)) {
        const Eigen::Map<const Eigen::VectorXd> column(theirs, tail);
        Eigen::Map<Eigen::VectorXd>(entries + i + 1, tail) += multipliers[i] * column;
        entries[i] +=
            sum + column.dot(Eigen::Map<const Eigen::VectorXd>(&multipliers[i + 1], tail));
        continue;
      }
      std::size_t place = 0;
      for (std::size_t j = i + 1; j < rows.size(); ++j, ++place) {
        if (their_rows[place] != rows[j]) place = seek(their_rows, place, rows[j]);
        entries[j] += multipliers[i] * theirs[place];
        sum += multipliers[j] * theirs[place];
      }
      entries[i] += sum;
    }
    const double own = ground_[position] == kLeaderPivot ? 0 : 1 / ground_[position];
    inverse.by_position[position] =
        std::inner_product(multipliers.begin(), multipliers.end(), entries, own);
  }
}

}  // namespace groundwire::linalg

// The recursion of Takahashi, Fagan and Chen (1973). With the shares p and the pivot d of a node f,
// G(j,f) = Σᵢ pᵢ G(i,j) and G(f,f) = 1/d + Σⱼ pⱼ G(j,f), where i and j are the rows of f's column.
#include "spectral/selected_inversion.hpp"

#include <algorithm>
#include <numeric>

namespace groundwire::spectral {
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

void invert_eliminated(const Factor& factor, SelectedInverse& inverse) {
  const FactorPattern& pattern = factor.pattern();
  for (LocalIndex position = pattern.eliminated; position-- > 0;) {
    const std::span<const LocalIndex> rows = pattern.column(position);
    const std::span<const double> shares = factor.shares(position);
    double* const entries = &inverse.off_diagonal[pattern.starts[position]];
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const std::span<const LocalIndex> their_rows = pattern.column(rows[i]);
      const double* const theirs = inverse.off_diagonal.data() + pattern.starts[rows[i]];
      double sum = shares[i] * inverse.diagonal[rows[i]];
      std::size_t place = 0;
      for (std::size_t j = i + 1; j < rows.size(); ++j, ++place) {
        if (their_rows[place] != rows[j]) place = seek(their_rows, place, rows[j]);
        entries[j] += shares[i] * theirs[place];
        sum += shares[j] * theirs[place];
      }
      entries[i] += sum;
    }
    inverse.diagonal[position] =
        std::inner_product(shares.begin(), shares.end(), entries, 1 / factor.pivot(position));
  }
}

}  // namespace groundwire::spectral

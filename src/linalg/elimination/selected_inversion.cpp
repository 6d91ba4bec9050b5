// The recursion of Takahashi, Fagan and Chen (1973). With the multipliers p and the pivot d of a
// node f, G(j,f) = Σᵢ pᵢ G(i,j) and G(f,f) = 1/d + Σⱼ pⱼ G(j,f), where i and j are the rows of f's
// column.
//
// GMG is the rate at which G = (A − σM)⁻¹ grows with the shift σ. So differentiating the
// elimination and that recursion gives its entries on the same pattern. No term of either is
// negative.
#include <Eigen/Core>
#include <algorithm>
#include <numeric>

#include "linalg/elimination/factor.hpp"
#include "linalg/kernels/kernels.hpp"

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

using Tail = Eigen::Map<Eigen::VectorXd>;
using ConstTail = Eigen::Map<const Eigen::VectorXd>;

// Finds the couplings of a column's row i to its later rows j, which lie in the column of that row.
// It calls `one(j, slot)` for each, or `all(length, slot)` if they are that whole column: most of
// the work lies in dense blocks, where the two columns go on alike.
template <class One, class All>
void visit_later_rows(const FactorPattern& pattern, std::span<const LocalIndex> rows, std::size_t i,
                      const One& one, const All& all) {
  constexpr Eigen::Index kLeastDense = 16;
  const std::span<const LocalIndex> their_rows = pattern.column(rows[i]);
  const std::size_t start = pattern.starts[rows[i]];
  const auto tail = static_cast<Eigen::Index>(rows.size() - i - 1);
  if (tail >= kLeastDense && tail == std::ssize(their_rows)) return all(tail, start);
  std::size_t place = 0;
  for (std::size_t j = i + 1; j < rows.size(); ++j, ++place) {
    if (their_rows[place] != rows[j]) place = seek(their_rows, place, rows[j]);
    one(j, start + place);
  }
}

// The terms of the recursion whose i and j both lie below a panel, which is the columns of one
// supernode from `first` to `last`. Each entry of G is then looked up once for all of them.
void add_terms_below_panel(const FactorPattern& pattern, const double* multipliers,
                           LocalIndex first, LocalIndex last, Entries& inverse) {
  const std::span<const LocalIndex> rows = pattern.column(last);
  double* const slots = inverse.by_slot.data();
  Values gathered(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    std::span<const double> theirs = std::span(gathered).subspan(i + 1);
    visit_later_rows(
        pattern, rows, i, [&](std::size_t j, std::size_t slot) { gathered[j] = slots[slot]; },
        [&](std::size_t length, std::size_t slot) { theirs = std::span(slots + slot, length); });
    for (LocalIndex position = first; position <= last; ++position) {
      const std::size_t slot = pattern.starts[position + 1] - rows.size() + i;
      const double* const p = multipliers + slot;
      slots[slot] += *p * inverse.by_position[rows[i]] +
                     kernels::add_and_dot(theirs, *p, slots + slot + 1, p + 1);
    }
  }
}

double inverse_of_pivot(double pivot) { return pivot == Factor::kLeaderPivot ? 0 : 1 / pivot; }

}  // namespace

void Factor::invert_eliminated(Entries& inverse) const {
  // Shorter columns are done as fast one by one, and a wider panel would not stay in the cache.
  constexpr std::size_t kLeastPanelRows = 12;
  constexpr LocalIndex kMostPanelColumns = 16;
  double* const slots = inverse.by_slot.data();
  LocalIndex first = pattern_.eliminated;  // Of the present panel.
  std::size_t rows_done = 0;               // At the end of each of its columns.
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    if (position < first) {
      first = position;
      while (rows.size() >= kLeastPanelRows && first > 0 && position - first < kMostPanelColumns &&
             pattern_.continues_in_next(first - 1))
        --first;
      rows_done = first == position ? 0 : rows.size();
      if (rows_done > 0) add_terms_below_panel(pattern_, values_.data(), first, position, inverse);
    }
    const double* const p = values_.data() + pattern_.starts[position];
    double* const g = slots + pattern_.starts[position];
    for (std::size_t i = 0; i < rows.size() - rows_done; ++i) {
      double sum = p[i] * inverse.by_position[rows[i]];
      visit_later_rows(
          pattern_, rows, i,
          [&](std::size_t j, std::size_t slot) {
            g[j] += p[i] * slots[slot];
            sum += p[j] * slots[slot];
          },
          [&](Eigen::Index length, std::size_t slot) {
            sum +=
                kernels::add_and_dot(std::span(slots + slot, length), p[i], g + i + 1, p + i + 1);
          });
      g[i] += sum;
    }
    inverse.by_position[position] =
        std::inner_product(p, p + rows.size(), g, inverse_of_pivot(ground_[position]));
  }
}

// A node's value is the mean Σ pᵢxᵢ of its neighbours', so its masses b pass on to them:
// B(i,j) gains pᵢcⱼ + pⱼcᵢ, with c = b + p·B(f,f)/2. Its own column keeps the rates of p and 1/d.
void Factor::differentiate(Entries& masses) const {
  double* const slots = masses.by_slot.data();
  for (LocalIndex position = 0; position < pattern_.eliminated; ++position) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    const double* const p = values_.data() + pattern_.starts[position];
    double* const c = slots + pattern_.starts[position];
    const double half = masses.by_position[position] / 2;
    for (std::size_t i = 0; i < rows.size(); ++i) c[i] += p[i] * half;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      masses.by_position[rows[i]] += 2 * p[i] * c[i];
      visit_later_rows(
          pattern_, rows, i,
          [&](std::size_t j, std::size_t slot) { slots[slot] += p[i] * c[j] + c[i] * p[j]; },
          [&](Eigen::Index length, std::size_t slot) {
            Tail(slots + slot, length) +=
                p[i] * ConstTail(c + i + 1, length) + c[i] * ConstTail(p + i + 1, length);
          });
    }
    const double resistance = inverse_of_pivot(ground_[position]);
    for (std::size_t i = 0; i < rows.size(); ++i) c[i] = (c[i] + p[i] * half) * resistance;
    masses.by_position[position] = 2 * half * resistance * resistance;
  }
}

// With q the rate of p, H = GMG has H(j,f) = Σᵢ pᵢ H(i,j) + qᵢ G(i,j).
void Factor::invert_eliminated(Entries& inverse, Entries& square) const {
  double* const g_slots = inverse.by_slot.data();
  double* const h_slots = square.by_slot.data();
  Values q;
  for (LocalIndex position = pattern_.eliminated; position-- > 0;) {
    const std::span<const LocalIndex> rows = pattern_.column(position);
    const double* const p = values_.data() + pattern_.starts[position];
    double* const g = g_slots + pattern_.starts[position];
    double* const h = h_slots + pattern_.starts[position];
    q.assign(h, h + rows.size());
    std::fill_n(h, rows.size(), 0);
    double own_g = inverse_of_pivot(ground_[position]);
    double own_h = square.by_position[position];
    for (std::size_t i = 0; i < rows.size(); ++i) {
      double g_sum = p[i] * inverse.by_position[rows[i]];
      double h_sum = p[i] * square.by_position[rows[i]] + q[i] * inverse.by_position[rows[i]];
      visit_later_rows(
          pattern_, rows, i,
          [&](std::size_t j, std::size_t slot) {
            g[j] += p[i] * g_slots[slot];
            h[j] += p[i] * h_slots[slot] + q[i] * g_slots[slot];
            g_sum += p[j] * g_slots[slot];
            h_sum += p[j] * h_slots[slot] + q[j] * g_slots[slot];
          },
          [&](Eigen::Index length, std::size_t slot) {
            const ConstTail their_g(g_slots + slot, length);
            const ConstTail their_h(h_slots + slot, length);
            const ConstTail later_p(p + i + 1, length);
            Tail(h + i + 1, length) += p[i] * their_h + q[i] * their_g;
            Tail(g + i + 1, length) += p[i] * their_g;
            g_sum += their_g.dot(later_p);
            h_sum += their_h.dot(later_p) + their_g.dot(ConstTail(&q[i + 1], length));
          });
      g[i] += g_sum;
      h[i] += h_sum;
      own_g += p[i] * g[i];
      own_h += p[i] * h[i] + q[i] * g[i];
    }
    inverse.by_position[position] = own_g;
    square.by_position[position] = own_h;
  }
}

}  // namespace groundwire::linalg

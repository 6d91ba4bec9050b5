#pragma once

#include <memory>
#include <set>
#include <span>
#include <vector>

#include "linalg/inverse/inverse.hpp"
#include "matrix/twins.hpp"

namespace groundwire::matrix {

/// A symbolic elimination of the pencil.
struct Ordering {
  std::shared_ptr<linalg::Analysis> analysis;
  double largest_lambda = 0;             ///< About the largest that its core is fit for.
  std::shared_ptr<const Twins> twins{};  ///< Those that it has merged.

  /// Collective. Whether the update needs no new ordering.
  [[nodiscard]] bool covers(const Update& update) const;
  [[nodiscard]] bool covers(std::span<const Update> updates) const;
};

/// Keeps a pencil's orderings, which are dear to make. Eigenpairs and inverses share one, until λ
/// outgrows it or a link comes that it has no room for. The inverses keep a second one after λ has
/// outgrown the first, and where twins are merged. All but the accessors are collective.
class Orderings {
 public:
  /// The pencil and the settings must outlive this. It tells the profile whether there are hubs.
  Orderings(const Pencil& pencil, linalg::Settings& settings, GlobalIndex expected_updates);

  /// Whether the update is at one node, or a link that the next ordering or the present one has.
  [[nodiscard]] bool has_room_for(const Update& update) const;
  /// False once an inverse has turned out too large to factor.
  [[nodiscard]] bool can_factor() const { return can_factor_; }
  /// The next ordering keeps room for these, whatever their weights, in place of earlier ones.
  void make_room_for(std::vector<Update> updates);

  /// For the pencil as it is.
  const Ordering& for_eigenpairs();
  /// Replaces that by one with a finer core.
  const Ordering& for_eigenpairs_up_to(double lambda);
  /// (A − shift·M)⁻¹, with these updates in place of the pencil's own. It must not outlive this.
  /// `tolerance` is for a core that is too large to factor.
  [[nodiscard]] linalg::Inverse inverse(std::span<const Update> updates, double shift,
                                        double tolerance);

 private:
  enum class Use { eigenpairs, inverses };

  [[nodiscard]] double expected_lambda();
  [[nodiscard]] Ordering make(Use use, double largest_lambda, std::span<const Update> updates);
  const Ordering& renewed_to_cover(Ordering& ordering, Use use, std::span<const Update> updates);
  void follow_weights();

  const Pencil& pencil_;
  linalg::Settings& settings_;
  GlobalIndex expected_updates_;
  std::optional<double> expected_lambda_;
  std::vector<Update> expected_;
  std::set<std::pair<Address, Address>> expected_ends_;
  std::vector<Update> weights_set_;  // Those that the orderings have.
  bool can_factor_ = true;
  Ordering for_eigenpairs_;
  Ordering for_inverses_;  // Only where the other does not serve.
};

/// Collective. Whether a follower has very many neighbours, other than merged twins.
bool has_hubs(const graph::GroundedGraph& grounded, const Tuning& tuning, const Twins& twins = {});

}  // namespace groundwire::matrix

#pragma once

#include <functional>
#include <vector>

#include "design/moves/resistances.hpp"

namespace groundwire::design {

/// A design that lowers bᵀGb, where G is the inverse with its moves. Everything is collective.
/// On a large graph without hubs it starts among the core's nodes, which lie all over the graph and
/// cost a small part of a full solve.
class SwapSearch {
 public:
  /// The set has its limits and no moves. `lambda` is some design's. b starts near the vector, or
  /// constant if that is empty.
  SwapSearch(System& system, MoveSet moves, double lambda, const Values& vector);

  [[nodiscard]] const std::vector<Move>& design() const { return design_; }
  [[nodiscard]] bool is_direct() const { return resistances_.is_direct(); }
  /// Counted work, unlike time, keeps runs repeatable. A large graph gets some times what Fast
  /// takes.
  [[nodiscard]] GlobalIndex affordable_sweeps() const;
  /// So many sweeps in a row try different things.
  [[nodiscard]] int kinds_of_sweep() const;

  [[nodiscard]] bool is_on_core() const { return moves_.has_focus(); }
  void leave_core();

  /// One that lies outside the nodes searched is passed over.
  void add(const Move& move);
  /// False if the limits allow none.
  bool add_best(bool minds_prices = true);
  /// Takes each move out and puts the best in. False if nothing changes.
  bool sweep(const std::function<void()>& between_swaps);

  /// Finds the eigenpair roughly, and returns λ, which errs upwards; by little if it is above
  /// `rival`.
  double estimate(double rival);
  /// 1/bᵀGb, which is above λ, and meets it as b becomes the eigenvector.
  [[nodiscard]] double quotient() { return 1 / energy() - sigma_; }
  /// Moves a part of b² to where the last estimate's vector is large. More would oscillate.
  void steer();

 private:
  [[nodiscard]] bool is_core_enough() const;
  [[nodiscard]] double energy();
  void start_from(const Values& vector);
  void mix_in(const Values& vector, double part);
  Move make_best_move(bool minds_prices);
  void remove(std::size_t place);
  bool swap(std::size_t place);
  bool exchange(std::size_t width, bool minds_prices);

  System& system_;
  MoveSet moves_;
  double sigma_;  // Keeps G finite while a component floats.
  Resistances resistances_;
  std::vector<Move> design_;
  Values b_;  // Of norm 1.
  Values eigenvector_;
  int sweeps_ = 0;
};

}  // namespace groundwire::design

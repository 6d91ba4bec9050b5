// Finds room for the names of nodes in a drawing, so that none covers another.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "report/plots/layout.hpp"

namespace groundwire::report {

struct Box {
  double left = 0;
  double top = 0;
  double right = 0;
  double bottom = 0;
};

/// Whoever comes first gets the nearest place.
class Names {
 public:
  /// Names stay within `frame`, and `clearance` away from their nodes.
  Names(const Box& frame, double clearance) : frame_(frame), clearance_(clearance) {}

  /// No name will cover the node there.
  void keep_clear(Position node);
  /// One that has to move far away gets a line to its node, and one that finds no room is left out.
  void add(Position node, std::string_view name, bool is_bold);

  [[nodiscard]] std::string svg() const;

 private:
  [[nodiscard]] bool is_free(const Box& box) const;

  Box frame_;
  double clearance_;
  std::vector<Box> taken_;
  std::string texts_;
  std::string lines_;
};

}  // namespace groundwire::report

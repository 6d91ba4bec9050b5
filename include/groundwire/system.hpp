#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "groundwire/solve.hpp"

namespace groundwire {

namespace detail {
struct SystemState;
}  // namespace detail

struct LabelledEdge {
  std::string source{};
  std::string target{};
  double weight = 1;
};

/// A grounded network for what-ifs: prepared once, and then changed cheaply. Nodes go by their
/// labels. In a directed network an edge is the arc from `source` to `target`.
///
/// All calls are collective, with the same arguments on all ranks. One that throws an Error changes
/// nothing, and the system stays usable.
class System {
 public:
  /// It keeps copies of its arguments. The nodes are those that `evaluate` would keep, and
  /// `options.edges` become part of the graph.
  System(const Network& network, const Grounding& grounding, const Options& options = {},
         const Callbacks& callbacks = {});
  System(System&& other) noexcept;
  System& operator=(System&& other) noexcept;
  ~System();

  /// The weight is Options::edge_weight by default. An edge that exists gains it.
  void add_edge(const std::string& source, const std::string& target,
                std::optional<double> weight = {});
  /// Returns the weight that it had. Throws if there is no such edge.
  // NOLINTNEXTLINE(modernize-use-nodiscard): the weight may be ignored.
  double remove_edge(const std::string& source, const std::string& target);
  /// Whether the edge exists or not. A weight of 0 leaves none.
  void set_weight(const std::string& source, const std::string& target, double weight);
  /// 0 if there is no such edge.
  [[nodiscard]] double weight(const std::string& source, const std::string& target) const;
  /// All edges as they are now, in label order, on every rank.
  [[nodiscard]] std::vector<LabelledEdge> edges() const;

  /// Grounds a follower, or pins it if there is an Options::gain.
  void ground(const std::string& node);
  /// Makes any grounded or pinned node a plain follower.
  void free(const std::string& node);
  /// The grounded or pinned nodes, in label order.
  [[nodiscard]] std::vector<std::string> grounded() const;

  /// λ, proven to a relative 1e-6 or, with a notice, to what rounding allows within ε. It is 0
  /// while a follower is cut off from all grounded nodes.
  /// Callbacks::cancel can end it with an Error of the kind `cancelled`.
  [[nodiscard]] double eigenvalue();
  /// This rank's share of the followers, as in Result::eigenvector. In a directed network it is 0
  /// outside the strong component that sets λ.
  [[nodiscard]] std::vector<NodeValue> eigenvector();
  /// How many followers no grounded node reaches.
  [[nodiscard]] std::int64_t cut_off();

 private:
  std::unique_ptr<detail::SystemState> state_;
};

}  // namespace groundwire

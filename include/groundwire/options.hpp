// What a run is asked to do. Set the fields by name: later releases add more.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace groundwire {

namespace detail {
struct Frame;
}  // namespace detail

/// Which nodes are grounded. Set exactly one of `labels`, `file`, `random_count` and `generators`.
struct Grounding {
  std::vector<std::string> labels{};
  std::string file{};  ///< One label in each line.
  /// So many nodes of the largest component, drawn by the seed and the labels alone.
  std::optional<std::int64_t> random_count{};
  std::uint64_t seed = 1;   ///< Also for the methods that sample.
  bool generators = false;  ///< Each bus of a MATPOWER case that has a generator in service.
  std::shared_ptr<const detail::Frame> frame{};  ///< For Python: a table in place of the file.
};

/// Edges, in order: the list, and then those in the file. One that exists already gains the weight.
struct GivenEdges {
  struct Item {
    std::string source{};
    std::string target{};
    std::optional<double> weight{};  ///< If not set, 1; in evaluate, Options::edge_weight.
    std::optional<double> cost{};    ///< Of a candidate. If not set, 1.
    std::string group{};  ///< At most one candidate of each group is chosen. Empty is no group.
    std::string name{};   ///< Of a candidate, for the outputs.
  };
  std::vector<Item> list{};
  std::string file{};
  std::shared_ptr<const detail::Frame> frame{};  ///< For Python: a table in place of the file.
};

/// The nodes of the list and those in the file, which has one label in each line.
struct GivenNodes {
  std::vector<std::string> labels{};
  std::string file{};
  std::vector<double> costs{};  ///< Of candidates under a budget: none, or one for each label.
  std::shared_ptr<const detail::Frame> frame{};  ///< For Python: a table in place of the file.
  // These too are empty, or have one entry for each label.
  std::vector<double> gains{};  ///< A candidate's own pinning gain, or the weight of its edge.
  std::vector<std::string> groups{};  ///< See GivenEdges::Item.
  std::vector<std::string> names{};
};

/// The followers' ratings, inertias or time constants: the list, and those in the file of
/// `node,mass`. A mass may be 0.
struct GivenMasses {
  struct Item {
    std::string node{};
    double mass = 1;
  };
  std::vector<Item> list{};
  std::string file{};
  std::shared_ptr<const detail::Frame> frame{};  ///< For Python: a table in place of the file.
};

/// Where nodes lie on a plane, with y upwards: the list, and those in the file of `node,x,y`.
struct GivenCoordinates {
  struct Item {
    std::string node{};
    double x = 0;
    double y = 0;
  };
  std::vector<Item> list{};
  std::string file{};
  bool are_degrees = false;  ///< Whether the list's x and y are longitude and latitude.
  std::shared_ptr<const detail::Frame> frame{};  ///< For Python: a table in place of the file.
};

/// A call throws if an option is set that does not apply to it, such as `k` in evaluate.
// NOLINTNEXTLINE(clang-analyzer-optin.performance.Padding): programs rely on the fields' order.
struct Options {
  /// How many edges or leaders to add; with a target or a budget, the most. Leave it unset for no
  /// limit, which needs a budget, or a target and a list of candidates.
  std::optional<std::int64_t> k{};
  /// One of method_names(). If empty, "fast" for edges and "refine" for leaders.
  std::string method{};
  /// What evaluate adds. In solve they become part of the graph, and k more follow them.
  GivenEdges edges{};
  std::optional<GivenNodes> candidates{};      ///< If set, only these followers get new edges.
  std::optional<std::int64_t> max_per_node{};  ///< The most new edges of one follower.
  double edge_weight = 1;                      ///< Of each new edge.
  std::optional<double> target{};              ///< Stop once λ reaches this.
  bool any_edge = false;                 ///< Absent edges between followers are candidates too.
  std::optional<std::int64_t> sweeps{};  ///< How long refine searches.
  bool certify = false;                  ///< Prove lambda_lower and upper_bound.

  /// Each step's eigenvalue is proven to a factor of 1 + ε.
  double epsilon = 1e-3;
  std::string eigensolver = "lobpcg";   ///< Or "krylov-schur".
  std::string preconditioner = "auto";  ///< Or "gamg", "boomeramg", "jacobi", "cholesky".
  bool condense = true;
  bool largest_component = false;  ///< Leave the other components out.
  /// Stands before the names of the PETSc options that apply, as in -groundwire_eps_monitor.
  std::string petsc_prefix = "groundwire_";

  std::string checkpoint{};       ///< Where solve saves its progress, and resumes from.
  bool keep_eigenvector = false;  ///< Fill Result::eigenvector.
  bool keep_drawing = false;  ///< Fill Result::drawing, if the graph is small or has coordinates.

  /// If set, the only edges that may be added, each row once. A missing weight is `edge_weight`.
  std::optional<GivenEdges> candidate_edges{};
  std::optional<double> budget{};  ///< The most that the new edges or leaders may cost together.
  bool all_components = false;     ///< Leave no component out. λ is 0 until each is joined.
  /// For leaders and evaluate. Leaders stay followers, with this added to their diagonal entries.
  std::optional<double> gain{};

  GivenCoordinates coordinates{};  ///< For the drawing, write_graphml and the nearest sources.
  /// Which grounded node a new edge comes from, which λ does not depend on. They take "turns", or
  /// it is the "nearest", by coordinates or else by hops.
  std::string sources = "turns";
  bool keep_export = false;  ///< Keep what write_graphml needs.
  GivenEdges remove{};       ///< What evaluate takes out, one by one, after it has added `edges`.

  bool reached_only = false;  ///< Leave out the followers that no grounded node reaches.
  /// The column of weights in the files of edges, in the units of the network's; or "none".
  std::string list_weight{};
  std::string cost{};  ///< The column of costs in the files of candidates; or "none".

  /// What a design is judged by: "lambda", "connectivity", "trace" or "worst-outage".
  std::string objective = "lambda";
  std::optional<GivenMasses> masses{};   ///< If not set, each follower has the mass 1.
  std::optional<double> other_masses{};  ///< Of the followers that `masses` lacks.
  /// The circuits that can fail. If not set, all but the bridges of the network as it was read.
  std::optional<GivenEdges> outage_edges{};
  std::optional<std::int64_t> worst{};  ///< How many outages are listed. If not set, 20.
  /// Also find the best design for each of so many even steps up to the budget or k.
  std::optional<std::int64_t> frontier{};
  bool explain = false;  ///< Find the design's value without each one of its moves.
  std::string title{};   ///< Of the report.
};

[[nodiscard]] std::vector<std::string> method_names();

}  // namespace groundwire

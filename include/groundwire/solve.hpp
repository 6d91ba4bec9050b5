#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "groundwire/network.hpp"
#include "groundwire/options.hpp"
#include "groundwire/result.hpp"

namespace groundwire {

struct Comparison;

struct Progress {
  std::int64_t done = 0;  ///< Edges added; 0 once the first eigenvalue is known.
  std::int64_t total = 0;
  double lambda = 0;
  std::int64_t sweep = 0;  ///< From 1, once a search improves a whole design.
  std::string method{};
  /// If not empty, the numbers are as they last were, and this is what the run is busy with.
  std::string phase{};
  std::optional<double> spent{};     ///< The part of Options::budget, if there is one.
  bool are_leaders = false;          ///< What `done` counts, in place of edges.
  std::string objective = "lambda";  ///< Under "trace", `lambda` is the trace.
  /// The part of a search that the numbers belong to. Each part may count its moves from 0.
  std::string stage{};
};

/// Each is optional, and may be set on some ranks only. If one throws, all ranks throw an Error.
struct Callbacks {
  std::function<void(const Progress&)> progress{};
  /// Something that the user should know, such as what was dropped from the input.
  std::function<void(const std::string&)> notice{};
  /// Asked between steps, and twice a second in longer phases. If it is true on any rank, the run
  /// ends with the edges it has.
  std::function<bool()> cancel{};
  /// For a program that may be killed before the call returns. From the first eigenvalue on, it
  /// gets the best design so far, as often as takes 1% of the time, and at once on a cancel. The
  /// result is marked as cancelled, and has no eigenvector, drawing or proofs. It must make no
  /// collective call.
  std::function<void(const Result&)> interim{};
  /// In its place, from `compare`: the runs so far.
  std::function<void(const Comparison&)> interim_comparison{};
};

/// Collective, with the same grounding and options on all ranks. Picks `options.k` edges between
/// grounded nodes and followers that raise the grounded Laplacian's smallest eigenvalue.
[[nodiscard]] Result solve(const Network& network, const Grounding& grounding,
                           const Options& options, const Callbacks& callbacks = {});

/// Collective likewise. Picks `options.k` more nodes to ground, or to pin with `options.gain`. The
/// grounding may be empty.
[[nodiscard]] Result leaders(const Network& network, const Grounding& grounding,
                             const Options& options, const Callbacks& callbacks = {});

/// Collective likewise. The eigenvalue before and after each of `options.edges`, which may be any
/// edge at all.
[[nodiscard]] Result evaluate(const Network& network, const Grounding& grounding,
                              const Options& options = {}, const Callbacks& callbacks = {});

/// Collective likewise. Ranks the losses of single circuits, after `options.edges` are added, and
/// fills Result::outages.
[[nodiscard]] Result outages(const Network& network, const Grounding& grounding,
                             const Options& options = {}, const Callbacks& callbacks = {});

}  // namespace groundwire

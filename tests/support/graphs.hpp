// Test graphs. Every rank builds the whole of one.
#pragma once

#include <cstdint>
#include <random>
#include <vector>

#include "groundwire/groundwire.hpp"

namespace groundwire::test {

using Id = std::int64_t;
using Random = std::mt19937_64;

inline Id draw(Random& random, Id below) { return static_cast<Id>(random() % below); }

/// Grows a graph whose nodes count from 0. Node 0 is there from the start.
struct Sketch {
  Id node() { return nodes++; }
  void join(Id first, Id second) { edges.push_back({first, second}); }
  /// Hangs a path of new nodes on a node, and returns its end.
  Id path(Id from, Id length);
  void leaves(Id hub, Id count);
  /// Hangs a square grid on a node by one corner.
  void grid(Id from, Id side);
  /// Makes a clique of a node and new ones.
  void clique(Id member, Id size);

  Id nodes = 1;
  std::vector<Edge> edges{};
};

/// A connected graph of at least that size, from trees, paths, grids, cliques and random chords.
Sketch random_graph(Random& random, Id nodes);

/// Collective. Each rank hands in every P-th edge.
Network to_network(const Sketch& sketch, const Session& session);
Network to_network(const Sketch& sketch);

Grounding ground(const std::vector<Id>& nodes);
std::vector<Id> targets_of(const Result& result);

}  // namespace groundwire::test

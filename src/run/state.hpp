// What the public handles hide.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "graph/network.hpp"
#include "groundwire/network.hpp"
#include "groundwire/session.hpp"
#include "parallel/phase.hpp"
#include "parallel/runtime.hpp"
#include "tuning.hpp"

namespace groundwire::io {
struct PoseGraph;
}  // namespace groundwire::io

namespace groundwire::detail {

struct SessionState {
  SessionState(MPI_Comm original, const std::vector<std::string>& options)
      : runtime(parallel::Runtime::acquire(original, options)),
        duplicate(original),
        comm(duplicate.view()),
        petsc_options(parallel::with_environment_options(options)) {}

  std::shared_ptr<parallel::Runtime> runtime;
  parallel::DuplicateComm duplicate;
  parallel::Comm comm;
  std::vector<std::string> petsc_options;
  mutable Tuning tuning{};  // Tests change it.
};

struct NetworkState {
  Session session;  // First, so that it outlives the rest.
  std::string name;
  ReadOptions reading;
  graph::Network network;
  NetworkInfo info;
  double read_seconds = 0;
  std::shared_ptr<const io::PoseGraph> poses{};  // Only of a g2o file.
};

struct Access {
  static const SessionState& state(const Session& session) { return *session.state_; }
  static const NetworkState& state(const Network& network) { return *network.state_; }
  static const parallel::Comm& comm(const Network& network) {
    return state(state(network).session).comm;
  }

  /// Collective. The stopwatch has run since before the edges were read.
  static Network make_network(const Session& session, std::string name, const ReadOptions& options,
                              graph::Network network, const parallel::Stopwatch& stopwatch,
                              std::shared_ptr<const io::PoseGraph> poses = nullptr);
};

}  // namespace groundwire::detail

// Halo and Route against PetscSF, PETSc's own tool for their jobs. Each round times both, on the
// ghosts and the keys of one graph, and they must give the same values.
#include "halo.hpp"

#include <benchmark/benchmark.h>
#include <fmt/format.h>
#include <petscsf.h>

#include <algorithm>
#include <functional>
#include <limits>
#include <numeric>

#include "graph/hash.hpp"
#include "parallel/petsc.hpp"
#include "run/state.hpp"

namespace groundwire::bench {
namespace {

using StarForest = parallel::Handle<PetscSF, PetscSFDestroy>;
using Values = std::vector<double>;

struct Rivals {
  std::function<Values()> ours;
  std::function<Values()> petscs;
};

StarForest star_forest(const parallel::Comm& comm, LocalIndex roots,
                       std::vector<PetscSFNode> leaves) {
  StarForest forest;
  GROUNDWIRE_PETSC(PetscSFCreate(comm.raw(), forest.out()));
  GROUNDWIRE_PETSC(PetscSFSetGraph(forest.raw(), narrow<PetscInt>(roots),
                                   narrow<PetscInt>(leaves.size()), nullptr, PETSC_COPY_VALUES,
                                   leaves.data(), PETSC_COPY_VALUES));
  return forest;
}

// A halo is made, and then used so many times for a copy to the ghosts and a sum at the owners.
Rivals halo_rivals(const graph::Graph& graph, int uses) {
  std::vector<Address> ghosts;
  for (LocalIndex ghost = graph.owned(); ghost < graph.known(); ++ghost)
    ghosts.push_back(graph.halo().address(ghost));
  const Values start(graph.keys().begin(), graph.keys().end());
  const auto ours = [=, &graph] {
    const parallel::Halo halo(graph.comm(), graph.owned(), ghosts);
    Values values = start;
    Values sums;
    for (int use = 0; use < uses; ++use) {
      halo.copy_to_ghosts(values);
      sums = halo.sum_at_owners(values);
    }
    return sums;
  };
  const auto petscs = [=, &graph] {
    std::vector<PetscSFNode> leaves(ghosts.size());
    std::ranges::transform(ghosts, leaves.begin(), [](Address ghost) {
      return PetscSFNode{ghost.rank, static_cast<PetscInt>(ghost.index)};
    });
    const StarForest forest = star_forest(graph.comm(), graph.owned(), std::move(leaves));
    Values values = start;
    values.resize(graph.known());
    double* const copies = values.data() + graph.owned();
    Values sums;
    for (int use = 0; use < uses; ++use) {
      GROUNDWIRE_PETSC(
          PetscSFBcastBegin(forest.raw(), MPI_DOUBLE, values.data(), copies, MPI_REPLACE));
      GROUNDWIRE_PETSC(
          PetscSFBcastEnd(forest.raw(), MPI_DOUBLE, values.data(), copies, MPI_REPLACE));
      sums = Values(values.data(), copies);
      GROUNDWIRE_PETSC(PetscSFReduceBegin(forest.raw(), MPI_DOUBLE, copies, sums.data(), MPI_SUM));
      GROUNDWIRE_PETSC(PetscSFReduceEnd(forest.raw(), MPI_DOUBLE, copies, sums.data(), MPI_SUM));
    }
    return sums;
  };
  return {ours, petscs};
}

// Each key goes to its home rank and an answer comes back, once, as when a graph is assembled.
Rivals route_rivals(const graph::Graph& graph) {
  const parallel::Comm& comm = graph.comm();
  const Values keys(graph.keys().begin(), graph.keys().end());
  std::vector<int> homes;
  for (const graph::Key key : graph.keys()) homes.push_back(graph::home_rank(key, comm.size()));
  const auto ours = [=] {
    const parallel::Route route(comm, homes);
    return route.reply(route.send<double>(keys));
  };
  const auto petscs = [=] {
    std::vector<PetscSFNode> leaves(homes.size());
    std::ranges::transform(homes, leaves.begin(), [](int home) { return PetscSFNode{home, 0}; });
    const StarForest forest = star_forest(comm, 1, std::move(leaves));
    const PetscInt* arrivals = nullptr;
    GROUNDWIRE_PETSC(PetscSFComputeDegreeBegin(forest.raw(), &arrivals));
    GROUNDWIRE_PETSC(PetscSFComputeDegreeEnd(forest.raw(), &arrivals));
    Values arrived(*arrivals);
    Values answers(keys.size());
    GROUNDWIRE_PETSC(PetscSFGatherBegin(forest.raw(), MPI_DOUBLE, keys.data(), arrived.data()));
    GROUNDWIRE_PETSC(PetscSFGatherEnd(forest.raw(), MPI_DOUBLE, keys.data(), arrived.data()));
    GROUNDWIRE_PETSC(PetscSFScatterBegin(forest.raw(), MPI_DOUBLE, arrived.data(), answers.data()));
    GROUNDWIRE_PETSC(PetscSFScatterEnd(forest.raw(), MPI_DOUBLE, arrived.data(), answers.data()));
    return answers;
  };
  return {ours, petscs};
}

void race(benchmark::State& state, const Session* session, const std::string& name,
          const std::function<Rivals(const graph::Graph&)>& rivals_on) {
  const Network network = Network::read(*session, name);
  const graph::Graph& graph = detail::Access::state(network).network.graph;
  const Rivals rivals = rivals_on(graph);
  const auto seconds_for = [&](const std::function<Values()>& rival, Values& values) {
    MPI_Barrier(graph.comm().raw());
    const parallel::Stopwatch stopwatch;
    values = rival();
    return graph.comm().max(stopwatch.seconds());
  };
  double best = std::numeric_limits<double>::infinity();
  double best_of_petsc = best;
  for ([[maybe_unused]] const auto round : state) {
    Values ours;
    Values petscs;
    best_of_petsc = std::min(best_of_petsc, seconds_for(rivals.petscs, petscs));
    const double seconds = seconds_for(rivals.ours, ours);
    if (graph.comm().any(ours != petscs)) fail(ErrorKind::internal, "PetscSF gives other values");
    state.SetIterationTime(seconds);
    best = std::min(best, seconds);
  }
  state.counters["speedup"] = best_of_petsc / best;
}

}  // namespace

void register_halo_cases(const Session& session, const std::string& name,
                         const std::string& graph) {
  const auto add = [&](const std::string& job,
                       const std::function<Rivals(const graph::Graph&)>& rivals_on) {
    benchmark::RegisterBenchmark(fmt::format("{}/petscsf/{}", name, job).c_str(), race, &session,
                                 graph, rivals_on)
        ->Iterations(7)
        ->UseManualTime()
        ->Unit(benchmark::kMillisecond);
  };
  add("route", route_rivals);
  for (const int uses : {1, 10, 100})
    add(fmt::format("halo_{}", uses),
        [=](const graph::Graph& on) { return halo_rivals(on, uses); });
}

}  // namespace groundwire::bench

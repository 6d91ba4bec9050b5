// mpirun -n 2 outages valley.m
// Ranks the branches of a MATPOWER case by what the loss of each alone does to the grid.
#include <algorithm>
#include <cstdint>
#include <cstdio>
#include <groundwire/groundwire.hpp>
#include <tuple>
#include <vector>

struct Outage {
  groundwire::LabelledEdge branch;
  double lambda;
  std::int64_t cut_off;
};

std::vector<Outage> rank_outages(groundwire::System& grid) {
  std::vector<Outage> outages;
  for (const groundwire::LabelledEdge& branch : grid.edges()) {
    grid.remove_edge(branch.source, branch.target);
    outages.push_back({branch, grid.eigenvalue(), grid.cut_off()});
    grid.add_edge(branch.source, branch.target, branch.weight);
  }
  std::ranges::stable_sort(
      outages, {}, [](const Outage& outage) { return std::tuple(-outage.cut_off, outage.lambda); });
  return outages;
}

int main(int argc, char** argv) {
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    const auto network = groundwire::Network::read(session, argc > 1 ? argv[1] : "valley.m");
    groundwire::System grid(network, {.generators = true});
    const double whole = grid.eigenvalue();
    for (const auto& [branch, lambda, cut_off] : rank_outages(grid)) {
      if (session.rank() != 0) continue;
      std::printf("without %s-%s: ", branch.source.c_str(), branch.target.c_str());
      if (cut_off > 0) {
        std::printf("%lld cut off\n", static_cast<long long>(cut_off));
      } else {
        std::printf("λ = %.4f, %.0f%% of the whole grid's\n", lambda, 100 * lambda / whole);
      }
    }
  } catch (const groundwire::Error& error) {
    if (session.rank() == 0) std::fprintf(stderr, "%s\n", error.what());
    return static_cast<int>(error.kind());
  }
}

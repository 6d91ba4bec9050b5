// A program that goes on: after an error, after a cancelled solve, and for many solves.
#include <malloc.h>

#include <groundwire/groundwire.hpp>
#include <iostream>
#include <tuple>

namespace {

bool catches_an_error(const groundwire::Network& network) {
  try {
    std::ignore = groundwire::solve(network, {.labels = {"nobody"}}, {.k = 1});
    return false;
  } catch (const groundwire::Error& error) {
    return error.kind() == groundwire::ErrorKind::usage;  // Every rank is here.
  }
}

bool cancels(const groundwire::Session& session, const groundwire::Network& network) {
  std::int64_t done = 0;
  const groundwire::Callbacks callbacks{
      .progress = [&](const groundwire::Progress& progress) { done = progress.done; },
      .cancel = [&] { return session.rank() == 0 && done == 3; }};
  const auto result = groundwire::solve(network, {.labels = {"0"}}, {.k = 1000}, callbacks);
  return result.cancelled && result.added.size() == 3;
}

// The bytes in use after so many solves.
std::size_t solve_often(const groundwire::Network& network, std::uint64_t solves) {
  for (std::uint64_t seed = 1; seed <= solves; ++seed) {
    const groundwire::Options options{
        .k = 2, .method = seed % 2 == 0 ? "fast" : "refine", .certify = true};
    std::ignore = groundwire::solve(network, {.random_count = 2, .seed = seed}, options);
  }
  return mallinfo2().uordblks + mallinfo2().hblkhd;
}

}  // namespace

int main() {
  const groundwire::Session session(MPI_COMM_WORLD);
  const auto network = groundwire::Network::read(session, "gen:road:2000");
  if (!catches_an_error(network) || !cancels(session, network)) return 1;
  const std::size_t before = solve_often(network, 20);
  const std::size_t after = solve_often(network, 100);
  if (session.rank() == 0)
    std::cout << "bytes in use after 20 solves: " << before << ", after 120: " << after << '\n';
  return after < before + before / 20 ? 0 : 1;
}

// METIS and the other libraries beneath groundwire must leave no trace in the host program.
#include <gtest/gtest.h>

#include <csignal>
#include <cstdlib>

#include "groundwire/groundwire.hpp"

namespace groundwire {
namespace {

// NOLINTBEGIN(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp): rand() is what is tested.
void expect_no_trace(const std::string& name, const std::function<void()>& work) {
  struct sigaction action {};
  action.sa_sigaction = [](int /*signal*/, siginfo_t* /*info*/, void* /*context*/) {
    std::_Exit(1);
  };
  action.sa_flags = SA_SIGINFO;
  for (const int signal : {SIGTERM, SIGABRT}) sigaction(signal, &action, nullptr);
  std::srand(42);
  const int expected = std::rand();
  std::srand(42);
  work();
  EXPECT_EQ(std::rand(), expected) << name;
  for (const int signal : {SIGTERM, SIGABRT}) {
    sigaction(signal, nullptr, &action);
    EXPECT_EQ(action.sa_flags & (SA_SIGINFO | SA_RESETHAND), SA_SIGINFO) << name;
  }
}
// NOLINTEND(cert-msc30-c,cert-msc50-cpp,cert-msc32-c,cert-msc51-cpp)

TEST(Host, KeepsItsRandomNumbersAndSignalHandlers) {
  const Session session(MPI_COMM_WORLD);
  const auto read = [&] { return Network::read(session, "gen:grid2d:22500"); };
  expect_no_trace("read", [&] { std::ignore = read(); });
  const Network network = read();
  const Grounding grounding{.labels = {"0"}};
  expect_no_trace("write", [&] { std::ignore = network.write("grid.gwb"); });
  expect_no_trace("greedy", [&] {
    std::ignore = solve(network, grounding, {.k = 1, .method = "greedy", .certify = true});
  });
  for (const char* preconditioner : {"auto", "gamg", "cholesky"}) {
    expect_no_trace(preconditioner, [&] {
      std::ignore = solve(network, grounding, {.k = 1, .preconditioner = preconditioner});
    });
  }
}

volatile std::sig_atomic_t terminations = 0;

TEST(Host, GetsASigtermThatComesInsideMetis) {
  const Session session(MPI_COMM_WORLD);
  const auto lambda = [&] {
    return solve(Network::read(session, "gen:grid2d:22500"), {.labels = {"0"}},
                 {.k = 1, .method = "greedy"})
        .lambda_final;
  };
  const double undisturbed = lambda();
  std::signal(SIGTERM, [](int /*signal*/) { terminations = terminations + 1; });
  setenv("TERMINATE_IN_METIS", "1", /*replace=*/1);
  EXPECT_EQ(lambda(), undisturbed);
  if (session.rank() == 0) {
    EXPECT_EQ(terminations, 1);
  }
}

}  // namespace
}  // namespace groundwire

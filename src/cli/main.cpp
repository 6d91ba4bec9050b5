#include <fmt/format.h>
#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <new>
#include <optional>
#include <thread>

#include "cli/commands.hpp"
#include "cli/process.hpp"
#include "cli/signals.hpp"
#include "groundwire/detail/launch.hpp"
#include "groundwire/detail/request.hpp"

namespace groundwire::cli {
namespace {

// How long a rank that has failed waits for the others to fail too.
constexpr std::chrono::seconds kPatience(5);

constexpr int kStoppedWithCheckpoint = 75;

struct Outcome {
  int exit_code = 0;
  std::string message{};
  bool is_alone = false;
};

// The session is the caller's, for ending it is collective and must wait until the ranks agree.
Outcome attempt(std::span<const std::string> words, std::optional<Session>& session,
                Console& console) {
  try {
    const Arguments arguments = parse_arguments(words);
    console.set_quiet(arguments.quiet);
    session.emplace(MPI_COMM_WORLD, arguments.petsc_options);
    const bool is_finished = run_command(*session, arguments, console);
    for (const std::string& option : groundwire::detail::unused_petsc_options(*session)) {
      console.warning(
          fmt::format("nothing used the PETSc option {}; is it spelled right?", option));
    }
    return {exit_code_of_interruption().value_or(is_finished ? 0 : kStoppedWithCheckpoint)};
  } catch (const LoneError& error) {
    return {static_cast<int>(error.kind()), error.what(), true};
  } catch (const Error& error) {
    return {static_cast<int>(error.kind()), error.what()};
  } catch (const std::bad_alloc&) {
    return {1, "memory ran out; use more ranks on more nodes, or ask for more memory"};
  } catch (const std::exception& error) {
    return {1, fmt::format("internal failure: {}", error.what())};
  }
}

// The library knows whether its own errors reach all ranks. But the command can fail on one rank
// alone too, while the others wait for it in some collective call. Then only an abort ends the job.
int conclude(MPI_Comm comm, const Outcome& outcome, Console& console) {
  int rank = 0;
  MPI_Comm_rank(comm, &rank);
  if (rank == 0 && !outcome.message.empty()) console.error(outcome.message);

  int exit_code = 0;
  MPI_Request agreement = MPI_REQUEST_NULL;
  MPI_Iallreduce(&outcome.exit_code, &exit_code, 1, MPI_INT, MPI_MAX, comm, &agreement);
  // The root gives up first, so that its message is the only one.
  const auto deadline = std::chrono::steady_clock::now() + (rank == 0 ? kPatience : 2 * kPatience);
  for (int has_agreed = 0; !outcome.message.empty() && has_agreed == 0;) {
    if (outcome.is_alone || std::chrono::steady_clock::now() > deadline) {
      if (rank != 0)
        fmt::print(stderr, "groundwire: error: on rank {}, {}\n", rank, outcome.message);
      MPI_Abort(comm, outcome.exit_code);
      std::_Exit(outcome.exit_code);  // MPICH's may return.
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
    MPI_Test(&agreement, &has_agreed, MPI_STATUS_IGNORE);
  }
  MPI_Wait(&agreement, MPI_STATUS_IGNORE);
  return exit_code;
}

// The exit code, if the words ask only for the help or the version. Those must work where MPI
// cannot start, as on some login nodes.
std::optional<int> print_if_asked(std::span<const std::string> words) {
  std::optional<Console> console;
  try {
    const Arguments arguments = parse_arguments(words);
    if (arguments.command != Command::print) return std::nullopt;
    console.emplace(detail::is_first_rank()).result(arguments.text);
    return 0;
  } catch (const Error& error) {
    // A mistake in the words is met again once MPI runs, and the ranks can agree on one message.
    if (!console) return std::nullopt;
    console->error(error.what());
    return static_cast<int>(error.kind());
  }
}

int run(std::span<const std::string> words) {
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  MPI_Comm last_words = MPI_COMM_NULL;
  MPI_Comm_dup(MPI_COMM_WORLD, &last_words);
  Console console(rank == 0);
  std::optional<Session> session;
  const int exit_code = conclude(last_words, attempt(words, session, console), console);
  MPI_Comm_free(&last_words);
  return exit_code;
}

}  // namespace
}  // namespace groundwire::cli

// NOLINTNEXTLINE(bugprone-exception-escape): attempt catches what the work throws.
int main(int argc, char** argv) {
  groundwire::cli::watch_signals();
  groundwire::cli::prepare_process();
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (const auto exit_code = groundwire::cli::print_if_asked(words)) return *exit_code;
  if (!groundwire::cli::start_mpi()) return static_cast<int>(groundwire::ErrorKind::usage);
  const int exit_code = groundwire::cli::run(words);
  MPI_Finalize();
  return exit_code;
}

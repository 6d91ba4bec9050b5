// One run of a scaling study, which it adds to NAME.csv and NAME.html. jobs/study.sh starts it once
// for each rank count.
#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <fstream>
#include <span>

#include "cli/arguments.hpp"
#include "cli/process.hpp"
#include "groundwire/groundwire.hpp"
#include "io/stream/output_file.hpp"
#include "parallel/agreement.hpp"
#include "parallel/runtime.hpp"
#include "study.hpp"
#include "traffic.hpp"

namespace groundwire::scaling {
namespace {

constexpr std::string_view kUsage =
    "usage: groundwire_scaling strong|weak GRAPH NAME [--append] [--leaders] [options of solve]";

struct Request {
  bool is_weak = false;
  std::string name{};
  bool appends = false;
  cli::Arguments arguments{};
};

Request parse_request(std::span<const std::string> words) {
  if (words.size() < 3 || (words[0] != "strong" && words[0] != "weak"))
    fail(ErrorKind::usage, "{}", kUsage);
  std::vector<std::string> command(words.begin() + 3, words.end());
  const bool appends = std::erase(command, "--append") > 0;
  const bool seeks_leaders = std::erase(command, "--leaders") > 0;
  const auto lacks = [&](std::string_view one, std::string_view other) {
    return std::ranges::none_of(command, [&](const std::string& word) {
      return word.starts_with(one) || word.starts_with(other);
    });
  };
  if (std::ranges::count(command, "-k") == 0 && lacks("-k=", "--budget"))
    command.insert(command.begin(), {"-k", "50"});
  if (!seeks_leaders && lacks("--grounded", "--random-grounded"))
    command.insert(command.begin(), {"--random-grounded", "5"});
  command.insert(command.begin(), {seeks_leaders ? "leaders" : "solve", words[1]});
  return {words[0] == "weak", words[2], appends, cli::parse_arguments(command)};
}

double ranks_per_core(const parallel::Comm& comm) {
  MPI_Comm machine = MPI_COMM_NULL;
  MPI_Comm_split_type(comm.raw(), MPI_COMM_TYPE_SHARED, 0, MPI_INFO_NULL, &machine);
  const double ranks_here = parallel::Comm(machine).size();
  MPI_Comm_free(&machine);
  return comm.max(ranks_here / static_cast<double>(sysconf(_SC_NPROCESSORS_ONLN)));
}

// Without the pages of libraries and of MPI's shared buffers, which every rank counts again. Those
// only ever grow.
double peak_private_mib() {
  constexpr double kKibPerMib = 1024;
  double shared_kib = 0;
  std::ifstream status("/proc/self/status");
  for (std::string word; status >> word;) {
    double kib = 0;
    if ((word == "RssFile:" || word == "RssShmem:") && status >> kib) shared_kib += kib;
  }
  return parallel::peak_memory_mib() - shared_kib / kKibPerMib;
}

Run measure(const Session& session, const parallel::Comm& comm, const cli::Arguments& arguments) {
  const double start_mib = peak_private_mib();
  MPI_Barrier(comm.raw());
  take_traffic();
  Traffic early;
  const Callbacks callbacks{.progress = [&, is_first = true](const Progress& /*progress*/) mutable {
    if (std::exchange(is_first, false)) early = take_traffic();
  }};
  const auto run = arguments.command == cli::Command::leaders ? leaders : solve;
  const Network network = Network::read(session, arguments.graph, arguments.reading);
  const Result result = run(network, arguments.grounding, arguments.options, callbacks);
  const Traffic late = take_traffic();
  if (arguments.options.keep_eigenvector)
    write_eigenvector(session, arguments.eigenvector_file, result);
  if (arguments.options.keep_export) write_graphml(network, arguments.export_file, result);
  const Traffic writing = take_traffic();

  const auto sum = [&](std::int64_t count) { return static_cast<double>(comm.sum(count)); };
  const auto most = [&](std::int64_t count) { return static_cast<double>(comm.max(count)); };
  // It is no number, and so blank, where there was nothing to count.
  const auto imbalance = [&](std::int64_t count) {
    const double largest = most(count);
    return largest * comm.size() / sum(count);
  };
  return {.graph = arguments.graph,
          .method = result.method,
          .k = static_cast<double>(result.leaders ? result.leaders->size() : result.added.size()),
          .ranks = static_cast<double>(result.ranks),
          .nodes = static_cast<double>(result.nodes),
          .edges = static_cast<double>(result.edges),
          .ranks_per_core = ranks_per_core(comm),
          .read_seconds = result.seconds.read,
          .setup_seconds = result.seconds.setup,
          .select_seconds = result.seconds.select,
          .total_seconds = result.seconds.total,
          .iterations = static_cast<double>(result.iterations),
          .core_nodes = static_cast<double>(result.core_nodes),
          .imbalance = result.imbalance,
          .messages = sum(early.messages + late.messages),
          .bytes = sum(early.bytes + late.bytes),
          .most_messages = most(early.messages + late.messages),
          .most_bytes = most(early.bytes + late.bytes),
          .collectives = most(early.collectives + late.collectives),
          .collective_bytes = most(early.collective_bytes + late.collective_bytes),
          .select_messages = most(late.messages),
          .select_bytes = most(late.bytes),
          .select_collectives = most(late.collectives),
          .peak_mib = result.peak_memory_mib.max,
          .work_mib = comm.max(peak_private_mib() - start_mib),
          .lambda_final = result.lambda_final,
          .confirmed_to = result.confirmed_to,
          .all_to_alls = most(early.all_to_alls + late.all_to_alls),
          .send_imbalance = imbalance(early.bytes + late.bytes),
          .write_imbalance = imbalance(writing.written_bytes)};
}

void add_to_study(const parallel::Comm& comm, const Request& request) {
  const Session session(comm.raw(), request.arguments.petsc_options);
  const std::string csv = fmt::format("{}.csv", request.name);
  check_writable(session, csv);
  const Run run = measure(session, comm, request.arguments);
  parallel::on_root(comm, [&] {
    Study study{request.is_weak, request.appends ? read_runs(csv) : std::vector<Run>()};
    study.add(run);
    io::write_atomically(csv, to_csv(study));
    io::write_atomically(fmt::format("{}.html", request.name), to_html(study));
    fmt::print("{} on {:4} ranks: {:8.2f} s, {} iterations, imbalance {:.2f}, {:.0f} MiB a rank\n",
               run.graph, comm.size(), run.total_seconds, std::llround(run.iterations),
               run.imbalance, run.peak_mib);
  });
}

}  // namespace
}  // namespace groundwire::scaling

// NOLINTNEXTLINE(bugprone-exception-escape): only running out of memory escapes.
int main(int argc, char** argv) {
  using namespace groundwire;
  cli::prepare_process();
  if (!cli::start_mpi()) return static_cast<int>(ErrorKind::usage);
  const parallel::Comm world(MPI_COMM_WORLD);
  int exit_code = 0;
  try {
    const std::vector<std::string> words(argv + 1, argv + argc);
    scaling::add_to_study(world, scaling::parse_request(words));
  } catch (const Error& error) {
    if (world.is_root()) fmt::print(stderr, "groundwire_scaling: error: {}\n", error.what());
    exit_code = static_cast<int>(error.kind());
  }
  MPI_Finalize();
  return exit_code;
}

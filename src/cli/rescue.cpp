#include "cli/rescue.hpp"

#include <mpi.h>

#include <chrono>
#include <cstdio>
#include <exception>
#include <utility>

#include "cli/signals.hpp"
#include "groundwire/detail/files.hpp"
#include "groundwire/detail/launch.hpp"

namespace groundwire::cli {
namespace {

constexpr std::chrono::milliseconds kTimeBetweenLooks(10);
// A file is replaced when the result is confirmed, but a stream takes only one text. Under a
// launcher it waits so long for the confirmed one.
constexpr std::chrono::milliseconds kPatienceOfStreams(500);

bool goes_to_stream(const Delivery& output) {
  return is_stdout(output.path) || detail::is_stream(output.path);
}

constexpr auto kNoFile = std::filesystem::file_time_type::min();

std::filesystem::file_time_type time_of_file(const std::string& path) {
  std::error_code ignored;
  return std::filesystem::last_write_time(path, ignored);
}

}  // namespace

Rescue::Rescue(const Session& session, const Console& console) : console_(console) {
  set_waiting_for_others(session.size() > 1);
  if (session.rank() == 0) thread_ = std::thread([this] { watch(); });
}

void Rescue::hold(std::vector<Delivery> outputs) {
  const std::scoped_lock lock(mutex_);
  if (!held_) {
    for (const Delivery& output : outputs) last_written_[output.path] = time_of_file(output.path);
  }
  held_ = std::make_shared<const std::vector<Delivery>>(std::move(outputs));
  survive_first_interruption();
}

std::vector<Delivery> Rescue::give_way_to(std::vector<Delivery> outputs) {
  stop();
  for (Delivery& output : outputs) {
    int is_served = has_served_streams_ && goes_to_stream(output) ? 1 : 0;
    MPI_Bcast(&is_served, 1, MPI_INT, 0, MPI_COMM_WORLD);
    if (is_served != 0) output.path.clear();
  }
  return outputs;
}

Rescue::Outputs Rescue::held() {
  const std::scoped_lock lock(mutex_);
  return held_;
}

void Rescue::stop() {
  is_over_ = true;
  set_waiting_for_others(false);
  if (thread_.joinable()) thread_.join();
}

void Rescue::watch() {
  while (!is_over_ && !is_interrupted()) std::this_thread::sleep_for(kTimeBetweenLooks);
  const auto end_of_patience = std::chrono::steady_clock::now() + kPatienceOfStreams;
  for (Outputs written; !is_over_; std::this_thread::sleep_for(kTimeBetweenLooks)) {
    const Outputs latest = held();
    if (std::exchange(written, latest) != latest) write(*latest, /*to_streams=*/false);
    if (has_served_streams_ || detail::starts_alone() ||
        std::chrono::steady_clock::now() < end_of_patience)
      continue;
    write(*latest, /*to_streams=*/true);
    has_served_streams_ = true;
  }
}

// A host that was cut off gets its signal only when it is back. By then Slurm may have finished the
// job on other hosts, and that result must stay.
void Rescue::replace_own_file(const std::string& path, std::string_view text) {
  const std::filesystem::file_time_type time = time_of_file(path);
  if (time != kNoFile && time != last_written_[path])
    throw Error(ErrorKind::input_output, "'" + path + "' is left as another run has written it");
  detail::write_file_alone(path, text);
  last_written_[path] = time_of_file(path);
}

void Rescue::write(const std::vector<Delivery>& outputs, bool to_streams) {
  for (const Delivery& output : outputs) {
    if (output.path.empty() || goes_to_stream(output) != to_streams) continue;
    try {
      const std::string text = output.text();
      if (is_stdout(output.path)) {
        console_.result_at_once(text);
      } else if (to_streams) {
        detail::write_file_alone(output.path, text);
      } else {
        replace_own_file(output.path, text);
      }
    } catch (const std::exception& error) {
      std::fprintf(stderr, "groundwire: warning: %s\n", error.what());
    }
  }
}

}  // namespace groundwire::cli

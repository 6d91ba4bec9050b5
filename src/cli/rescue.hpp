#pragma once

#include <atomic>
#include <filesystem>
#include <map>
#include <memory>
#include <mutex>
#include <thread>
#include <vector>

#include "cli/outputs.hpp"

namespace groundwire::cli {

/// Writes the best design so far as soon as the run is interrupted. A launcher kills its ranks
/// about a second later, and on a large network one step of a solver takes longer than that. So the
/// root keeps an interim result at hand, and a thread of its own writes it.
class Rescue {
 public:
  /// The console must outlive this.
  Rescue(const Session& session, const Console& console);
  Rescue(const Rescue&) = delete;
  Rescue& operator=(const Rescue&) = delete;
  ~Rescue() { stop(); }

  /// Replaces the outputs that are at hand. Their texts must own what they are made from.
  void hold(std::vector<Delivery> outputs);
  /// Collective. Makes way for the final outputs, and returns them without any streams that have
  /// had an interim text already.
  [[nodiscard]] std::vector<Delivery> give_way_to(std::vector<Delivery> outputs);

 private:
  using Outputs = std::shared_ptr<const std::vector<Delivery>>;

  [[nodiscard]] Outputs held();
  void watch();
  void replace_own_file(const std::string& path, std::string_view text);
  void write(const std::vector<Delivery>& outputs, bool to_streams);
  void stop();

  const Console& console_;
  std::mutex mutex_;
  Outputs held_;
  std::atomic<bool> is_over_ = false;
  bool has_served_streams_ = false;
  std::map<std::string, std::filesystem::file_time_type> last_written_;
  std::thread thread_;
};

}  // namespace groundwire::cli

#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace groundwire::scaling {

/// One row of the CSV file; docs/cluster.md explains the columns. Counts are exact in a double.
struct Run {
  std::string graph{};
  std::string method{};
  double k = 0;
  double ranks = 0;
  double nodes = 0;
  double edges = 0;
  double ranks_per_core = 0;
  double read_seconds = 0;
  double setup_seconds = 0;
  double select_seconds = 0;
  double total_seconds = 0;
  double speedup = 0;
  double efficiency = 0;
  double iterations = 0;
  double core_nodes = 0;
  double imbalance = 0;
  double messages = 0;
  double bytes = 0;
  double most_messages = 0;
  double most_bytes = 0;
  double collectives = 0;
  double collective_bytes = 0;
  double select_messages = 0;
  double select_bytes = 0;
  double select_collectives = 0;
  double peak_mib = 0;
  double work_mib = 0;
  double lambda_final = 0;
  double confirmed_to = 0;
  double all_to_alls = 0;
  double send_imbalance = 0;
  double write_imbalance = 0;

  /// With more ranks than cores, times say nothing about scaling.
  [[nodiscard]] bool is_timed() const { return ranks_per_core <= 1; }
};

struct Study {
  bool is_weak = false;
  std::vector<Run> runs{};  ///< By rising ranks.

  /// Of two runs on as many ranks, the faster stays. Sets all speed-ups and efficiencies.
  void add(const Run& run);
};

std::string to_csv(const Study& study);
/// Reads what to_csv wrote. Columns that an earlier release lacked are blank.
std::vector<Run> read_runs(const std::string& path);
std::string to_html(const Study& study);

}  // namespace groundwire::scaling

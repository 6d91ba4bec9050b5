// The header of each file marks version 1 of its format.
#include "io/result_csv.hpp"

#include "io/node_files.hpp"
#include "io/output_file.hpp"

namespace groundwire::io {

std::string format_curves(const Comparison& comparison) {
  std::string text = "method,trial,k,lambda\n";
  for (const Comparison::Run& run : comparison.runs) {
    const auto add_row = [&](std::int64_t k, double lambda) {
      text += fmt::format("{},{},{},{}\n", run.result.method, run.trial, k, lambda);
    };
    add_row(0, run.result.lambda_initial);
    for (const Comparison::Point& point : run.curve) add_row(point.k, point.lambda);
  }
  return text;
}

void write_eigenvector(const parallel::Comm& comm, const std::string& path,
                       std::span<const NodeValue> share) {
  std::string text = comm.is_root() ? "node,eigenvector,score\n" : "";
  for (const NodeValue& node : share)
    text += fmt::format("{},{:.9g},{:.9g}\n", csv_field(node.label), node.entry, node.score);
  write_collectively(comm, path, [&](const Append& append) { append(text); });
}

}  // namespace groundwire::io

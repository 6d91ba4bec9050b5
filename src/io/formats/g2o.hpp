// Pose graphs in the format of g2o, which most SLAM solvers read.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "graph/edge_list.hpp"
#include "groundwire/result.hpp"
#include "io/stream/input_file.hpp"
#include "io/table/list_share.hpp"

namespace groundwire::io {

/// One rank's share of what a g2o file has beside its network.
struct PoseGraph {
  /// Successive lines of the file, each ended by a line feed.
  struct Piece {
    std::int64_t order = 0;  ///< Among all ranks' pieces.
    std::int64_t lines_before = 0;
    std::string text{};
  };

  ListShare positions{1};  ///< A row's weight is the pose's x, and its cost y.
  // These are kept only with ReadOptions::loop_closures.
  ListShare closures{2};
  std::vector<std::int64_t> weightless_closures{};  ///< Their lines. They are no candidates.
  std::vector<Piece> pieces{};
};

/// Collective.
graph::EdgeList read_g2o(InputFile& input, const ReadOptions& options, PoseGraph& poses);

/// Collective. Writes the file again, without the loop closures that are not among the edges. Of
/// several alike, the first stay.
void write_g2o(const parallel::Comm& comm, const std::string& path, const PoseGraph& poses,
               std::span<const AddedEdge> chosen);

}  // namespace groundwire::io

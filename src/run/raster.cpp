#include "run/raster.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace groundwire::detail {
namespace {

using Raster = Drawing::Raster;

// A cell for each pixel of the report's widest drawing.
constexpr double kMostColumns = 1038;
constexpr double kMostRows = 726;
constexpr int kBorder = 2;
// Edges that would cover the raster many times over show nothing, and are left out.
constexpr double kMostEdgeCover = 30;

Raster frame_for(const graph::GroundedGraph& grounded, std::span<const graph::Point> points) {
  constexpr double kFar = std::numeric_limits<double>::infinity();
  graph::Point low = {kFar, kFar};
  graph::Point high = {-kFar, -kFar};
  for (const std::size_t axis : {0, 1}) {
    for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
      if (grounded.role(node) == graph::Role::left_out) continue;
      low[axis] = std::min(low[axis], points[node][axis]);
      high[axis] = std::max(high[axis], points[node][axis]);
    }
    low[axis] = grounded.comm().min(low[axis]);
    high[axis] = grounded.comm().max(high[axis]);
  }
  // A cell is never so small that rounding could move a point out of the border.
  const double largest = std::max({-low[0], -low[1], high[0], high[1], 1e-100});
  const double size =
      std::max({(high[0] - low[0]) / (kMostColumns - 2 * kBorder - 1),
                (high[1] - low[1]) / (kMostRows - 2 * kBorder - 1), 1e-14 * largest});
  const auto cells_along = [&](std::size_t axis) {
    return std::llround((high[axis] - low[axis]) / size) + 2 * kBorder + 1;
  };
  return {.columns = cells_along(0),
          .cells = std::vector<std::uint8_t>(cells_along(0) * cells_along(1), Raster::kEmpty),
          .corner = {low[0] - (kBorder + 0.5) * size, high[1] + (kBorder + 0.5) * size},
          .cell_size = size};
}

// In cells, from the top left.
graph::Point on_raster(const Raster& raster, const graph::Point& point) {
  return {(point[0] - raster.corner[0]) / raster.cell_size,
          (raster.corner[1] - point[1]) / raster.cell_size};
}

void paint_cell(Raster& raster, double x, double y, std::uint8_t level) {
  std::uint8_t& cell =
      raster.cells[static_cast<std::int64_t>(y) * raster.columns + static_cast<std::int64_t>(x)];
  cell = std::max(cell, level);
}

void paint_edges(const graph::GroundedGraph& grounded, std::span<const graph::Point> points,
                 Raster& raster) {
  const auto for_each_edge = [&](const auto& visit) {
    for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
      if (grounded.role(node) == graph::Role::left_out) continue;
      for (const LocalIndex other : grounded.graph().neighbours(node)) {
        if (points[node] >= points[other] || grounded.role(other) == graph::Role::left_out)
          continue;
        const graph::Point from = on_raster(raster, points[node]);
        const graph::Point to = on_raster(raster, points[other]);
        visit(from, to, static_cast<int>(std::max(to[0] - from[0], std::abs(to[1] - from[1]))));
      }
    }
  };
  GlobalIndex work = 0;
  for_each_edge(
      [&](const graph::Point& /*from*/, const graph::Point& /*to*/, int steps) { work += steps; });
  if (static_cast<double>(grounded.comm().sum(work)) > kMostEdgeCover * kMostColumns * kMostRows)
    return;
  for_each_edge([&](const graph::Point& from, const graph::Point& to, int steps) {
    for (int step = 1; step <= steps; ++step) {
      const double part = step / (steps + 1.0);
      paint_cell(raster, std::lerp(from[0], to[0], part), std::lerp(from[1], to[1], part),
                 Raster::kEdge);
    }
  });
}

// Collective. Paints over the edges, and merges all ranks' cells.
void paint_nodes(const graph::GroundedGraph& grounded, std::span<const graph::Point> points,
                 std::span<const double> entries, Raster& raster) {
  for (const double entry : entries)
    raster.most_entry = std::max(raster.most_entry, std::abs(entry));
  raster.most_entry = grounded.comm().max(raster.most_entry);
  // While cells outnumber nodes, a node is a block of 3 × 3, or edges and gaps would hide it.
  const int reach = grounded.nodes() < std::ssize(raster.cells) ? 1 : 0;
  for (LocalIndex node = 0; node < grounded.graph().owned(); ++node) {
    if (!grounded.is_follower(node)) continue;
    const double part = entries[node] == 0 ? 0 : std::abs(entries[node]) / raster.most_entry;
    const auto level =
        static_cast<std::uint8_t>(std::lround(std::lerp(Raster::kFirstLevel, UINT8_MAX, part)));
    const auto [x, y] = on_raster(raster, points[node]);
    for (int dy = -reach; dy <= reach; ++dy)
      for (int dx = -reach; dx <= reach; ++dx) paint_cell(raster, x + dx, y + dy, level);
  }
  MPI_Allreduce(MPI_IN_PLACE, raster.cells.data(), narrow<int>(raster.cells.size()), MPI_UINT8_T,
                MPI_MAX, grounded.comm().raw());
}

}  // namespace

Raster paint_raster(const graph::GroundedGraph& grounded, std::span<const graph::Point> points,
                    std::span<const double> entries, std::span<const double> initial_entries) {
  Raster raster = frame_for(grounded, points);
  paint_edges(grounded, points, raster);
  Raster initial = raster;
  paint_nodes(grounded, points, entries, raster);
  paint_nodes(grounded, points, initial_entries, initial);
  raster.initial_cells = std::move(initial.cells);
  return raster;
}

}  // namespace groundwire::detail

// What the ranks send each other, by the counters of the scaling studies. These need several ranks.
#include "scaling/traffic.hpp"

#include "graph/algorithms/flood.hpp"
#include "internals/built.hpp"
#include "io/stream/output_file.hpp"

namespace groundwire::test {
namespace {

scaling::Traffic traffic_of(const std::function<void()>& work) {
  scaling::take_traffic();
  work();
  return scaling::take_traffic();
}

// Each rank owns a stretch of one path, with the keys in its order.
graph::Graph path_in_stretches(LocalIndex length) {
  const int rank = world().rank();
  std::vector<graph::Key> keys(length);
  std::iota(keys.begin(), keys.end(), graph::Key{length} * rank);
  graph::Arcs arcs;
  for (LocalIndex node = 1; node < length; ++node)
    arcs.list.insert(arcs.list.end(), {{node, {rank, node - 1}}, {node - 1, {rank, node}}});
  if (rank > 0) arcs.list.push_back({0, {rank - 1, length - 1}});
  if (rank + 1 < world().size()) arcs.list.push_back({length - 1, {rank + 1, 0}});
  return graph::Graph::from_arcs(world(), std::move(keys), std::move(arcs));
}

TEST(Traffic, ASearchTalksToNeighboursOnly) {
  const graph::Graph path = path_in_stretches(400);
  const GlobalIndex levels = path.count_nodes();
  std::vector<LocalIndex> hops(path.known(), kNoIndex);
  std::vector<LocalIndex> frontier;
  if (world().is_root()) hops[frontier.emplace_back(0)] = 0;
  const scaling::Traffic traffic = traffic_of([&] {
    graph::flood(
        path, hops, frontier, [](LocalIndex distance) { return distance + 1; }, std::less<>());
  });
  hops.resize(path.owned());
  EXPECT_TRUE(std::ranges::equal(hops, path.keys()));
  EXPECT_LT(traffic.collectives, levels / 10);
  EXPECT_GE(traffic.messages, levels);
  EXPECT_LE(traffic.messages, 2 * levels * 9 / 8);
}

TEST(Traffic, ADrawSharesOnlyTheWinners) {
  constexpr GlobalIndex kCount = 1000;
  constexpr GlobalIndex kTicketBytes = 16;
  const graph::Network network = generate("gen:road:20000");
  std::vector<graph::Key> drawn;
  const scaling::Traffic traffic =
      traffic_of([&] { drawn = graph::draw_nodes(network, kCount, 7); });
  const parallel::Comm self(MPI_COMM_SELF);
  const graph::Network whole = graph::build_network(self, graph::generate(self, "gen:road:20000"));
  EXPECT_EQ(std::ssize(drawn), kCount);
  EXPECT_EQ(drawn, graph::draw_nodes(whole, kCount, 7));
  // They are gathered and then broadcast.
  EXPECT_LT(traffic.collective_bytes, 2 * kCount * kTicketBytes + 1000);
}

constexpr std::int64_t kPartBytes = 100'000;

// Returns the bytes that all ranks sent. Rank 1 has nothing to write.
std::int64_t write_and_check(const std::string& path) {
  const auto part = [](int rank, char first) {
    return std::string(rank == 1 ? 0 : kPartBytes + rank, static_cast<char>(first + rank));
  };
  const scaling::Traffic traffic = traffic_of([&] {
    io::write_collectively(world(), path, [&](const io::Append& append) {
      append(part(world().rank(), 'a'));
      // Another writer's search for stale drafts must spare this one.
      if (world().is_root()) io::check_writable(path);
      append(part(world().rank(), 'A'));
    });
  });
  if (world().is_root()) {
    std::string expected;
    for (const char first : {'a', 'A'}) {
      for (int rank = 0; rank < world().size(); ++rank) expected += part(rank, first);
    }
    EXPECT_TRUE(read_file(path) == expected) << path;
    const std::filesystem::path folder = std::filesystem::absolute(path).parent_path();
    EXPECT_EQ(std::distance(std::filesystem::directory_iterator(folder), {}), 1) << path;
  }
  return world().sum(traffic.bytes);
}

TEST(Traffic, EachRankWritesItsOwnPartOfAFile) {
  const Folder folder;
  EXPECT_LT(write_and_check(folder.write("out", std::string(20 * kPartBytes, '?'))), kPartBytes);
}

TEST(Traffic, TheRootWritesWhereMpiIoCannot) {
  const Folder folder;
  for (const std::string& name : {std::string("at 12:30"), std::string(250, 'x')}) {
    if (world().is_root()) std::filesystem::create_directory(folder.path(name));
    EXPECT_GT(write_and_check(folder.path(name + "/out")), kPartBytes);
  }
  // As on a node's own disk, the same name leads each rank to another place.
  const std::filesystem::path before = std::filesystem::current_path();
  const std::string own = folder.path(std::to_string(world().rank()));
  std::filesystem::create_directory(own);
  std::filesystem::current_path(own);
  EXPECT_GT(write_and_check("out"), kPartBytes);
  std::filesystem::current_path(before);
}

#if MPI_VERSION >= 4
TEST(Traffic, LargeCountCallsAreCounted) {
  const int ranks = world().size();
  const int next = (world().rank() + 1) % ranks;
  double sent = 1;
  double received = 0;
  const scaling::Traffic traffic = traffic_of([&] {
    MPI_Request request = MPI_REQUEST_NULL;
    MPI_Isend_c(&sent, 1, MPI_DOUBLE, next, 0, MPI_COMM_WORLD, &request);
    MPI_Recv(&received, 1, MPI_DOUBLE, MPI_ANY_SOURCE, 0, MPI_COMM_WORLD, MPI_STATUS_IGNORE);
    MPI_Wait(&request, MPI_STATUS_IGNORE);
    MPI_Allreduce_c(&sent, &received, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
  });
  EXPECT_EQ(traffic.bytes, 8);
  EXPECT_EQ(traffic.collectives, 1);
}
#endif

}  // namespace
}  // namespace groundwire::test

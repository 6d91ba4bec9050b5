// Parallel circuits stay apart through reading, converting and taking out.
#include <fmt/format.h>

#include "outages/brute_force.hpp"

namespace groundwire::test {
namespace {

using testing::Contains;
using testing::HasSubstr;

// Each circuit that is no bridge, with λ after its outage.
std::multiset<std::string> all_outages(const Network& network) {
  std::multiset<std::string> rows;
  const Result result = outages(network, ground({0}), {.all_components = true, .worst = 100});
  for (const Outage& outage : result.outages.value_or(OutageRanking()).worst) {
    rows.insert(fmt::format("{} {} {:.6g} {:.4g}", outage.source, outage.target, outage.weight,
                            outage.lambda));
  }
  return rows;
}

constexpr const char* kRows =
    "source,target,weight\n0,1,0.5\n0,1,0.5\n1,2,1\n1,2,2\n1,2,4\n2,1,3\n2,3,1\n3,0,2\n3,0,5\n"
    "1,0,0.125\n1,0,0.25\n";

TEST(Circuits, ConvertingChangesNoOutage) {
  const Folder folder;
  const std::string original = folder.write("grid.csv", kRows);
  const auto read_as = [&](const std::string& path, const ReadOptions& options) {
    return all_outages(Network::read(session(), path, options));
  };
  for (const ReadOptions& options :
       {ReadOptions{.repeats = "add"}, {.undirected = true}, {.directed = true}}) {
    for (const char* name : {"copy.csv", "copy.gwb"}) {
      EXPECT_EQ(Network::read(session(), original, options).write(folder.path(name)), "");
      EXPECT_EQ(read_as(folder.path(name), options), read_as(original, options)) << name;
    }
  }
  // The last copy has the arcs, and so can be read in every way.
  for (const ReadOptions& options : {ReadOptions{.undirected = true},
                                     {.directed = true, .reverse = true},
                                     {.invert_weights = true, .directed = true},
                                     {.repeats = "merge", .directed = true},
                                     {.directed = true, .unweighted = true}})
    EXPECT_EQ(read_as(folder.path("copy.gwb"), options), read_as(original, options));
  EXPECT_EQ(read_as(original, {.repeats = "add"}).size(), 11);
  EXPECT_EQ(read_as(original, {.undirected = true}).size(), 8);
}

TEST(Circuits, AFormatThatAddsThemUpSaysSo) {
  const Folder folder;
  const Network network = read_text("source,target,weight\n1,2,1\n1,2,3\n", "grid.csv");
  for (const char* name : {"grid.mtx", "grid.graph"})
    EXPECT_THAT(network.write(folder.path(name)), HasSubstr("adds parallel circuits up"));
}

TEST(Circuits, OnlyTheyNeedTheNewBinaryVersion) {
  const Folder folder;
  const auto binary_of = [&](const std::string& rows) {
    std::ignore = read_text("source,target,weight\n" + rows, "g.csv").write(folder.path("g.gwb"));
    return read_file(folder.path("g.gwb"));
  };
  EXPECT_EQ(binary_of("1,2,1\n")[8], 1);
  std::string binary = binary_of("1,2,1\n1,2,3\n");
  EXPECT_EQ(binary[8], 3);
  binary[binary.size() - 8] ^= 1;
  expect_error(ErrorKind::input_output, "checksum", [&] { read_text(binary, "damaged.gwb"); });
}

TEST(Circuits, ARowWithAWeightTakesOutThatMuch) {
  Grid grid{.nodes = 3,
            .circuits = {{0, 1, 1e9}, {0, 1, 1}, {1, 2, 2}, {2, 0, 1}},
            .grounded = {0},
            .read_circuits = 4};
  const Network network = grid.network();
  const Result result = evaluate(
      network, ground({0}),
      {.edges = {.list = {{"1", "2", 3}}},
       .remove = {.list = {{"1", "0", 1e9}, {"1", "2", 3}, {"1", "2", 0.5}, {"0", "2", 1}}}});
  const std::vector<std::vector<Edge>> left = {{{0, 1, 1}, {1, 2, 5}, {2, 0, 1}},
                                               {{0, 1, 1}, {1, 2, 2}, {2, 0, 1}},
                                               {{0, 1, 1}, {1, 2, 1.5}, {2, 0, 1}},
                                               {{0, 1, 1}, {1, 2, 1.5}}};
  const std::vector<AddedEdge> removed = result.removed.value_or(std::vector<AddedEdge>());
  ASSERT_EQ(removed.size(), left.size());
  for (std::size_t row = 0; row < left.size(); ++row) {
    grid.circuits = left[row];
    EXPECT_PRED2(is_near, removed[row].lambda, grid.lambda());
  }
  EXPECT_EQ(removed[2].weight, 0.5);

  const Result all = evaluate(network, ground({0}), {.remove = {.list = {{"0", "1"}}}});
  grid.circuits = {{1, 2, 2}, {2, 0, 1}};
  EXPECT_PRED2(is_near, all.lambda_final, grid.lambda());
  EXPECT_THAT(all.input.notes, Contains(HasSubstr("all 2 circuits")));
  for (const auto& [weight, part] : {std::pair(3.0, "only 2 is left"), {-1.0, "positive"}}) {
    const Options options{.remove = {.list = {{"1", "2", weight}}}};
    expect_error(ErrorKind::usage, part,
                 [&] { std::ignore = evaluate(network, ground({0}), options); });
  }
}

}  // namespace
}  // namespace groundwire::test

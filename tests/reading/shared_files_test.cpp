// Real files, from a folder `shared` beside the checkout. Skipped where there is none.
#include <map>
#include <sstream>

#include "groundwire/detail/request.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

using Row = std::map<std::string, std::string>;

std::vector<Row> read_table(const std::string& path) {
  std::istringstream lines(read_file(path));
  std::vector<std::string> names;
  std::vector<Row> rows;
  for (std::string line; std::getline(lines, line);) {
    std::istringstream fields(line);
    std::vector<std::string> values;
    for (std::string field; std::getline(fields, field, '\t');) values.push_back(field);
    if (names.empty()) {
      names = values;
      continue;
    }
    Row& row = rows.emplace_back();
    for (std::size_t i = 0; i < values.size(); ++i) row[names[i]] = values[i];
  }
  return rows;
}

TEST(SharedFiles, EachIsReadRight) {
  const std::vector<Row> rows = read_table(SHARED_DIR "/formats/EXPECTED.tsv");
  if (rows.empty()) GTEST_SKIP() << "there is no " SHARED_DIR;
  for (const Row& row : rows) {
    SCOPED_TRACE(row.at("file"));
    const NetworkInfo info =
        Network::read(session(), SHARED_DIR "/formats/" + row.at("file")).info();
    EXPECT_EQ(info.edges, std::stoll(row.at("edges")));
    EXPECT_EQ(info.largest_component, std::stoll(row.at("largest_component")));
  }
}

TEST(SharedFiles, FastReachesTheReferenceOnMidSizeNetworks) {
  const std::vector<Row> rows = read_table(SHARED_DIR "/networks/CASES.tsv");
  if (rows.empty()) GTEST_SKIP() << "there is no " SHARED_DIR;
  for (const Row& row : rows) {
    if (row.at("lambda_fast") == "-" || std::stoll(row.at("nodes")) > 120'000) continue;
    SCOPED_TRACE(row.at("case"));
    const Result result = solve(Network::read(session(), SHARED_DIR "/networks/" + row.at("file"),
                                              {.unweighted = true, .undirected = true}),
                                {.labels = detail::split_labels(row.at("grounded"))},
                                {.k = std::stoll(row.at("k")), .largest_component = true});
    EXPECT_EQ(result.nodes, std::stoll(row.at("nodes")));
    EXPECT_EQ(result.edges, std::stoll(row.at("edges")));
    EXPECT_NEAR(result.lambda_final / std::stod(row.at("lambda_fast")), 1, 0.1);
  }
}

}  // namespace
}  // namespace groundwire::test

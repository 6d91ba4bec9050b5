#include "parallel/sort.hpp"

#include <algorithm>
#include <functional>

#include "graph/hash.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

TEST(Sort, GivesEachRankAFairRunEvenIfOneHadAllItems) {
  struct Item {
    std::int64_t key;
  };
  constexpr int kItems = 3000;
  std::vector<Item> items;
  std::vector<std::int64_t> expected;
  for (int i = 0; i < kItems; ++i) {
    expected.push_back(graph::bucket(graph::mix(1, i), kItems));
    if (world().is_root()) items.push_back({expected.back()});
  }
  parallel::sort_by_key(world(), items);
  EXPECT_LT(std::ssize(items), 2 * kItems / world().size());
  std::vector<std::int64_t> found;
  for (const Item& item : world().gather_everywhere(items)) found.push_back(item.key);
  std::ranges::sort(expected);
  EXPECT_EQ(found, expected);
}

TEST(Sort, KeepsEqualStringsTogetherAndAnswersTheirSenders) {
  const std::vector<std::string> words = {"pear", "", "fig", "apple"};
  const auto run = parallel::sort_across_ranks(world(), words, std::less<>());
  EXPECT_EQ(run.arrived.size() % world().size(), 0);
  std::vector<std::size_t> lengths;
  for (const std::string& word : run.arrived) lengths.push_back(word.size());
  EXPECT_THAT(run.route.reply(lengths), testing::ElementsAre(4, 0, 3, 5));
}

}  // namespace
}  // namespace groundwire::test

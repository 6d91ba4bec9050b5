#include <gmock/gmock.h>

#include <cmath>
#include <random>

#include "report/plots/chart.hpp"
#include "report/plots/layout.hpp"
#include "report/plots/markup.hpp"

namespace groundwire::report {
namespace {

using testing::ElementsAre;
using testing::HasSubstr;

std::vector<std::string> tick_texts(const Axis& axis, const std::vector<double>& values) {
  const Scale scale(axis, values);
  std::vector<std::string> texts;
  for (const Scale::Tick& tick : scale.ticks()) texts.push_back(tick.text);
  return texts;
}

TEST(Scale, TicksAreRoundNumbers) {
  EXPECT_THAT(tick_texts({}, {0.0111}),
              ElementsAre("0", "0.002", "0.004", "0.006", "0.008", "0.01", "0.012"));
  EXPECT_THAT(tick_texts({}, {1.9e-5}), ElementsAre("0", "5×10⁻⁶", "1×10⁻⁵", "1.5×10⁻⁵", "2×10⁻⁵"));
  EXPECT_THAT(tick_texts({.is_whole = true}, {2}), ElementsAre("0", "1", "2"));
  EXPECT_THAT(tick_texts({.is_log = true}, {3, 0, 18}), ElementsAre("2", "5", "10", "20"));
  EXPECT_THAT(tick_texts({.is_log = true, .ticks = {1, 1024}}, {}), ElementsAre("1", "1,024"));
}

TEST(Scale, AFewTicksEncloseValuesOfAnySize) {
  std::mt19937 random(1);
  std::uniform_real_distribution<double> exponent(-15, 15);
  for (int round = 0; round < 2000; ++round) {
    const double low = std::pow(10.0, exponent(random));
    const double high = low * std::pow(10.0, std::max(0.0, exponent(random)));
    const Scale scale({.is_log = round % 2 == 0}, std::vector{low, high});
    ASSERT_THAT(scale.ticks().size(), testing::AllOf(testing::Ge(2), testing::Le(11)));
    ASSERT_LE(scale.ticks().front().value, low * (1 + 1e-8));
    ASSERT_GE(scale.ticks().back().value, high * (1 - 1e-8));
  }
}

TEST(Chart, LeavesOutWhatItCannotShow) {
  const std::string svg =
      to_svg({.y = {.is_log = true},
              .lines = {{"a", {{1, 0}, {2, NAN}, {3, 7}, {INFINITY, 8}}}, {"b"}},
              .levels = {{"c", -1}}});
  EXPECT_THAT(svg, HasSubstr("a: 7 at 3"));
  EXPECT_THAT(svg, testing::Not(testing::AnyOf(HasSubstr("nan"), HasSubstr("inf"))));
}

TEST(Markup, KeepsUtf8AndReplacesWhatXmlForbids) {
  EXPECT_EQ(escaped("é<日本>😀"), "é&#60;日本&#62;😀");
  for (const char* bytes : {"\xc0\xbc", "\xed\xa0\x80", "\xef\xbf\xbf", "\xf0\x9f", "\x1b"})
    EXPECT_THAT(escaped(bytes), testing::MatchesRegex("(\uFFFD)+"));
  EXPECT_EQ(shortened("日本語", 2), "日本…");
}

void add_grid(Drawing& drawing, std::int64_t columns, std::int64_t rows) {
  const std::int64_t first = std::ssize(drawing.nodes);
  for (std::int64_t i = 0; i < columns * rows; ++i) {
    drawing.nodes.emplace_back();
    if (i % columns > 0) drawing.edges.push_back({first + i - 1, first + i});
    if (i >= columns) drawing.edges.push_back({first + i - columns, first + i});
  }
}

double apart(const Layout& layout, std::size_t first, std::size_t second) {
  return std::hypot(layout.positions[first].x - layout.positions[second].x,
                    layout.positions[first].y - layout.positions[second].y);
}

TEST(Layout, UnfoldsAGridWhateverTheOrderOfItsEdges) {
  constexpr int kColumns = 40;
  Drawing grid;
  add_grid(grid, kColumns, 20);
  const Layout layout = lay_out(grid);
  EXPECT_NEAR(layout.width / layout.height, 1.8, 0.4);
  for (std::size_t i = 0; i < grid.nodes.size(); ++i) {
    for (std::size_t j = 0; j < i; ++j) {
      const auto [row, column] = std::div(static_cast<int>(i), kColumns);
      const auto [other_row, other_column] = std::div(static_cast<int>(j), kColumns);
      const double flat = std::hypot(row - other_row, column - other_column);
      ASSERT_NEAR(apart(layout, i, j) / flat, 1.2, 0.8) << i << " and " << j;
    }
  }
  std::ranges::reverse(grid.edges);
  EXPECT_EQ(lay_out(grid).positions[17].x, layout.positions[17].x);
}

TEST(Layout, KeepsComponentsApartAndInside) {
  Drawing pieces;
  for (std::int64_t piece = 0; piece < 30; ++piece) add_grid(pieces, 1 + piece % 5, 1 + piece % 3);
  const Layout layout = lay_out(pieces);
  EXPECT_NEAR(layout.width / layout.height, 1.5, 0.7);
  for (std::size_t i = 0; i < pieces.nodes.size(); ++i) {
    EXPECT_NEAR(layout.positions[i].x, layout.width / 2, layout.width / 2 + 1e-9);
    EXPECT_NEAR(layout.positions[i].y, layout.height / 2, layout.height / 2 + 1e-9);
    for (std::size_t j = 0; j < i; ++j) ASSERT_GT(apart(layout, i, j), 0.5);
  }
}

}  // namespace
}  // namespace groundwire::report

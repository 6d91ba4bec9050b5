#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

using testing::HasSubstr;

std::string branch(const std::string& ends, const std::string& reactance, double tap = 0,
                   int status = 1) {
  return fmt::format("\t{} 0.01 {} 0 0 0 0 {} 0 {};\n", ends, reactance, tap, status);
}

// The branches start in line 7.
std::string grid_case(const std::string& branches, const std::string& rest = "") {
  return fmt::format(
      "function mpc = grid\n% mpc.bus = [ 9 ];\nmpc.version = '2';\nmpc.bus = [4 3; 7 1; 9 2; 12 "
      "1];\n"
      "mpc.gen = [9,0,0,0,0,1,100,1; 4,0,0,0,0,1,100,0; 9,0,0,0,0,1,100,1];\nmpc.branch = [ % it's "
      "data\n{}];\n{}",
      branches, rest);
}

Network weighted_case(const std::string& text) { return read(text, "g", {.weighted = true}); }

TEST(Matpower, CircuitsInServiceAddUp) {
  const std::string text =
      grid_case(branch("4 7", "0.5") + branch("7 4", "0.25") + branch("7 ...\n9", "0.25", 0.5) +
                    branch("9 12", "-1", 0, 0),
                "mpc.bus_name = {'a]'; 'it''s %'};\nx = mpc.bus(1, 1)';\nif mpc.version == '2', y "
                "= 1; end\n%{\nmpc.branch = [];\n%}\n");
  EXPECT_EQ(contents(weighted_case(text)), "12 4-7:6 7-9:8");
  EXPECT_EQ(caveats(weighted_case(text)), "");
  EXPECT_EQ(contents(read(text)), "12 4-7 7-9");
  EXPECT_THAT(caveats(read(text)), HasSubstr("--weighted"));
  EXPECT_THAT(caveats(read(text, "g", {.invert_weights = true})), HasSubstr("inverted again"));
}

TEST(Matpower, OtherNamesAndVersion1) {
  for (const auto& [results, prefix] :
       {std::pair("c", "c."), {"[mpc]", "mpc."}, {"[baseMVA, bus, gen, branch]", ""}}) {
    const std::string text =
        fmt::format("function {0} = grid\n{1}bus = [1\n2];\n{1}branch = [{2}]\n", results, prefix,
                    branch("1 2", "0.5"));
    EXPECT_EQ(contents(weighted_case(text)), "1-2:2") << text;
    EXPECT_THAT(caveats(weighted_case(text + prefix + "branch(1, 4) = 2;\n")), HasSubstr("line 6,"))
        << text;
  }
}

TEST(Matpower, AStatementThatChangesTheCaseGetsACaveat) {
  for (const char* statement : {"mpc.branch(:, [3 4]) = mpc.branch(:, [3 4]) / 2;",
                                "x = 1; mpc = scale(mpc);", "mpc.branch = [mpc.branch; more];",
                                "for k = 1:2, mpc.branch(k, 11) = 0; end", "[mpc, y] = f(mpc);"}) {
    const Network network = weighted_case(grid_case(branch("4 7", "0.5"), statement));
    EXPECT_EQ(contents(network), "12 4-7:2 9");
    EXPECT_THAT(caveats(network), HasSubstr("line 9,")) << statement;
  }
  std::string scaled = grid_case(branch("4 7", "0.5"));
  EXPECT_THAT(caveats(weighted_case(scaled.replace(scaled.size() - 2, 1, " .* m;"))),
              HasSubstr("line 8,"));
}

TEST(Matpower, Faults) {
  const auto expect = [](const std::string& text, const std::string& part) {
    expect_fault(text, part, "g", {.weighted = true});
  };
  const std::string capacitor = grid_case(branch("4 7", "-0.5"));
  expect(capacitor,
         "line 7: the reactance -0.5 is negative, as a series capacitor's is; --absolute-weights");
  EXPECT_EQ(contents(read(capacitor, "g", {.weighted = true, .absolute_weights = true})),
            "12 4-7:2 9");
  expect(grid_case(branch("4 7", "0")), "line 7: the reactance is 0");
  expect(grid_case(branch("4 7", "1/3")), "line 7: column 4 of branch must hold the reactance");
  expect(grid_case(branch("4 7", "1") + branch("4 9", "1 + 2")), "line 8: the row has 13 entries");
  expect(grid_case(branch("4 8", "1")), "line 7: the edge ends at '8'");
  expect(capacitor.substr(0, capacitor.find("\t4 7")), "cut short");
  expect("function mpc = more\nmpc = loadcase('case9');\n", "found no 'mpc.bus = ['");
}

}  // namespace
}  // namespace groundwire::test

#include "reading/reading.hpp"

namespace groundwire::test {
namespace {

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
}

TEST(Matpower, OtherNamesAndVersion1) {
  for (const auto& [results, prefix] :
       {std::pair("c", "c."), {"[mpc]", "mpc."}, {"[baseMVA, bus, gen, branch]", ""}}) {
    const std::string text =
        fmt::format("function {0} = grid\n{1}bus = [1\n2];\n{1}branch = [{2}]\n", results, prefix,
                    branch("1 2", "0.5"));
    EXPECT_EQ(contents(weighted_case(text)), "1-2:2") << text;
    expect_fault(text + prefix + "branch(1, 4) = 2;\n", "line 6: this could change the network");
  }
}

TEST(Matpower, IsolatedBusesAndDispatchableLoadsAreLeftOut) {
  const Network network = weighted_case(fmt::format(
      "mpc.bus = [1 3; 2 1; 3 4; 10 1];\n"
      "mpc.gen = [10 0 0 0 0 1 1 1 5 -5; 2 0 0 0 0 1 1 1 0 -5; 3 0 0 0 0 1 1 1 5 0; 1 0 0 0 0 1 1 "
      "1 "
      "0 0];\nmpc.branch = [\n{}];\n",
      branch("1 2", "0.5") + branch("2 3", "0") + branch("3 10", "1") + branch("2 10", "0.25")));
  EXPECT_EQ(contents(network), "1-2:2 10-2:4");
  EXPECT_NEAR(evaluate(network, {.generators = true}).lambda_final, 6, 1e-5);
}

TEST(Matpower, AFeederInOhmsAndKilowatts) {
  const std::string text = fmt::format(
      R"(function mpc = feeder
mpc = struct();
mpc.baseMVA = 50/2;
mpc.bus = [ %% kW
  1 3 0  0 0 0 1 1 0 sqrt(4)*5
  2 1 80 0 0 0 1 1 0 10
];
mpc.branch = [{}];
[~, ~, ~, ~, ~, ~, P, Q, GS, BS, AREA, VM, ...
   VA, KV] = idx_bus;
[F, T, R, X] = idx_brch;
volts = mpc.bus(1, KV) * 1e3;  %% V
mpc.branch(:, [R X]) = mpc.branch(:, [R, X]) / (volts^2 / (mpc.baseMVA * 1e+6));
pf = 0.9;
mpc.bus(:, Q) = mpc.bus(:, P) * sin(acos(pf));
end
)",
      branch("1 2", "1/2"));
  EXPECT_EQ(contents(weighted_case(text)), "1-2:8");
}

TEST(Matpower, ArithmeticIsMatlabs) {
  for (const char* statements :
       {"define_constants; mpc.branch(:, BR_X) = mpc.branch(:, BR_X) * 0.5",
        "mpc.branch(:, 3:4) = 2^-1 * mpc.branch(:, 3:4);",
        "mpc.branch(:, 4) = 1./mpc.branch(:, 4) / 8;", "mpc.branch(:, 4) = mpc.branch(:, 4).^2;",
        "mpc.branch(:, 4) = (-2^2 + 5) / 2 / 2;", "mpc.branch(:, 4) = 2^3^2 / 256;",
        "mpc.branch(:, TAP) = 3 - 2 - -mpc.branch(:, 4) - 1d0;",
        "scale = [1 -2]; mpc.branch(:, 4) = scale(1, 2) / -8;",
        "on = 0; if on, mpc = f(mpc); elseif on + 1, mpc.branch(:, 4) = 0.25; else, g; end",
        "if 0\nif 1\nf\nelse\ng\nend\nelse\nmpc.branch(:, 4) = 0.25;\nend\nreturn\nmpc = 0;"}) {
    EXPECT_EQ(contents(weighted_case(grid_case(branch("4 7", "0.5"), statements))), "12 4-7:4 9")
        << statements;
  }
}

TEST(Matpower, WhatCannotChangeTheGraphIsPassedOver) {
  for (const char* statements :
       {"mpc.branch(1, RATE_A) = limit(mpc);", "for k = 1:4, mpc.bus(k, PD) = rand; end",
        "mpc.gencost(:, 5) = []; mpc.reserves.zones = [4 7];", "mpc.dcline = [4 12 1];",
        "mpc.switch = []; mpc.storage = [4 0 0 20]; disp('done')", "function x = f\nmpc = 1;"}) {
    EXPECT_EQ(contents(weighted_case(grid_case(branch("4 7", "0.5"), statements))), "12 4-7:2 9")
        << statements;
  }
}

TEST(Matpower, WhatCouldChangeTheGraphIsAnError) {
  for (const char* statements : {"x = 1; mpc = scale(mpc);",
                                 "[mpc, y] = f(mpc);",
                                 "mpc.('branch') = 1;",
                                 "open_the_ties",
                                 "eval('mpc.branch = []');",
                                 "mpc.branch = [mpc.branch; more];",
                                 "mpc.branch(1, 11) = 0;",
                                 "mpc.branch(1, :) = [];",
                                 "mpc.branch(:, 3) = [];",
                                 "mpc.branch(11) = 0;",
                                 "mpc.gen(2, GEN_STATUS) = 1;",
                                 "mpc.bus(:, BUS_TYPE) = types;",
                                 "mpc.branch(:, 4) *= 2;",
                                 "for k = 1:2, mpc.branch(:, 4) = mpc.branch(:, 4) / 2; end",
                                 "z = 1; if rand > 0.5, z = 2; end, mpc.branch(:, 4) = z;",
                                 "z = 1; z(2) = 3; mpc.branch(:, 4) = z;",
                                 "if rand, return, end",
                                 "mpc.branch(1, 3) = 2; mpc.branch(:, 4) = mpc.branch(:, 3);",
                                 "mpc.branch(:, 3:4) = 1 / mpc.branch(:, 3:4);",
                                 "mpc.branch(:, 4) = mpc.bus(:, 2);",
                                 "mpc.switch = [9 12 0 0 1];",
                                 "mpc.switch = ties;",
                                 "mpc.line3p = [1 9 12 1];"}) {
    SCOPED_TRACE(statements);
    expect_fault(grid_case(branch("4 7", "0.5"), statements), "line 9: this could change the");
  }
  std::string scaled = grid_case(branch("4 7", "0.5"));
  expect_fault(scaled.replace(scaled.size() - 2, 1, " .* m;"), "line 8: this could change the");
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
  expect(grid_case(branch("4 7", "NaN")), "line 7: the row needs a number in column 4");
  expect(grid_case(branch("4 7", "1 + 2")), "the entry '+' is not one number");
  expect(grid_case(branch("4 7", "1") + branch("4 9", "1 2")), "the row has 12 entries");
  expect(grid_case(branch("4 8", "1")), "line 7: the edge ends at '8'");
  expect(capacitor.substr(0, capacitor.find("\t4 7")), "cut short");
  expect("function mpc = more\nmpc = loadcase('case9');\n", "line 2: this could change");
  expect("function mpc = more\nmpc.baseMVA = 1;\n", "found no 'mpc.bus = ['");
}

}  // namespace
}  // namespace groundwire::test

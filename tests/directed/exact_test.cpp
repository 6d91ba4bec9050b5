#include "directed/exact.hpp"

#include <array>
#include <cmath>
#include <set>

#include "support/property.hpp"

namespace groundwire::test {
namespace {

Result run_and_judge(const Request& request) {
  Result result = run(request);
  EXPECT_EQ(find_fault(request, result), "");
  return result;
}

// Each node hears the one before it with the first weight, and the next one with the second.
Arcs chain(Id nodes, double outwards, double inwards) {
  Arcs arcs;
  for (Id node = 0; node + 1 < nodes; ++node)
    arcs.insert(arcs.end(), {{node, node + 1, outwards}, {node + 1, node, inwards}});
  return arcs;
}

// Between 1 and 10^orders. Half are whole powers of ten, which makes for ties.
double draw_weight(Random& random, Id orders) {
  const auto exponent = static_cast<double>(draw(random, 1000 * orders + 1)) / 1000;
  return std::pow(10.0, draw(random, 2) == 0 ? exponent : std::round(exponent));
}

// The stronger way turns round now and then, so there are wells that compete.
Request draw_steep_chain(Random& random) {
  Request request;
  const Id orders = std::array{1, 3, 12}[draw(random, 3)];
  const Id nodes = 4 + draw(random, orders == 1 ? 45 : 14);
  const Id turns = draw(random, 3);
  bool is_inwards = draw(random, 4) > 0;
  for (Id node = 0; node + 1 < nodes; ++node) {
    if (draw(random, 6) < turns) is_inwards = !is_inwards;
    const double strong = 1e-7 * draw_weight(random, orders);
    const double weak = 1e-7 * draw_weight(random, draw(random, orders));
    request.arcs.insert(request.arcs.end(), {{node, node + 1, is_inwards ? weak : strong},
                                             {node + 1, node, is_inwards ? strong : weak}});
  }
  const Id k = draw(random, 3);
  request.options = {.k = k,
                     .method = std::array{"fast", "greedy", "refine",
                                          "optimum"}[draw(random, k == 2 && nodes > 10 ? 1 : 4)],
                     .edge_weight = 1e-9 * draw_weight(random, orders + 2),
                     .certify = k == 0 || draw(random, 6) == 0};
  request.options.condense = draw(random, 4) > 0;
  return request;
}

// Two to four small parts, of which node 0 reaches one or a few.
Request draw_join(Random& random, bool is_directed) {
  Request request{.is_directed = is_directed};
  std::set<std::pair<Id, Id>> pairs;
  const auto join = [&](Id source, Id target) {
    if (!is_directed && target < source) std::swap(source, target);
    if (source != target && pairs.emplace(source, target).second)
      request.arcs.push_back({source, target, 1e-5 * draw_weight(random, 10)});
  };
  const Id parts = 2 + draw(random, 3);
  Id nodes = 0;
  for (Id part = 0; part < parts; ++part) {
    const Id first = std::exchange(nodes, nodes + 2 + draw(random, 3));
    for (Id node = first + 1; node < nodes; ++node) {
      const Id earlier = first + draw(random, node - first);
      join(earlier, node);
      if (draw(random, 4) > 0) join(node, earlier);
    }
    join(nodes - 1, first + draw(random, nodes - first));
    if (part > 0 && draw(random, 5) == 0) join(first + 1, 1 + draw(random, first - 1));
    if (part > 0 && draw(random, 5) == 0) join(1 + draw(random, first - 1), first);
  }
  request.seeks_leaders = draw(random, 2) == 0;
  request.is_grounded = !request.seeks_leaders || draw(random, 2) == 0;
  // Half of the undirected cases take any method, and the others one of the four that arcs have.
  const std::vector<std::string> methods = method_names();
  Options& options = request.options;
  options.method =
      methods[draw(random, is_directed || draw(random, 2) == 0 ? 4 : std::ssize(methods))];
  options.k = std::min({parts - 2 + draw(random, 3), nodes / 2, Id{4}});
  options.all_components = true;
  options.certify = draw(random, 4) == 0;
  if (!request.seeks_leaders) {
    options.edge_weight = 1e-5 * draw_weight(random, 10);
  } else if (draw(random, 2) == 0) {
    options.gain = 1e-5 * draw_weight(random, 10);
  }
  return request;
}

// Over up to eight orders and in any unit, with none, half or nearly all of them 0. Node 1 has one.
GivenMasses& give_masses(Request& request, Random& random) {
  Id nodes = 0;
  for (const Edge& arc : request.arcs) nodes = std::max({nodes, arc.source + 1, arc.target + 1});
  const Id one_in = std::array{1, 2, 8}[draw(random, 3)];
  const Id orders = 8 * draw(random, 2);
  const double unit = std::array{1e-12, 1.0, 1e12}[draw(random, 3)];
  GivenMasses& masses = request.options.masses.emplace();
  for (Id node = 0; node < nodes; ++node) {
    const bool has_mass = node == 1 || draw(random, one_in) == 0;
    masses.list.push_back(
        {std::to_string(node), has_mass ? unit * draw_weight(random, orders) : 0});
  }
  return masses;
}

// A few strong blocks in a row, for edges or pinned leaders.
Request draw_blocks(Random& random) {
  Arcs arcs;
  for (Id first = 1, blocks = 1 + draw(random, 3); blocks-- > 0;) {
    const Id nodes = 1 + draw(random, 14);
    add_block(arcs, random, first, nodes, draw(random, 2 * nodes));
    arcs.push_back({draw(random, first), first});
    first += nodes;
    if (blocks == 0) arcs.insert(arcs.end(), {{first - 1, first}, {first, first + 1}});
  }
  Request request{.seeks_leaders = draw(random, 4) == 0};
  std::set<std::pair<Id, Id>> pairs;
  for (const Edge& arc : arcs) {
    if (arc.source != arc.target && pairs.emplace(arc.source, arc.target).second)
      request.arcs.push_back({arc.source, arc.target, draw_weight(random, 2)});
  }
  request.options = {.k = 1 + draw(random, 2),
                     .method = std::array{"fast", "greedy", "refine", "optimum"}[draw(random, 4)],
                     .certify = draw(random, 5) == 0};
  request.options.condense = draw(random, 2) == 0;
  if (request.seeks_leaders) {
    request.options.gain = draw_weight(random, 3);
  } else {
    request.options.edge_weight = draw_weight(random, 3);
  }
  return request;
}

// By elimination, by SLEPc, and by SLEPc or GMRES alone.
TEST(Properties, MassesAreRight) {
  check_property("masses", 20, [](Random& random) {
    Request request = draw_blocks(random);
    give_masses(request, random);
    const Id way = draw(random, 3);
    const Tuning usual;
    const Tuned tuned({.most_coarsest_rows = way == 0 ? usual.most_coarsest_rows : 8,
                       .most_gathered_rows = way == 2 ? 0 : usual.most_gathered_rows});
    // The bound's hundreds of planes would take long on so many ranks for so few rows.
    request.options.certify = way == 0 || (request.options.certify && world().size() == 1);
    return find_fault(request, run(request));
  });
}

TEST(Properties, SteepChainsWithMassesAreRight) {
  check_property("steep chains with masses", 15, [](Random& random) {
    Request request = draw_steep_chain(random);
    give_masses(request, random);
    return find_fault(request, run(request));
  });
}

TEST(Properties, DirectedJoinsWithMassesAreRight) {
  check_property("directed joins with masses", 20, [](Random& random) {
    Request request = draw_join(random, /*is_directed=*/true);
    GivenMasses& masses = give_masses(request, random);
    // A block that has neither ground nor mass has no tangent plane.
    for (const GivenMasses::Item& item : masses.list)
      request.options.certify = request.options.certify && item.mass > 0;
    // Leaders must not be able to take all the mass.
    for (Id node = 0; request.seeks_leaders && node < request.options.k.value() + 2; ++node) {
      double& mass = masses.list[node].mass;
      if (mass == 0) mass = masses.list[1].mass;
    }
    return find_fault(request, run(request));
  });
}

TEST(Properties, SteepChainsAreRight) {
  check_property("steep chains", 20, [](Random& random) {
    const Request request = draw_steep_chain(random);
    return find_fault(request, run(request));
  });
}

TEST(Properties, DirectedJoinsAreRight) {
  check_property("directed joins", 30, [](Random& random) {
    const Request request = draw_join(random, /*is_directed=*/true);
    return find_fault(request, run(request));
  });
}

TEST(Properties, UndirectedJoinsAreRight) {
  check_property("undirected joins", 30, [](Random& random) {
    const Request request = draw_join(random, /*is_directed=*/false);
    return find_fault(request, run(request));
  });
}

TEST(ExactArithmetic, AWrongValueOrBoundIsFound) {
  const Request request{.arcs = chain(9, 1e-3, 10), .options = {.k = 1, .certify = true}};
  const Result right = run_and_judge(request);
  if (!world().is_root()) return;
  const auto fault_with = [&](auto Result::*field, auto value) {
    Result wrong = right;
    wrong.*field = value;
    return find_fault(request, wrong);
  };
  EXPECT_NE(fault_with(&Result::lambda_initial, right.lambda_initial * (1 + 3e-6)), "");
  EXPECT_NE(fault_with(&Result::lambda_final, right.lambda_final * (1 - 3e-6)), "");
  EXPECT_NE(fault_with(&Result::lambda_lower, right.lambda_final * (1 + 1e-9)), "");
  EXPECT_NE(fault_with(&Result::upper_bound, right.lambda_final * (1 - 3e-6)), "");
  EXPECT_NE(fault_with(&Result::upper_bound, std::nullopt), "");
}

TEST(ExactArithmetic, ALambdaFarBelowTheWeightsIsProven) {
  for (const Arcs& arcs : {chain(10, 1e-6, 1e4), chain(60, 1, 7), chain(25, 1e-5, 1e5)}) {
    const Result result = run_and_judge({.arcs = arcs, .options = {.k = 0, .certify = true}});
    EXPECT_LT(result.lambda_final, 1e-45);
    EXPECT_EQ(result.confirmed_to, 1e-6);
  }
}

TEST(ExactArithmetic, TheUnitOfTheWeightsDoesNotMatter) {
  for (const double unit : {1e-140, 1e140}) {
    run_and_judge({.arcs = chain(9, 1e-4 * unit, 1e3 * unit),
                   .options = {.k = 1, .edge_weight = unit, .certify = true, .epsilon = 1e-9}});
  }
}

TEST(ExactArithmetic, TheUpperBoundIsTightWhereLambdaStaysTiny) {
  const Result result = run_and_judge(
      {.arcs = chain(12, 1e-3, 10), .options = {.k = 1, .edge_weight = 1e-42, .certify = true}});
  EXPECT_LT(result.upper_bound.value_or(1), 1.01 * result.lambda_final);
}

TEST(ExactArithmetic, ACoreThatIsNotGatheredIsNeverWrong) {
  const Tuned tuned({.most_coarsest_rows = 8, .most_gathered_rows = 0});
  for (const double inwards : {1.5, 5.0})
    run_and_judge(
        {.arcs = chain(14, 1, inwards), .options = {.k = 0, .certify = true, .condense = false}});
  expect_error(ErrorKind::no_convergence, "could not be confirmed",
               [] { run({.arcs = chain(14, 1, 1000), .options = {.k = 0, .condense = false}}); });
}

TEST(ExactArithmetic, ABlockWithoutGroundIsJoinedThoughAnotherIsNearlyAsLow) {
  Arcs arcs = chain(6, 1, 500);
  arcs.insert(arcs.end(), {{6, 7, 2000}, {7, 6, 3}});
  for (const char* method : {"fast", "greedy", "refine", "optimum"}) {
    Request request{.arcs = arcs, .options = {.k = 1, .method = method, .certify = true}};
    request.options.all_components = true;
    EXPECT_GT(run_and_judge(request).lambda_final, 0) << method;
    request.seeks_leaders = true;
    request.options.gain = 1e6;
    EXPECT_GT(run_and_judge(request).lambda_final, 0) << method;
  }
}

TEST(ExactArithmetic, TooFewMovesToJoinAllAreBoundedByZero) {
  Request request{.arcs = {{0, 1}, {2, 3, 1e5}, {3, 2}, {4, 5, 1e-5}},
                  .options = {.k = 1, .certify = true}};
  request.options.all_components = true;
  EXPECT_EQ(run_and_judge(request).upper_bound, 0);
}

}  // namespace
}  // namespace groundwire::test

#include "cli/syntax.hpp"
#include <fmt/ranges.h>
#include <algorithm>
#include <map>
#include "groundwire/detail/request.hpp"

namespace groundwire::cli {
namespace {

// --NAME, or for the value false --no-NAME.
Flag either_flag(const std::string& name, std::optional<bool>& target, bool value,
                 std::string help) {
  const auto set = [name, &target, value](const std::string& /*text*/) {
    if (target == !value) {
      throw Error(ErrorKind::usage,
                  fmt::format("--{0} and --no-{0} contradict each other; give one", name));
    }
    target = value;
  };
  return {(value ? "--" : "--no-") + name, "", std::move(help), set};
}

FlagGroup input_flags(ReadOptions& reading) {
  const std::vector<std::string> formats = format_names();
  return {
      "Reading the network",
      {switch_flag("--unweighted", reading.unweighted,
                   "Each edge has the weight 1, and repeats merge"),
       text_flag("--weight", "NAME", reading.weight,
                 "The column or edge attribute with the weights, if it is not called weight"),
       switch_flag("--weighted", reading.weighted, "Or the edges' only column of numbers"),
       switch_flag("--invert-weights", reading.invert_weights,
                   "Use their reciprocals, for lengths and impedances"),
       switch_flag("--absolute-weights", reading.absolute_weights, "Drop their signs first"),
       switch_flag("--no-diagonal", reading.diagonal, "Ignore the diagonal of a Laplacian", false),
       switch_flag("--undirected", reading.undirected,
                   "Each arc is an edge, and the heavier direction counts"),
       switch_flag("--directed", reading.directed,
                   "Keep the arcs; the target of each listens to its source"),
       switch_flag("--reverse", reading.reverse,
                   "Turn them round, if the source follows or cites the target"),
       one_of({"merge", "add"},
              text_flag("--repeats", "merge|add", reading.repeats,
                        "A repeated edge counts once, or each row is an edge and they add up")),
       one_of(formats,
              text_flag("--format", "NAME", reading.format,
                        fmt::format("Detected by default; one of\n{}", fmt::join(formats, ", ")))),
       switch_flag("--loop-closures", reading.loop_closures,
                   "A g2o file's loop closures are no edges yet, but the candidates;\n--output "
                   "FILE.g2o then writes the file with only the chosen ones"),
       either_flag("header", reading.header, true, "An edge list has a header row"),
       either_flag("header", reading.header, false, "Its first row is an edge"),
       {"--columns", "A,B[,W]", "Its ends and its weight, by name or by number from 1",
        [&reading](const std::string& list) { reading.columns = detail::split_labels(list); }},
       either_flag("comments", reading.comments, true,
                   "# and % start a comment, even one like a row"),
       either_flag("comments", reading.comments, false, "They start none in tables and lists"),
       text_flag("--encoding", "NAME", reading.encoding,
                 "Of text that is not UTF-8, such as latin1 or shift_jis"),
       one_of({"id", "name"}, text_flag("--labels", "id|name", reading.labels,
                                        "What GML, GraphML and Pajek nodes go by (default id)"))}};
}

FlagGroup conversion_flags(std::string& path, std::string& format) {
  Flag output = file_flag("--output", path,
                          "Its extension picks the format: .gwb (binary, fast to read),\n.mtx, "
                          ".graph (METIS), or .csv or any other for an edge list");
  output.is_required = true;
  return {
      "New file",
      {output, one_of({"edges", "mtx", "metis", "binary"},
                      text_flag("--to", "NAME", format, "Or one of edges, mtx, metis, binary"))}};
}

FlagGroup with(FlagGroup group, const std::vector<Flag>& first) {
  group.flags.insert(group.flags.begin(), first.begin(), first.end());
  return group;
}

FlagGroup grounding_flags(Arguments& arguments) {
  Grounding& grounding = arguments.grounding;
  return {
      "Other ways to name the grounded nodes, and which nodes to keep",
      {{"--grounded", "LABELS", "The nodes that the others follow, with commas between them",
        [&grounding](const std::string& list) { grounding.labels = detail::split_labels(list); }},
       file_flag("--grounded-file", grounding.file, "A file with one label in each line"),
       number_flag<std::int64_t>("--random-grounded", "COUNT", grounding.random_count,
                                 "Or so many random nodes of the largest component"),
       switch_flag("--grounded-generators", grounding.generators,
                   "Or the buses of a MATPOWER case that have a generator in service"),
       number_flag<std::uint64_t>("--seed", "N", grounding.seed,
                                  "The seed of that draw, and of sampling (default 1)"),
       switch_flag("--reached-only", arguments.options.reached_only,
                   "Leave out the followers that no grounded node reaches"),
       switch_flag("--largest-component", arguments.options.largest_component,
                   "Or keep only the largest component"),
       switch_flag("--all-components", arguments.options.all_components,
                   "Or keep all components; λ is 0 until each is joined")}};
}

Flag candidates_flag(Options& options, std::string help) {
  return {"--candidates", "FILE", std::move(help), [&options](const std::string& path) {
            options.candidates = GivenNodes{.file = not_empty("--candidates", path)};
          }};
}

Flag list_weight_flag(Options& options) {
  return text_flag("--list-weight", "NAME", options.list_weight,
                   "The column of weights in the files of edges, or none");
}

Flag cost_flag(Options& options) {
  return text_flag("--cost", "NAME", options.cost,
                   "The column of costs in the candidates, or none");
}

Flag gain_flag(Options& options) {
  return number_flag<double>("--gain", "C", options.gain,
                             "Pin the leaders with this gain, instead of grounding them");
}

Flag method_flag(Arguments& arguments, std::string_view usual) {
  return one_of(
      method_names(),
      text_flag(
          "--method", "NAME", arguments.options.method,
          fmt::format("fast is quick, and refine finds better designs. {} by default;\none of {}",
                      usual, fmt::join(method_names(), ", "))));
}

FlagGroup rule_flags(Options& options) {
  return {"Which edges may be added",
          {candidates_flag(options,
                           "The only followers that may get an edge, a label in each "
                           "line;\nwith --budget or --target, a column cost has their "
                           "prices;\ncolumns gain, group and name are optional"),
           number_flag<std::int64_t>("--max-per-node", "N", options.max_per_node,
                                     "The most new edges at any one follower"),
           number_flag<double>("--edge-weight", "W", options.edge_weight,
                               "The weight of a new edge (default 1)"),
           list_weight_flag(options), cost_flag(options),
           switch_flag("--certify", options.certify,
                       "Prove how much better any other design could be")}};
}

// What every choice has: its limits, and then its own flags.
FlagGroup choice_flags(Arguments& arguments, const std::vector<Flag>& methods,
                       const FlagGroup& own) {
  Options& options = arguments.options;
  const FlagGroup rest = with(
      own, {number_flag<double>("--target", "VALUE", options.target,
                                "Stop at the fewest, or the cheapest, that reach this λ,\nor that "
                                "get the trace down to this"),
            number_flag<std::int64_t>(
                "--frontier", "N", options.frontier,
                "Also find the best design for N even steps up to the budget or k"),
            file_flag("--edges", options.edges.file, "Edges that are part of the graph already"),
            number_flag<std::int64_t>("--sweeps", "N", options.sweeps,
                                      "How long refine searches (default: by the graph's size)")});
  return with(with(rest, methods),
              {number_flag<std::int64_t>("-k", "K", options.k,
                                         "How many to add; with --target or --budget, the most"),
               number_flag<double>("--budget", "B", options.budget,
                                   "The most that they may cost together; -k is then optional")});
}

FlagGroup edge_flags(Options& options) {
  return with(
      rule_flags(options),
      {{"--candidate-edges", "FILE",
        "The only edges that may be added: source,target[,weight][,cost];\ncolumns name and group "
        "are optional, and one row of a group is chosen",
        [&options](const std::string& path) {
          options.candidate_edges = GivenEdges{.file = not_empty("--candidate-edges", path)};
        }},
       one_of({"turns", "nearest"},
              text_flag("--sources", "turns|nearest", options.sources,
                        "Grounded nodes take turns as sources (default), or the nearest is")),
       switch_flag("--any-edge", options.any_edge, "Or allow any edge between two followers too")});
}

FlagGroup leader_flags(Options& options) {
  return {"Which nodes may lead",
          {gain_flag(options),
           candidates_flag(
               options,
               "The nodes that may lead, a label in each line;\nwith --budget or --target, a "
               "column cost has their prices;\ncolumns gain, group and name are optional"),
           list_weight_flag(options), cost_flag(options),
           switch_flag("--certify", options.certify,
                       "Prove how much better any other leaders could be")}};
}

Flag outage_edges_flag(Options& options) {
  return {"--outage-edges", "FILE",
          "The circuits that can fail: source,target[,weight];\nby default all but the bridges",
          [&options](const std::string& path) {
            options.outage_edges = GivenEdges{.file = not_empty("--outage-edges", path)};
          }};
}

std::vector<Flag> mass_flags(Options& options) {
  return {{"--masses", "FILE", "The followers' ratings, inertias or time constants: node,mass",
           [&options](const std::string& path) {
             options.masses = GivenMasses{.file = not_empty("--masses", path)};
           }},
          number_flag<double>("--other-masses", "M", options.other_masses,
                              "The mass of each follower that the file lacks")};
}

FlagGroup outage_flags(Options& options) {
  return with(
      {"Outages", mass_flags(options)},
      {number_flag<std::int64_t>("--worst", "N", options.worst,
                                 "How many outages and bridges to list (default 20)"),
       outage_edges_flag(options),
       file_flag("--edges", options.edges.file, "Edges to add first, as --output writes them"),
       list_weight_flag(options), gain_flag(options)});
}

FlagGroup objective_flags(Options& options) {
  return with(
      {"What a design is judged by", mass_flags(options)},
      {one_of({"lambda", "connectivity", "trace", "worst-outage"},
              text_flag("--objective", "NAME", options.objective,
                        "lambda (default); connectivity, which is λ₂ with nothing grounded;\n"
                        "trace, of the inverse; or worst-outage, λ after the worst outage")),
       outage_edges_flag(options)});
}

FlagGroup solver_flags(Options& options) {
  return {
      "Solver",
      {number_flag<double>("--epsilon", "E", options.epsilon,
                           "The relative error allowed in each step's eigenvalue (default 1e-3)"),
       one_of({"lobpcg", "krylov-schur"}, text_flag("--eigensolver", "NAME", options.eigensolver,
                                                    "lobpcg (default) or krylov-schur")),
       one_of({"auto", "gamg", "boomeramg", "jacobi", "cholesky"},
              text_flag("--preconditioner", "NAME", options.preconditioner,
                        "auto (default), gamg, boomeramg, jacobi or cholesky")),
       switch_flag("--no-condense", options.condense,
                   "Let SLEPc work on the whole grounded Laplacian", false)}};
}

FlagGroup output_flags(Arguments& arguments) {
  return {"Output",
          {switch_flag("--json", arguments.json, "Print the result as JSON"),
           file_flag("--result", arguments.result_file, "Write the JSON to this file"),
           switch_flag("--quiet", arguments.quiet, "No progress and no notices")}};
}

// Takes the named options out of their groups, as far as the command has them, and makes them a
// group at that place.
void gather(std::vector<FlagGroup>& groups, std::size_t place, std::string title,
            const std::vector<std::string>& names) {
  FlagGroup gathered{std::move(title), {}};
  for (const std::string& name : names) {
    for (FlagGroup& group : groups) {
      const auto flag = std::ranges::find(group.flags, name, &Flag::name);
      if (flag == group.flags.end()) continue;
      gathered.flags.push_back(std::move(*flag));
      group.flags.erase(flag);
    }
  }
  if (!gathered.flags.empty())
    groups.insert(groups.begin() + static_cast<std::ptrdiff_t>(place), std::move(gathered));
}

// The help opens with what a first run needs, and goes on by task.
std::vector<Syntax> by_task(std::vector<Syntax> commands) {
  const std::map<Command, std::vector<std::string>> first_run = {
      {Command::solve, {"--grounded", "-k", "--method", "--output"}},
      {Command::leaders, {"-k", "--gain", "--output"}},
      {Command::evaluate, {"--grounded", "--edges", "--remove"}},
      {Command::outages, {"--grounded", "--edges", "--worst"}},
      {Command::compare, {"--grounded", "-k", "--methods", "--report"}}};
  for (Syntax& command : commands) {
    const auto first = first_run.find(command.command);
    if (first == first_run.end()) continue;
    gather(command.groups, 1, "How much to spend, and how to search",
           {"--budget", "--target", "--method", "--sweeps"});
    // The last three groups are on reading, the solver and the outputs.
    gather(command.groups, command.groups.size() - 3, "Learning more of the design",
           {"--certify", "--frontier", "--explain"});
    gather(command.groups, 0, "For a first run", first->second);
    std::erase_if(command.groups, [](const FlagGroup& group) { return group.flags.empty(); });
  }
  return commands;
}

}  // namespace

std::string graph_help() {
  return "A network file, plain, compressed or in an archive; - for standard input;\n"
         "or gen:KIND:NODES[:SEED]: road, social, sensors, grid2d or grid3d";
}

std::vector<Syntax> describe_commands(Arguments& arguments) {
  Options& options = arguments.options;
  const std::string methods = fmt::format("{}", fmt::join(method_names(), ", "));
  const FlagGroup input = input_flags(arguments.reading);
  const FlagGroup grounding = grounding_flags(arguments);
  const FlagGroup objective = objective_flags(options);
  const FlagGroup solver = solver_flags(options);
  const FlagGroup output = output_flags(arguments);
  const FlagGroup run_output = with(
      output,
      {file_flag("--report", arguments.report_file, "Write an HTML page with plots and tables"),
       text_flag("--title", "TEXT", options.title, "The title of that page"),
       file_flag("--coordinates", options.coordinates.file,
                 "Where the nodes lie on your map: node,x,y or node,lon,lat")});
  const auto design_output = [&](std::string_view what) {
    return with(run_output, {file_flag("--output", arguments.output_file,
                                       fmt::format("Write the {} to this CSV file", what)),
                             file_flag("--eigenvector", arguments.eigenvector_file,
                                       "Write the final eigenvector and scores as CSV"),
                             file_flag("--export", arguments.export_file,
                                       "Write the network with the result on it, as GraphML")});
  };
  const Flag explain = switch_flag("--explain", options.explain,
                                   "Find what the design loses without each of its moves");
  const Flag checkpoint = file_flag("--checkpoint", options.checkpoint,
                                    "Save progress there, and resume from it if it exists");
  return by_task({
      {Command::solve,
       "solve",
       "Pick k new edges",
       "gen:road:20000 --random-grounded 5 -k 50 --method refine --sources nearest --output "
       "new.csv",
       {grounding, choice_flags(arguments, {method_flag(arguments, "fast")}, edge_flags(options)),
        objective, input, solver, with(design_output("new edges"), {explain, checkpoint})}},
      {Command::leaders,
       "leaders",
       "Pick k more nodes to ground or pin",
       "gen:road:20000 -k 10 --certify --output leaders.csv",
       {grounding,
        choice_flags(arguments, {method_flag(arguments, "refine")}, leader_flags(options)),
        objective, input, solver,
        with(design_output("old and new leaders"), {explain, checkpoint})}},
      {Command::evaluate,
       "evaluate",
       "Find the eigenvalue, before and after given edges",
       "gen:road:20000 --random-grounded 5 --edges new.csv",
       {grounding,
        with(rule_flags(options),
             {file_flag("--edges", options.edges.file, "The edges to add, as --output writes them"),
              file_flag("--remove", options.remove.file,
                        "The edges to take out after that, one by one;\na row with a weight takes "
                        "out that much"),
              gain_flag(options)}),
        objective, input, solver, with(design_output("new edges"), {explain})}},
      {Command::outages,
       "outages",
       "Rank the losses of single circuits",
       "gen:road:20000 --random-grounded 5 --worst 5 --output worst.csv",
       {grounding, outage_flags(options), input, solver, design_output("outages")}},
      {Command::compare,
       "compare",
       "Run several methods on the same grounded nodes",
       "gen:road:2000 --random-grounded 5 -k 20 --trials 3 --csv curves.csv",
       {grounding,
        choice_flags(
            arguments,
            {some_of(method_names(),
                     {"--methods", "NAMES",
                      fmt::format("By default all that suit the graph's size, of\n{}", methods),
                      [&arguments](const std::string& list) {
                        arguments.plan.methods = detail::split_labels(list);
                      }}),
             number_flag<std::int64_t>("--trials", "N", arguments.plan.trials,
                                       "Repeat with so many draws of grounded nodes"),
             switch_flag("--leaders", arguments.plan.leaders,
                         "Compare choices of leaders, not of edges"),
             gain_flag(options)},
            edge_flags(options)),
        objective, input, solver,
        with(run_output,
             {file_flag("--csv", arguments.csv_file, "Write λ against k for each method and trial"),
              file_flag("--summary", arguments.summary_file,
                        "Write the table of the methods as CSV")})}},
      {Command::info,
       "info",
       "Count nodes, edges and components",
       "gen:social:20000 --json",
       {input, output}},
      {Command::convert,
       "convert",
       "Write the network in another format",
       "roads.gr.gz --invert-weights --output roads.gwb",
       {conversion_flags(arguments.output_file, arguments.output_format), input, output}},
  });
}

}  // namespace groundwire::cli

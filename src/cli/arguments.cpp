#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>
#include <algorithm>
#include <cctype>
#include <charconv>
#include <filesystem>

namespace groundwire::cli {
namespace {

// CLI11 would read 010 as octal, and wrap or clamp what is out of range.
template <class Number, class Target>
CLI::Option* add_number(CLI::App& command, const std::string& name, Target& target,
                        const std::string& help) {
  const auto parse = [name, &target](const std::string& text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, value);
    if (error != std::errc{} || rest != end) {
      const char* const kind = std::is_floating_point_v<Number> ? "a number"
                               : std::is_signed_v<Number>       ? "a whole number"
                                                                : "a whole number from 0 up";
      throw Error(ErrorKind::usage, fmt::format("{} needs {}, not '{}'", name, kind, text));
    }
    target = value;
  };
  return command.add_option_function<std::string>(name, parse, help);
}

CLI::Option* add_file(CLI::App& command, const std::string& name, std::string& target,
                      const std::string& help) {
  const auto refuse_empty = [](const std::string& path) {
    return path.empty() ? "the file name is empty" : "";
  };
  return command.add_option(name, target, help)->type_name("FILE")->check(refuse_empty);
}

CLI::App& add_command(CLI::App& app, const std::string& name, const std::string& help,
                      Command which, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand(name, help);
  command.callback([which, &arguments] { arguments.command = which; });
  command
      .add_option("GRAPH", arguments.graph,
                  "An edge list, Matrix Market or DIMACS file, plain or as .gz or .xz;\n"
                  "or gen:road:NODES[:SEED] or gen:social:NODES[:SEED]")
      ->type_name("")
      ->required();
  command.add_flag("--json", arguments.json, "Print the result as JSON")->group("Output");
  add_file(command, "--result", arguments.result_file, "Write the JSON to this file")
      ->group("Output");
  command.add_flag("--quiet", arguments.quiet, "No progress and no notices")->group("Output");
  return command;
}

void add_problem_options(CLI::App& command, Arguments& arguments) {
  const std::string grounded = "Grounded nodes";
  Grounding& grounding = arguments.grounding;
  command
      .add_option_function<std::string>(
          "--grounded",
          [&grounding](const std::string& list) { grounding.labels = split_labels(list); },
          "Their labels, separated by commas")
      ->type_name("LABELS")
      ->group(grounded);
  add_file(command, "--grounded-file", grounding.file, "Or a file with one label in each line")
      ->group(grounded);
  add_number<std::int64_t>(command, "--random-grounded", grounding.random_count,
                           "Or so many random nodes of the largest component")
      ->type_name("COUNT")
      ->group(grounded);
  add_number<std::uint64_t>(command, "--seed", grounding.seed, "The seed of that draw (default 1)")
      ->type_name("N")
      ->group(grounded);

  Options& options = arguments.options;
  command.add_flag("--largest-component", options.largest_component,
                   "Keep only the largest component");
  add_file(command, "--output", arguments.output_file, "Write the new edges to this CSV file")
      ->group("Output");
  const std::string solver = "Solver";
  add_number<double>(command, "--epsilon", options.epsilon,
                     "The relative error allowed in each step's eigenvalue (default 1e-3)")
      ->type_name("E")
      ->group(solver);
  command.add_option("--eigensolver", options.eigensolver, "lobpcg (default) or krylov-schur")
      ->type_name("NAME")
      ->group(solver);
  command
      .add_option("--preconditioner", options.preconditioner,
                  "auto (default), gamg, boomeramg, jacobi or cholesky")
      ->type_name("NAME")
      ->group(solver);
  command
      .add_flag_callback(
          "--no-condense", [&options] { options.condense = false; },
          "Let SLEPc work on the whole grounded Laplacian")
      ->group(solver);
  command.footer("Single-dash options such as -eps_monitor and -log_view go to PETSc and SLEPc.");
}

void describe_commands(CLI::App& app, Arguments& arguments) {
  app.set_version_flag("--version", "groundwire " + version());
  app.require_subcommand(0, 1);
  app.footer("Example: mpirun -n 2 groundwire solve gen:road:100000 --random-grounded 5 -k 50");

  CLI::App& solve = add_command(app, "solve", "Pick k new edges", Command::solve, arguments);
  add_number<std::int64_t>(solve, "-k", arguments.options.k, "How many edges to add")
      ->type_name("K")
      ->required();
  solve
      .add_option("--method", arguments.options.method,
                  fmt::format("One of {} (default fast)", fmt::join(method_names(), ", ")))
      ->type_name("NAME");
  add_problem_options(solve, arguments);

  CLI::App& evaluate =
      add_command(app, "evaluate", "Find the eigenvalue, before and after given edges",
                  Command::evaluate, arguments);
  add_file(evaluate, "--edges", arguments.options.edges.file,
           "The edges to add, as --output writes them");
  add_problem_options(evaluate, arguments);

  add_command(app, "info", "Count nodes, edges and components", Command::info, arguments);
}

// One dash and a name of two or more characters, so neither -k, -k5 nor a negative number.
bool is_petsc_option(const std::string& word) {
  const auto is_letter = [](unsigned char byte) { return std::isalpha(byte) != 0; };
  return word.size() > 2 && word[0] == '-' && is_letter(word[1]) &&
         (word[1] != 'k' || is_letter(word[2]));
}

bool is_option(const std::string& word) {
  return word.starts_with("--") || word.starts_with("-k") || word == "-h" || is_petsc_option(word);
}

bool takes_value(const CLI::App& app, const std::string& word) {
  return std::ranges::any_of(app.get_subcommands({}), [&](const CLI::App* command) {
    const CLI::Option* const option = command->get_option_no_throw(word);
    return is_option(word) && option != nullptr && option->get_items_expected_min() > 0;
  });
}

// Moves PETSc's options out. The word after one is its value, unless that is the command or the
// graph and we have none yet.
std::vector<std::string> take_our_words(const CLI::App& app, std::span<const std::string> words,
                                        std::vector<std::string>& petsc_options) {
  std::vector<std::string> ours;
  int positionals = 0;
  const auto is_awaited = [&](const std::string& word) {
    std::error_code ignored;
    if (positionals == 0) {
      return !app.get_subcommands(
                     [&](const CLI::App* command) { return command->check_name(word); })
                  .empty();
    }
    return positionals == 1 && (word.starts_with("gen:") || std::filesystem::exists(word, ignored));
  };
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const bool has_next = i + 1 < words.size();
    if (is_petsc_option(word)) {
      petsc_options.push_back(word);
      const bool names_a_file = word.starts_with("-options_file");
      if (has_next && !is_option(words[i + 1]) && (names_a_file || !is_awaited(words[i + 1]))) {
        petsc_options.push_back(words[++i]);
      }
      continue;
    }
    ours.push_back(word);
    if (has_next && takes_value(app, word)) {
      if (words[i + 1].starts_with("--")) {
        throw Error(ErrorKind::usage,
                    fmt::format("{} needs a value before {}", word, words[i + 1]));
      }
      ours.push_back(words[++i]);
    }
    if (!is_option(word)) ++positionals;
  }
  return ours;
}

[[noreturn]] void fail_usage(const CLI::App& app, const std::string& cause) {
  const std::vector<CLI::App*> given = app.get_subcommands();
  throw Error(ErrorKind::usage, fmt::format("{}; see 'groundwire {}--help'", cause,
                                            given.empty() ? "" : given.front()->get_name() + " "));
}

}  // namespace

Arguments parse_arguments(std::span<const std::string> words) {
  Arguments arguments;
  arguments.options.petsc_prefix = "";
  CLI::App app(
      "Picks the new edges that most raise the smallest eigenvalue of a grounded Laplacian.",
      "groundwire");
  describe_commands(app, arguments);
  const std::vector<std::string> ours = take_our_words(app, words, arguments.petsc_options);
  const std::string no_command = "name a command first: solve, evaluate or info";
  try {
    app.parse(std::vector(ours.rbegin(), ours.rend()));
  } catch (const CLI::CallForHelp&) {
    return {.text = app.help()};
  } catch (const CLI::CallForVersion& version) {
    return {.text = std::string(version.what()) + '\n'};
  } catch (const CLI::ParseError& error) {
    if (app.get_subcommands().empty())
      fail_usage(app, fmt::format("'{}' is no command; {}", ours.front(), no_command));
    const std::vector<std::string> unknown = app.remaining(true);
    const auto option = std::ranges::find_if(unknown, is_option);
    fail_usage(app, option == unknown.end() ? error.what() : "there is no option " + *option);
  }
  if (arguments.command == Command::print) fail_usage(app, no_command);
  if (arguments.command != Command::info) validate(arguments.grounding, arguments.options);
  return arguments;
}

}  // namespace groundwire::cli

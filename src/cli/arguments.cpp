#include "cli/arguments.hpp"

#include <fmt/ranges.h>

#include <CLI/CLI.hpp>
#include <algorithm>

#include "cli/syntax.hpp"
#include "cli/words.hpp"
#include "groundwire/detail/files.hpp"
#include "groundwire/detail/request.hpp"

namespace groundwire::cli {
namespace {

// Nothing for the commands that take no Options.
std::optional<detail::Call> call_of(Command command) {
  switch (command) {
    case Command::solve:
      return detail::Call::solve;
    case Command::leaders:
      return detail::Call::leaders;
    case Command::evaluate:
      return detail::Call::evaluate;
    case Command::outages:
      return detail::Call::outages;
    case Command::compare:
      return detail::Call::compare;
    default:
      return std::nullopt;
  }
}

void set_checked(const Flag& flag, const std::string& value) {
  for (const std::string& name :
       flag.takes_list ? detail::split_labels(value) : std::vector{value}) {
    if (flag.choices.empty() || std::ranges::count(flag.choices, name) > 0) continue;
    throw Error(ErrorKind::usage,
                fmt::format("{} takes no '{}'{}; choose from {}", flag.name, name,
                            suggest(name, flag.choices), fmt::join(flag.choices, ", ")));
  }
  flag.set(value);
}

void add_command(CLI::App& app, const Syntax& syntax, Arguments& arguments) {
  CLI::App& command = *app.add_subcommand(syntax.name, syntax.help);
  command.callback([which = syntax.command, &arguments] { arguments.command = which; });
  command.add_option("GRAPH", arguments.graph, graph_help())->type_name("")->required();
  command.footer(
      fmt::format("Single-dash options such as -log_view go to PETSc and SLEPc.\n\nExample:\n  "
                  "mpirun -n 2 groundwire {} {}",
                  syntax.name, syntax.example));
  for (const FlagGroup& group : syntax.groups) {
    for (const Flag& flag : group.flags) {
      CLI::Option* const option =
          flag.value_name.empty()
              ? command.add_flag_callback(
                    flag.name, [&flag] { flag.set({}); }, flag.help)
              : command
                    .add_option_function<std::string>(
                        flag.name, [&flag](const std::string& value) { set_checked(flag, value); },
                        flag.help)
                    ->type_name(flag.value_name);
      option->group(group.title)->required(flag.is_required);
    }
  }
}

[[noreturn]] void fail_usage(const CLI::App& app, const std::string& cause) {
  const std::vector<CLI::App*> given = app.get_subcommands();
  throw Error(ErrorKind::usage, fmt::format("{}; see 'groundwire {}--help'", cause,
                                            given.empty() ? "" : given.front()->get_name() + " "));
}

std::string explain(const CLI::App& app, const CLI::ParseError& error,
                    std::span<const Syntax> commands) {
  const std::vector<std::string> unknown = app.remaining(true);
  const auto option = std::ranges::find_if(
      unknown, [](const std::string& word) { return word.size() > 1 && word.starts_with('-'); });
  if (option == unknown.end()) {
    if (!unknown.empty())
      return fmt::format(
          "'{}' is one word too many; a file needs an option such as --output or --result before "
          "it, and a list has commas and no spaces",
          unknown.front());
    const std::string cause = error.what();
    return cause.find("At Most") == std::string::npos
               ? cause
               : cause.substr(0, cause.find(':')) + " is given twice";
  }
  const Syntax& syntax =
      *std::ranges::find(commands, app.get_subcommands().front()->get_name(), &Syntax::name);
  std::vector<std::string> names;
  for (const FlagGroup& group : syntax.groups) {
    for (const Flag& flag : group.flags) names.push_back(flag.name);
  }
  if (std::ranges::count(names, *option) > 0)
    return fmt::format("{} must come after the command {}", *option, syntax.name);
  if (const auto call = call_of(syntax.command))
    detail::check_applies(*call, option->substr(0, option->find('=')));
  return fmt::format("{} has no option {}{}", syntax.name, *option, suggest(*option, names));
}

}  // namespace

Arguments parse_arguments(std::span<const std::string> words) {
  Arguments arguments;
  arguments.options.petsc_prefix = "";
  const std::vector<Syntax> commands = describe_commands(arguments);
  CLI::App app(
      "Picks the new edges or the leaders that most raise the smallest eigenvalue of a grounded "
      "Laplacian.",
      "groundwire");
  app.set_version_flag("--version",
                       fmt::format("groundwire {}\n{}", version(), dependency_versions()));
  app.require_subcommand(0, 1);
  app.footer("Example:\n  mpirun -n 2 groundwire solve gen:road:100000 --random-grounded 5 -k 50");
  std::vector<std::string> names;
  for (const Syntax& syntax : commands) {
    add_command(app, syntax, arguments);
    names.push_back(syntax.name);
  }
  std::vector<std::string> ours = take_our_words(commands, words, arguments.petsc_options);
  if (!ours.empty() && ours.front() == "help") {
    ours.erase(ours.begin());
    ours.emplace_back("--help");
  }
  const std::string no_command = fmt::format("name a command first: {}", fmt::join(names, ", "));
  try {
    app.parse(std::vector(ours.rbegin(), ours.rend()));
  } catch (const CLI::CallForHelp&) {
    return {.text = app.help()};
  } catch (const CLI::CallForVersion& version) {
    return {.text = std::string(version.what()) + '\n'};
  } catch (const CLI::ParseError& error) {
    if (!app.get_subcommands().empty()) fail_usage(app, explain(app, error, commands));
    fail_usage(app, fmt::format("'{}' is no command{}; {}", ours.front(),
                                suggest(ours.front(), names), no_command));
  }
  if (arguments.command == Command::print) fail_usage(app, no_command);
  if (const auto call = call_of(arguments.command)) {
    detail::validate(
        *call, arguments.grounding,
        detail::with_loop_closures(*call, arguments.reading, arguments.options, arguments.plan),
        arguments.plan);
    if (detail::is_named_g2o(arguments.output_file))
      detail::check_g2o_output(*call, arguments.reading, arguments.options);
  }
  arguments.options.keep_eigenvector = !arguments.eigenvector_file.empty();
  arguments.options.keep_drawing = !arguments.report_file.empty();
  arguments.options.keep_export = !arguments.export_file.empty();
  return arguments;
}

}  // namespace groundwire::cli

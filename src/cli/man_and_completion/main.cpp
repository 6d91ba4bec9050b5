// Writes the man page and the bash completion from the command's own syntax, when it is built.
#include <fmt/ranges.h>

#include <fstream>

#include "cli/syntax.hpp"

namespace groundwire::cli {
namespace {

std::string roff(std::string_view text) {
  std::string escaped;
  for (const char byte : text)
    escaped += byte == '-' ? "\\-" : std::string(1, byte == '\n' ? ' ' : byte);
  for (std::size_t at = 0; (at = escaped.find("λ")) != std::string::npos;)
    escaped.replace(at, std::string_view("λ").size(), "\\[*l]");
  return escaped;
}

std::string man_page(const std::vector<Syntax>& commands) {
  std::string page = fmt::format(R"(.TH GROUNDWIRE 1 "" "groundwire {}"
.SH NAME
groundwire \- pick the new edges that most raise the smallest eigenvalue of a grounded Laplacian
.SH SYNOPSIS
[\fBmpirun \-n\fR \fIP\fR] \fBgroundwire\fR \fICOMMAND GRAPH\fR [\fIOPTIONS\fR]
.SH DESCRIPTION
Given a network, its grounded nodes and a budget k, groundwire picks k new edges that raise the rate
\[*l] at which the other nodes converge to the grounded ones.
The result goes to stdout; progress and notices go to stderr.
Single\-dash options such as \fB\-log_view\fR go to PETSc and SLEPc.
.TP
.I GRAPH
{}.
)",
                                 version(), roff(graph_help()));
  for (const Syntax& syntax : commands) {
    page += fmt::format(".SH \"groundwire {0}\"\n{1}. For example:\n.IP\ngroundwire {0} {2}\n",
                        syntax.name, roff(syntax.help), roff(syntax.example));
    for (const FlagGroup& group : syntax.groups) {
      page += fmt::format(".SS {}\n", group.title);
      for (const Flag& flag : group.flags)
        page += fmt::format(".TP\n\\fB{}\\fR \\fI{}\\fR\n\\&{}.\n", roff(flag.name),
                            roff(flag.value_name), roff(flag.help));
    }
  }
  return page + R"(.SH EXIT STATUS
0 done; 1 an internal failure, or memory ran out; 2 wrong usage or an impossible request;
3 unreadable input or unwritable output; 4 no convergence; 75 stopped with a checkpoint;
130 or 143 stopped by SIGINT or SIGTERM.
.SH SEE ALSO
The manual in share/doc/groundwire, under the prefix of the installation.
)";
}

std::string completion(const std::vector<Syntax>& commands) {
  std::vector<std::string> names;
  std::string cases;
  for (const Syntax& syntax : commands) {
    names.push_back(syntax.name);
    std::string flags;
    for (const FlagGroup& group : syntax.groups) {
      for (const Flag& flag : group.flags) {
        flags += flag.name + ' ';
        if (!flag.choices.empty())
          cases += fmt::format("    {}:{}:*) words='{}' ;;\n", syntax.name, flag.name,
                               fmt::join(flag.choices, " "));
      }
    }
    cases += fmt::format("    {}:*:-*) words='{}--help' ;;\n", syntax.name, flags);
  }
  return fmt::format(
      R"sh(# Bash completion for groundwire. Where it offers nothing, file names are completed.
_groundwire() {{
  local word=${{COMP_WORDS[COMP_CWORD]}} words=
  ((COMP_CWORD > 1)) || words='{} --help --version'
  case ${{COMP_WORDS[1]}}:${{COMP_WORDS[COMP_CWORD - 1]}}:$word in
{}  esac
  mapfile -t COMPREPLY < <(compgen -W "$words" -- "$word")
}}
complete -o default -F _groundwire groundwire
)sh",
      fmt::join(names, " "), cases);
}

}  // namespace
}  // namespace groundwire::cli

// NOLINTNEXTLINE(bugprone-exception-escape): only running out of memory escapes.
int main() {
  groundwire::cli::Arguments arguments;
  const auto commands = groundwire::cli::describe_commands(arguments);
  std::ofstream page("groundwire.1");
  std::ofstream script("groundwire.bash");
  page << groundwire::cli::man_page(commands) << std::flush;
  script << groundwire::cli::completion(commands) << std::flush;
  return page && script ? 0 : 1;
}

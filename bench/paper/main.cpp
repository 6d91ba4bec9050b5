// groundwire_paper DIR REPORT.html: the paper's experiments on those of its networks that are in
// DIR.
#include <fmt/ranges.h>

#include <algorithm>
#include <cstdio>

#include "cli/process.hpp"
#include "findings_page.hpp"
#include "groundwire/groundwire.hpp"

namespace groundwire::paper {
namespace {

namespace fs = std::filesystem;

// Beyond this, Greedy would take most of the time. The paper stops at 7,500.
constexpr std::int64_t kMostNodesForGreedy = 150'000;
// Collections have other networks of the same names.
constexpr double kMostSizeMismatch = 0.1;

void say(const Session& session, const std::string& line) {
  if (session.rank() == 0) fmt::print(stderr, "{}\n", line);
}

// Sorted, so that all ranks choose alike.
std::vector<fs::path> files_under(const std::string& folder) {
  std::vector<fs::path> files;
  try {
    for (const fs::directory_entry& item :
         fs::recursive_directory_iterator(folder, fs::directory_options::skip_permission_denied))
      if (item.is_regular_file()) files.push_back(item.path());
  } catch (const fs::filesystem_error& error) {
    throw Error(ErrorKind::input_output,
                fmt::format("cannot list the folder '{}': {}", folder, error.code().message()));
  }
  std::ranges::sort(files);
  return files;
}

std::vector<std::string> methods_for(const Entry& entry) {
  std::vector<std::string> methods = {"fast"};
  for (const Figure& figure : figures())
    if (std::ranges::count(figure.networks, entry.name) > 0) methods = figure.methods;
  if (entry.fast && entry.nodes <= kMostNodesForGreedy) methods.emplace_back("greedy");
  return methods;
}

Comparison run_experiments(const Session& session, const Entry& entry, const std::string& file) {
  const Network network = Network::read(session, file, {.unweighted = true, .undirected = true});
  const std::int64_t nodes = network.info().largest_component;
  if (std::abs(static_cast<double>(nodes) / static_cast<double>(entry.nodes) - 1) >
      kMostSizeMismatch) {
    throw Error(ErrorKind::input_output,
                fmt::format("'{}' is another network: its largest component has {} nodes, and the "
                            "paper's has {}",
                            file, nodes, entry.nodes));
  }
  return compare(network, {.random_count = entry.grounded()},
                 {.k = entry.k(), .largest_component = true}, {.methods = methods_for(entry)});
}

// Takes the first file that works. One bad file must not cost the other networks' results.
Finding investigate(const Session& session, const Entry& entry,
                    const std::vector<fs::path>& files) {
  Finding finding{.entry = entry};
  for (const fs::path& file : files) {
    if (!is_file_of(entry, file)) continue;
    finding.file = file;
    say(session,
        fmt::format("{}: {} on {}", entry.name, fmt::join(methods_for(entry), ", "), finding.file));
    try {
      return {.entry = entry, .file = file, .comparison = run_experiments(session, entry, file)};
    } catch (const Error& error) {
      finding.failure = error.what();
      say(session, fmt::format("{} failed: {}", entry.name, finding.failure));
    }
  }
  return finding;
}

void repeat_paper(const Session& session, const std::string& folder, const std::string& report) {
  check_writable(session, report);
  const std::vector<fs::path> files = files_under(folder);
  std::vector<Finding> findings;
  for (const Entry& entry : entries()) findings.push_back(investigate(session, entry, files));
  if (std::ranges::all_of(findings, &std::string::empty, &Finding::file)) {
    throw Error(ErrorKind::usage,
                fmt::format("none of the paper's networks is in '{}'; docs/paper.md lists the "
                            "names that their files may have",
                            folder));
  }
  if (const std::string missing = missing_text(findings); !missing.empty()) say(session, missing);
  write_file(session, report, findings_page(findings));
  say(session, fmt::format("The report is {}", report));
  if (!std::ranges::all_of(findings, &std::string::empty, &Finding::failure))
    throw Error(ErrorKind::input_output, "the report lacks the networks that failed");
}

}  // namespace
}  // namespace groundwire::paper

int main(int count, char** words) {
  groundwire::cli::prepare_process();
  const groundwire::Session session(MPI_COMM_WORLD);
  try {
    if (count != 3)
      throw groundwire::Error(groundwire::ErrorKind::usage, "give a folder and the report's name");
    groundwire::paper::repeat_paper(session, words[1], words[2]);
    return 0;
  } catch (const groundwire::Error& error) {
    groundwire::paper::say(session, fmt::format("groundwire_paper: error: {}", error.what()));
    return static_cast<int>(error.kind());
  }
}

#include "reading/reading.hpp"

#include <archive.h>
#include <archive_entry.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "io/questions.hpp"
#include "parallel/exchange.hpp"
#include "run/state.hpp"

namespace groundwire::test {

std::string contents(const Network& network) {
  const graph::Network& state = detail::Access::state(network).network;
  const graph::Graph& graph = state.graph;
  std::vector<graph::Key> keys(graph.keys().begin(), graph.keys().end());
  graph.halo().copy_to_ghosts(keys);
  std::vector<graph::Key> ends;
  std::vector<double> weights;
  for (LocalIndex node = 0; node < graph.owned(); ++node) {
    const auto add = [&](LocalIndex other, double weight) {
      ends.insert(ends.end(), {keys[node], keys[other]});
      weights.push_back(weight);
    };
    if (graph.degree(node) == 0) add(node, 1);
    graph.for_each_edge(node, add);
  }
  const std::vector<std::string> labels = state.labels.labels_of(world().gather_everywhere(ends));
  weights = world().gather_everywhere(weights);
  std::vector<std::string> items;
  for (std::size_t i = 0; i < weights.size(); ++i) {
    const std::string& first = labels[2 * i];
    const std::string& second = labels[2 * i + 1];
    if (first == second) items.push_back(first);
    if (first >= second) continue;
    items.push_back(fmt::format("{}-{}{}", first, second,
                                weights[i] == 1 ? "" : fmt::format(":{}", weights[i])));
  }
  std::ranges::sort(items);
  return fmt::format("{}", fmt::join(items, " "));
}

std::string questions(const Network& network) {
  std::string lines;
  for (const io::Question& question : detail::Access::state(network).network.origin.questions)
    lines += io::as_line(question) + '\n';
  return lines;
}

Network read(const std::string& content, const std::string& name, const ReadOptions& options) {
  const Folder folder;
  return Network::read(session(), folder.write(name, content), options);
}

std::string pack(const char* format, const char* filter, const Members& members) {
  std::string packed;
  archive* writer = archive_write_new();
  EXPECT_EQ(archive_write_set_format_by_name(writer, format), ARCHIVE_OK);
  if (filter != nullptr) {
    EXPECT_EQ(archive_write_add_filter_by_name(writer, filter), ARCHIVE_OK);
    archive_write_set_filter_option(writer, nullptr, "compression-level", "1");
  }
  archive_write_set_bytes_in_last_block(writer, 1);
  const auto append = [](archive* /*writer*/, void* text, const void* bytes, std::size_t size) {
    static_cast<std::string*>(text)->append(static_cast<const char*>(bytes), size);
    return static_cast<la_ssize_t>(size);
  };
  archive_write_open(writer, &packed, nullptr, append, nullptr);
  for (const auto& [name, content] : members) {
    archive_entry* entry = archive_entry_new();
    archive_entry_set_pathname(entry, name.c_str());
    archive_entry_set_filetype(entry, AE_IFREG);
    archive_entry_set_size(entry, std::ssize(content));
    archive_write_header(writer, entry);
    archive_write_data(writer, content.data(), content.size());
    archive_entry_free(entry);
  }
  archive_write_free(writer);
  return packed;
}

std::string path_text(std::int64_t edges, const std::string& line_end) {
  std::string text;
  for (std::int64_t node = 1; node <= edges; ++node)
    text += fmt::format("{} {}{}", node, node + 1, line_end);
  return text;
}

void expect_fault(const std::string& content, const std::string& part, const std::string& name,
                  const ReadOptions& options) {
  SCOPED_TRACE(content.substr(0, 200));
  expect_error(ErrorKind::input_output, part, [&] {
    io::ask(detail::Access::state(read(content, name, options)).network.origin.questions);
  });
}

}  // namespace groundwire::test

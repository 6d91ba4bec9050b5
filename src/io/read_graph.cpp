#include "io/read_graph.hpp"

#include <algorithm>
#include <array>
#include <filesystem>

#include "graph/generators.hpp"
#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"
#include "parallel/phase.hpp"

namespace groundwire::io {
namespace {

struct Format {
  bool (*matches)(const Clues&);
  void (*read)(const parallel::Comm&, TextFile&, Entries&);
};

// The first that matches is taken.
constexpr std::array<Format, 3> kFormats = {{
    {is_matrix_market, read_matrix_market},
    {is_dimacs, read_dimacs},
    {[](const Clues& /*clues*/) { return true; }, read_edge_list},
}};

// Read as edge lists, these would silently give a wrong graph.
void refuse_other_formats(const std::string& path, const Clues& clues) {
  struct Other {
    std::string_view name;
    std::string_view extension;
    std::string_view first_words;
  };
  constexpr std::array<Other, 12> kOthers = {{
      {"METIS", ".graph", {}},
      {"METIS", ".mgraph", {}},
      {"METIS", ".metis", {}},
      {"Pajek", ".paj", "*network"},
      {"Pajek", {}, "*vertices"},
      {"GML", ".gml", "graph ["},
      {"GML", {}, "creator \""},
      {"XML", ".graphml", "<?xml"},
      {"XML", ".gexf", "<graphml"},
      {"HTML", ".html", "<!doctype"},
      {"JSON", ".json", "{\""},
      {"DOT", ".dot", "digraph "},
  }};
  LineCursor cursor(clues.head);
  const std::string first = cursor.advance_to_content() ? to_lower(trim(cursor.line())) : "";
  for (const Other& other : kOthers) {
    if ((!other.extension.empty() && clues.extension == other.extension) ||
        (!other.first_words.empty() && first.starts_with(other.first_words))) {
      fail(ErrorKind::input_output,
           "{}: this looks like {}, which groundwire does not read; save the network as an edge "
           "list (.txt or .csv), Matrix Market or DIMACS",
           path, other.name);
    }
  }
}

std::string extension_of(const std::string& name) {
  std::filesystem::path path = to_lower(name);
  if (path.extension() == ".gz" || path.extension() == ".xz") path.replace_extension();
  return path.extension();
}

}  // namespace

graph::EdgeList read_graph(const parallel::Comm& comm, const std::string& name,
                           const ReadOptions& options) {
  const parallel::LoggedPhase phase("GwRead");
  if (graph::is_generated(name)) return graph::generate(comm, name);

  TextFile file(comm, name);
  const std::string extension = extension_of(name);
  const Clues clues{file.head(), extension};
  const auto* format =
      std::ranges::find_if(kFormats, [&](const Format& f) { return f.matches(clues); });
  if (format->read == read_edge_list) refuse_other_formats(name, clues);

  Entries parsed(file, options);
  parsed.builder.reserve(file.expected_lines());
  if (!file.head().empty()) format->read(comm, file, parsed);
  graph::EdgeList list = std::move(parsed).finish(comm);
  if (comm.all(list.edges.empty() && list.declared_nodes.empty())) {
    fail(ErrorKind::input_output, "{}: the file {}; check that it was written or copied whole",
         name, file.head().empty() ? "is empty" : "has no edges");
  }
  return list;
}

}  // namespace groundwire::io

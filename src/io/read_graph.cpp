#include "io/read_graph.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "graph/generators.hpp"
#include "io/binary_format.hpp"
#include "io/declared_size.hpp"
#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/file_names.hpp"
#include "io/format.hpp"
#include "io/lines.hpp"
#include "parallel/phase.hpp"

namespace groundwire::io {
namespace {

struct Format {
  std::string_view name;
  bool (*matches)(const Clues&);
  graph::EdgeList (*read)(InputFile&, const ReadOptions&);
};

// The first whose content matches is taken; if none does, the file's name decides.
constexpr std::array<Format, 7> kFormats = {{
    {"mtx", is_matrix_market, read_matrix_market},
    {"graphml", is_graphml, read_graphml},
    {"pajek", is_pajek, read_pajek},
    {"dimacs", is_dimacs, read_dimacs},
    {"gml", is_gml, read_gml},
    {"metis", is_metis, read_metis},
    {"edges", [](const Clues& /*clues*/) { return false; }, read_edge_list},
}};

const Format* find_format(std::string_view name) {
  const auto* format = std::ranges::find(kFormats, name, &Format::name);
  return format == kFormats.end() ? nullptr : format;
}

// Read as edge lists, these would silently give a wrong graph.
void refuse_other_formats(const std::string& name, std::string_view extension, const Clues& clues) {
  struct Other {
    std::string_view name;
    std::string_view extensions;
    std::string_view first_words;
  };
  constexpr std::array<Other, 18> kOthers = {{
      {"HTML, as a failed download does", ".html .htm", "<!doctype html"},
      {"HTML, as a failed download does", "", "<html"},
      {"a Git LFS pointer", "", "version https://git-lfs"},
      {"JSON", ".json .jsonl .cyjs", "{\""},
      {"JSON", "", "[{"},
      {"JSON", "", "[["},
      {"DOT", ".dot .gv", "digraph "},
      {"DOT", "", "strict graph "},
      {"DOT", "", "strict digraph "},
      {"UCINET's DL", ".dl", "dl n="},
      {"GDF", ".gdf", "nodedef>"},
      {"LEDA", ".lgr", "leda.graph"},
      {"VNA", ".vna", "*node data"},
      {"SIF", ".sif", {}},
      {"TGF", ".tgf", {}},
      {"adjacency lists", ".adjlist .lgl", {}},
      {"Harwell-Boeing", ".rb .hb .rsa .rua", {}},
      {"a hypergraph", ".hgr", {}},
  }};
  LineCursor cursor(clues.start);
  const std::string first = cursor.advance_to_content() ? to_lower(trim(cursor.line())) : "";
  const auto refuse = [&](std::string_view kind) {
    fail(ErrorKind::input_output,
         "{}: this looks like {}, which groundwire does not read; save the network as an edge "
         "list, GraphML or Matrix Market, or {}",
         name, kind, kOrAnEdgeList);
  };
  for (const Other& other : kOthers) {
    if (is_one_of(extension, other.extensions) ||
        (!other.first_words.empty() && first.starts_with(other.first_words))) {
      refuse(other.name);
    }
  }
  if (first == "{" || first == "[") refuse("JSON");
  if (first.starts_with("graph ") && first.find('{') != std::string::npos) refuse("DOT");
}

std::string_view detect_format(const InputFile& input) {
  const std::string extension = extension_of(input.member.empty() ? input.path : input.member);
  const std::string_view by_name = format_of_extension(extension);
  if (is_binary_network(input.start)) return "binary";
  Clues clues{without_byte_order_mark(input.start), input.is_short()};
  if (const std::size_t end = clues.start.find_last_of("\r\n");
      !clues.is_whole && end != std::string_view::npos && !is_graphml(clues)) {
    clues.start = clues.start.substr(0, end + 1);
  }
  for (const Format& format : kFormats) {
    if (format.matches(clues)) return format.name;
  }
  refuse_other_formats(input.shown, extension, clues);
  // Many edge lists are called .net too.
  LineCursor cursor(clues.start);
  const bool is_table =
      by_name == "pajek" && cursor.advance_to_content() && !trim(cursor.line()).starts_with('*');
  if (!by_name.empty() && by_name != "edges" && !is_table) return by_name;
  return is_bare_matrix_market(clues) ? "mtx" : "edges";
}

std::string_view choose_format(const InputFile& input, const ReadOptions& options) {
  if (without_byte_order_mark(input.start).empty()) {
    fail(ErrorKind::input_output,
         "{}: the file is empty; check that it was written or copied whole", input.shown);
  }
  return options.format.empty() ? detect_format(input) : std::string_view(options.format);
}

graph::EdgeList read_text_format(std::string_view format, InputFile& input,
                                 const ReadOptions& options) {
  const parallel::LoggedPhase phase("GwRead");
  if (format == "binary")
    fail(ErrorKind::usage, "{}: a binary file holds no list of edges", input.shown);
  graph::EdgeList list = find_format(format)->read(input, options);
  if (input.comm.all(list.edges.empty() && list.declared_nodes.empty())) {
    fail(ErrorKind::input_output,
         "{}: the file has no edges; check that it was written or copied whole", input.shown);
  }
  return list;
}

void check_options(const ReadOptions& options) {
  const std::vector<std::string> formats = readable_formats();
  if (!options.format.empty() && std::ranges::count(formats, options.format) == 0) {
    fail(ErrorKind::usage, "{} is no format; --format takes one of {}", excerpt(options.format),
         fmt::join(formats, ", "));
  }
  if (options.labels != "id" && options.labels != "name") {
    fail(ErrorKind::usage, "--labels takes id or name, not {}", excerpt(options.labels));
  }
}

graph::EdgeList generate_edges(const parallel::Comm& comm, const std::string& name,
                               const ReadOptions& options) {
  const parallel::LoggedPhase phase("GwRead");
  graph::EdgeList list = graph::generate(comm, name);
  if (uses_weights(options)) list.counts.missing_weights = comm.sum(std::ssize(list.edges));
  return list;
}

}  // namespace

std::vector<std::string> readable_formats() {
  std::vector<std::string> names = {"binary"};
  for (const Format& format : kFormats) names.emplace_back(format.name);
  std::ranges::sort(names);
  return names;
}

graph::Network read_network(const parallel::Comm& comm, const std::string& name,
                            const ReadOptions& options) {
  check_options(options);
  if (graph::is_generated(name))
    return graph::build_network(comm, generate_edges(comm, name, options));
  InputFile input(comm, name);
  const std::string_view format = choose_format(input, options);
  graph::Network network =
      format == "binary" ? read_binary(input, options)
                         : graph::build_network(comm, read_text_format(format, input, options));
  if (!input.member.empty()) {
    network.counts.notes.push_back(fmt::format("read {} from the archive", excerpt(input.member)));
  }
  return network;
}

graph::EdgeList read_edges(const parallel::Comm& comm, const std::string& name) {
  if (graph::is_generated(name)) return generate_edges(comm, name, {});
  InputFile input(comm, name);
  return read_text_format(choose_format(input, {}), input, {});
}

}  // namespace groundwire::io

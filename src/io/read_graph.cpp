#include "io/read_graph.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <array>

#include "graph/generators.hpp"
#include "io/binary/format.hpp"
#include "io/file_names.hpp"
#include "io/formats/formats.hpp"
#include "io/formats/g2o.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "parallel/phase.hpp"

namespace groundwire::io {
namespace {

struct Format {
  std::string_view name;
  bool (*matches)(const Clues&);
  graph::EdgeList (*read)(InputFile&, const ReadOptions&);
  std::string_view own_options;  // Of those that only some formats heed.
};

// The first whose content matches is taken; if none does, the file's name decides.
constexpr std::array<Format, 10> kFormats = {{
    {"mtx", is_matrix_market, read_matrix_market, ""},
    {"graphml", is_graphml, read_graphml, "--weight --labels"},
    {"pajek", is_pajek, read_pajek, "--labels"},
    {"dimacs", is_dimacs, read_dimacs, ""},
    {"gml", is_gml, read_gml, "--weight --labels"},
    {"matpower", is_matpower, read_matpower, ""},
    {"g2o", is_g2o, read_g2o_edges, ""},
    {"metis", is_metis, read_metis, ""},
    {"matrix", nullptr, read_matrix, "--header --no-header --comments --no-comments"},
    {"edges", nullptr, read_edge_list,
     "--header --no-header --comments --no-comments --columns --weight"},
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
    std::array<std::string_view, 3> first_words{};
  };
  constexpr std::array<Other, 14> kOthers = {{
      {"TNTP", ".tntp", {"<number of "}},
      {"HTML, as a failed download does", ".html .htm", {"<!doctype html", "<html"}},
      {"a Git LFS pointer", "", {"version https://git-lfs"}},
      {"JSON", ".json .jsonl .cyjs", {"{\"", "[{", "[["}},
      {"DOT", ".dot .gv", {"digraph ", "strict graph ", "strict digraph "}},
      {"UCINET's DL", ".dl", {"dl n="}},
      {"GDF", ".gdf", {"nodedef>"}},
      {"LEDA", ".lgr", {"leda.graph"}},
      {"VNA", ".vna", {"*node data"}},
      {"SIF", ".sif"},
      {"TGF", ".tgf"},
      {"adjacency lists", ".adjlist .lgl"},
      {"Harwell-Boeing", ".rb .hb .rsa .rua"},
      {"a hypergraph", ".hgr"},
  }};
  LineCursor cursor(clues.start);
  const std::string first = cursor.advance_to_content() ? to_lower(trim(cursor.line())) : "";
  const auto refuse = [&](std::string_view kind) {
    fail(ErrorKind::input_output,
         "{}: this looks like {}, which groundwire does not read; save the network as an edge "
         "list, GraphML or Matrix Market, or {}",
         name, kind, kOrAnEdgeList);
  };
  const auto starts = [&](std::string_view words) {
    return !words.empty() && first.starts_with(words);
  };
  for (const Other& other : kOthers) {
    if (is_one_of(extension, other.extensions) || std::ranges::any_of(other.first_words, starts))
      refuse(other.name);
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
  if (const std::string_view format = format_of_content(clues); !format.empty()) return format;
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
                                 const ReadOptions& options, PoseGraph* poses = nullptr) {
  const parallel::LoggedPhase phase("GwRead");
  if (format == "binary")
    fail(ErrorKind::usage, "{}: a binary file holds no list of edges", input.shown);
  graph::EdgeList list = poses != nullptr ? read_g2o(input, options, *poses)
                                          : find_format(format)->read(input, options);
  if (input.comm.all(list.edges.empty() && list.declared_nodes.empty())) {
    ask(list.origin.questions);
    fail(ErrorKind::input_output,
         "{}: the file has no edges; check that it was written or copied whole{}", input.shown,
         format == "edges" && input.start.find_first_of("#%") != std::string::npos
             ? ", or say --no-comments if labels start with # or %"
             : "");
  }
  return list;
}

void check_options(const ReadOptions& options) {
  const std::vector<std::string> formats = readable_formats();
  if (!options.format.empty() && std::ranges::count(formats, options.format) == 0) {
    fail(ErrorKind::usage, "{} is no format; --format takes one of {}", excerpt(options.format),
         fmt::join(formats, ", "));
  }
  node_labels_of(options);
  if (!options.encoding.empty() && !is_encoding(options.encoding)) {
    fail(ErrorKind::usage,
         "{} is no encoding that ICU knows; --encoding takes names such as latin1, windows-1250, "
         "shift_jis and utf-16le",
         excerpt(options.encoding));
  }
  check_edge_options(options);
}

void check_loop_closures(const std::string& name, std::string_view format,
                         const ReadOptions& options) {
  if (!options.loop_closures) return;
  if (format != "g2o") {
    fail(ErrorKind::usage,
         "{}: --loop-closures is for a g2o file, and this has the format {}; list the candidates "
         "with --candidate-edges",
         name, format);
  }
  if (options.directed)
    fail(ErrorKind::usage, "a loop closure is no arc; leave --directed or --loop-closures out");
}

void note_idle_options(std::string_view format, const ReadOptions& options, InputCounts& counts) {
  const Format* const text = find_format(format);
  const auto note = [&](std::string_view option, bool is_given, bool is_heeded = false) {
    if (!is_given || (text != nullptr && (is_heeded || is_one_of(option, text->own_options))))
      return;
    counts.notes.push_back(
        fmt::format("{} has no effect on this network, whose format is {}", option, format));
  };
  note("--header", options.header == true);
  note("--no-header", options.header == false);
  note("--columns", !options.columns.empty());
  note("--labels", node_labels_of(options) == NodeLabels::name);
  note("--weight", !options.weight.empty());
  note("--comments", options.comments == true);
  note("--no-comments", options.comments == false);
  note("--encoding", !options.encoding.empty(), true);
  note("--repeats", repeats_of(options) == Repeats::add, true);
}

graph::EdgeList generate_edges(const parallel::Comm& comm, const std::string& name,
                               const ReadOptions& options) {
  const parallel::LoggedPhase phase("GwRead");
  graph::EdgeList list = graph::generate(comm, name);
  if (asks_for_weights(options)) list.counts.missing_weights = comm.sum(std::ssize(list.edges));
  if (options.directed) list.direction = graph::Direction::undirected;
  list.keeps_directions = options.directed;
  list.origin.name = name;
  return list;
}

}  // namespace

std::string_view format_of_content(const Clues& clues) {
  for (const Format& format : kFormats) {
    if (format.matches != nullptr && format.matches(clues)) return format.name;
  }
  return {};
}

std::vector<std::string> readable_formats() {
  std::vector<std::string> names = {"binary"};
  for (const Format& format : kFormats) names.emplace_back(format.name);
  std::ranges::sort(names);
  return names;
}

graph::Network read_network(const parallel::Comm& comm, const std::string& name,
                            const ReadOptions& options, std::shared_ptr<const PoseGraph>* poses) {
  check_options(options);
  if (graph::is_generated(name)) {
    check_loop_closures(name, "gen", options);
    graph::Network network = graph::build_network(comm, generate_edges(comm, name, options));
    note_idle_options("gen", options, network.counts);
    return network;
  }
  InputFile input(comm, name, options.encoding);
  const std::string_view format = choose_format(input, options);
  check_loop_closures(input.shown, format, options);
  const auto found = format == "g2o" ? std::make_shared<PoseGraph>() : nullptr;
  if (poses != nullptr) *poses = found;
  graph::Network network =
      format == "binary"
          ? read_binary(input, options)
          : to_network(comm, read_text_format(format, input, options, found.get()), options);
  if (!input.member.empty()) {
    network.counts.notes.push_back(fmt::format("read {} from the archive", excerpt(input.member)));
  }
  note_idle_options(format, options, network.counts);
  return network;
}

graph::EdgeList read_edges(const parallel::Comm& comm, const std::string& name) {
  if (graph::is_generated(name)) return generate_edges(comm, name, {});
  InputFile input(comm, name);
  return read_text_format(choose_format(input, {}), input, {.unweighted = true});
}

}  // namespace groundwire::io

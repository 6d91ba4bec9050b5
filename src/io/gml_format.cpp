// GML (Himsolt, "GML: a portable graph file format"): keys and values, of which some are lists in
// brackets. Only the `node` and `edge` lists in the one `graph` list matter here.
#include <algorithm>
#include <optional>

#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/gml_tokens.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"
#include "io/streamed_items.hpp"

namespace groundwire::io {
namespace {

class GmlParser {
 public:
  explicit GmlParser(ByteStream& stream) : tokens_(stream) {}

  [[nodiscard]] std::int64_t line() const { return tokens_.line(); }

  /// Takes a key and its value, or the end of a list. Returns false at the end of the file.
  bool parse_more(ItemDealer& dealer) {
    using Kind = GmlTokens::Kind;
    const Kind first = tokens_.next();
    if (first == Kind::end) {
      if (!lists_.empty()) throw LineFault("a bracket is never closed; is the file cut short?");
      if (!has_graph_) throw LineFault("the file has no list 'graph [...]'; is it GML?");
      dealer.direction = is_directed_ ? graph::Direction::directed : graph::Direction::undirected;
      return false;
    }
    if (first == Kind::close && !lists_.empty()) {
      close_list(dealer);
      return true;
    }
    if (first != Kind::word || is_digit(tokens_.text().front())) {
      throw LineFault(
          "expected a GML key, but found {}; mend the file, or name its format with --format",
          excerpt(tokens_.text()));
    }
    const std::string key = to_lower(tokens_.text());
    const Kind value = tokens_.next();
    if (value == Kind::close || value == Kind::end) {
      throw LineFault("the key {} has no value; is the file cut short?", excerpt(key));
    }
    value == Kind::open ? open_list(key) : take_value(key, value == Kind::string);
    return true;
  }

 private:
  enum class List { file, graph, node, edge, other };

  struct Item {
    std::int64_t line = 0;
    std::string id{};
    std::string label{};
    std::string name{};
    std::string source{};
    std::string target{};
    std::string weight{};
  };

  [[nodiscard]] List present() const { return lists_.empty() ? List::file : lists_.back(); }

  void open_list(const std::string& key) {
    if (lists_.size() == kDeepestNesting) {
      throw LineFault("lists are nested more than {} deep; is this a network file?",
                      kDeepestNesting);
    }
    List list = List::other;
    if (present() == List::file && key == "graph") {
      if (has_graph_) throw LineFault("a second graph starts here; save each in a file of its own");
      has_graph_ = true;
      list = List::graph;
    } else if ((key == "node" || key == "edge") && present() != List::other) {
      if (present() != List::graph) {
        throw LineFault("the {} is not directly inside the graph; mend the brackets above it", key);
      }
      list = key == "node" ? List::node : List::edge;
      item_ = {line()};
    }
    lists_.push_back(list);
  }

  std::string* field_of(std::string_view key) {
    if (present() == List::node) {
      if (key == "id") return &item_.id;
      if (key == "label") return &item_.label;
      if (key == "name") return &item_.name;
    } else if (present() == List::edge) {
      if (key == "source") return &item_.source;
      if (key == "target") return &item_.target;
      if (key == "weight") return &item_.weight;
    }
    return nullptr;
  }

  void take_value(const std::string& key, bool is_string) {
    if (present() == List::graph && key == "directed") {
      is_directed_ = !is_one_of(to_lower(tokens_.text()), "0 false");
    }
    std::string* field = field_of(key);
    if (field == nullptr) return;
    if (!field->empty() && is_one_of(key, "id source target")) {
      throw LineFault("{} is given twice in one list; remove one", excerpt(key));
    }
    if (field->empty()) *field = is_string ? decode_gml_string(tokens_.text()) : tokens_.text();
  }

  void close_list(ItemDealer& dealer) {
    if (present() == List::node) {
      if (item_.id.empty()) throw LineFault("the node has no id; give it one");
      dealer.node(item_.line, item_.id, item_.label.empty() ? item_.name : item_.label);
    } else if (present() == List::edge) {
      if (item_.source.empty() || item_.target.empty()) {
        throw LineFault("the edge lacks its source or its target; give it both");
      }
      dealer.edge(item_.line, item_.source, item_.target, item_.weight, false);
    }
    lists_.pop_back();
  }

  GmlTokens tokens_;
  std::vector<List> lists_;
  Item item_;
  bool has_graph_ = false;
  bool is_directed_ = false;
};

}  // namespace

bool is_gml(const Clues& clues) {
  // Only a few keys, such as Creator and Version, come before the graph.
  constexpr int kMostTokensBefore = 20;
  GmlTokens tokens(clues.start);
  try {
    for (int i = 0; i < kMostTokensBefore && tokens.next() == GmlTokens::Kind::word; i += 2) {
      const bool is_graph = to_lower(tokens.text()) == "graph";
      if (tokens.next() == GmlTokens::Kind::open) return is_graph;
    }
  } catch (const LineFault&) {
    // It is something else.
  }
  return false;
}

graph::EdgeList read_gml(InputFile& input, const ReadOptions& options) {
  std::optional<GmlParser> parser;
  return read_streamed(input, options, [&](ItemDealer& dealer) {
    if (!parser) parser.emplace(*input.stream);
    try {
      return parser->parse_more(dealer);
    } catch (const LineFault& fault) {
      fail_at_line(input.shown, parser->line(), fault.what());
    }
  });
}

}  // namespace groundwire::io

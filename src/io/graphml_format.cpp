// GraphML (Brandes and others, the GraphML Primer). Nested graphs are flattened, and ports ignored.
#include <map>
#include <optional>

#include "io/fields.hpp"
#include "io/format.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"
#include "io/streamed_items.hpp"
#include "io/xml_reader.hpp"

namespace groundwire::io {
namespace {

class GraphmlParser final : public XmlReader::Handler {
 public:
  GraphmlParser(const InputFile& input, ItemDealer& dealer)
      : reader(input, *this), dealer_(dealer) {}

  void open(std::string_view name, const XmlReader::Attributes& attributes) override {
    if (open_.size() == kDeepestNesting) {
      throw LineFault("elements are nested more than {} deep; is this a network file?",
                      kDeepestNesting);
    }
    if (open_.empty() && name != "graphml") {
      throw LineFault("this XML is {}, not GraphML; export the network as GraphML", excerpt(name));
    }
    Element element{.tag = open_.empty() ? Tag::root : tag_of(name, open_.back().tag),
                    .line = reader.line()};
    if (element.tag == Tag::key) element.meaning = define_key(attributes);
    if (element.tag == Tag::graph) element.is_undirected = open_graph(attributes);
    if (element.tag == Tag::node) element.id = required(attributes, "id");
    if (element.tag == Tag::edge) open_edge(attributes, element);
    if (element.tag == Tag::key_default) element.meaning = open_.back().meaning;
    if (element.tag == Tag::data) {
      const auto key = keys_.find(attributes["key"]);
      if (key != keys_.end()) element.meaning = key->second;
    }
    if (name == "NodeLabel")
      element.meaning = Meaning::label;  // yEd's, deep inside a data element.
    open_.push_back(std::move(element));
  }

  void text(std::string_view part) override {
    Element& element = open_.back();
    if (element.meaning != Meaning::none && element.text.size() <= kLongestLabelBytes) {
      element.text += part;
    }
  }

  void close() override {
    const Element element = std::move(open_.back());
    open_.pop_back();
    if (element.tag == Tag::node) {
      dealer_.node(element.line, element.id, element.name.empty() ? element.text : element.name);
    } else if (element.tag == Tag::edge) {
      dealer_.edge(element.line, element.id, element.target,
                   element.text.empty() ? default_weight_ : element.text, element.is_undirected);
    } else if (element.tag == Tag::key_default) {
      if (element.meaning == Meaning::weight) default_weight_ = stripped(element.text);
    } else if (element.meaning != Meaning::none) {
      hand_to_owner(element);
    }
  }

  XmlReader reader;

 private:
  enum class Tag { root, key, key_default, graph, node, edge, data, other };
  enum class Meaning { none, weight, name, label };

  struct Element {
    Tag tag = Tag::other;
    std::int64_t line = 0;
    Meaning meaning = Meaning::none;
    bool is_undirected = false;
    std::string id{};  // Or an edge's source.
    std::string target{};
    std::string name{};
    std::string text{};  // A node's label, an edge's weight, or what a data element holds.
  };

  static Tag tag_of(std::string_view name, Tag parent) {
    if (parent == Tag::data || parent == Tag::other || parent == Tag::key_default)
      return Tag::other;
    if (name == "hyperedge" || name == "locator") {
      throw LineFault("a {} is not read; write the graph's edges as edge elements", name);
    }
    if (name == "node" || name == "edge") {
      if (parent != Tag::graph)
        throw LineFault("the {} is not directly inside a graph; move it", name);
      return name == "node" ? Tag::node : Tag::edge;
    }
    if (name == "data") return Tag::data;
    if (name == "graph") return Tag::graph;
    if (name == "key") return Tag::key;
    return name == "default" && parent == Tag::key ? Tag::key_default : Tag::other;
  }

  static std::string_view required(const XmlReader::Attributes& attributes, std::string_view name) {
    const std::string_view value = attributes[name];
    if (value.empty()) throw LineFault("the element has no {}; give it one", name);
    return value;
  }

  static std::string_view stripped(std::string_view text) {
    constexpr std::string_view kSpace = " \t\r\n";
    text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
    return text.substr(0, text.find_last_not_of(kSpace) + 1);
  }

  Meaning define_key(const XmlReader::Attributes& attributes) {
    const std::string_view id = attributes["id"];
    const std::string name =
        to_lower(attributes["attr.name"].empty() ? id : attributes["attr.name"]);
    const auto is_for = [&](std::string_view kind) {
      return attributes["for"].empty() || attributes["for"] == "all" || attributes["for"] == kind;
    };
    Meaning meaning = Meaning::none;
    if (name == "weight" && is_for("edge")) meaning = Meaning::weight;
    if (name == "name" && is_for("node")) meaning = Meaning::name;
    if (name == "label" && is_for("node")) meaning = Meaning::label;
    if (meaning != Meaning::none) keys_[std::string(id)] = meaning;
    return meaning;
  }

  bool open_graph(const XmlReader::Attributes& attributes) {
    if (open_.back().tag == Tag::root && std::exchange(has_graph_, true)) {
      throw LineFault("a second graph starts here; save each in a file of its own");
    }
    return attributes["edgedefault"] != "directed";
  }

  void open_edge(const XmlReader::Attributes& attributes, Element& edge) const {
    edge.id = required(attributes, "source");
    edge.target = required(attributes, "target");
    const std::string_view directed = attributes["directed"];
    edge.is_undirected =
        directed.empty() ? open_.back().is_undirected : is_one_of(directed, "false 0");
  }

  void hand_to_owner(const Element& data) {
    const auto owner = std::find_if(open_.rbegin(), open_.rend(), [](const Element& element) {
      return element.tag != Tag::data && element.tag != Tag::other;
    });
    if (owner->tag != (data.meaning == Meaning::weight ? Tag::edge : Tag::node)) return;
    std::string& field = data.meaning == Meaning::name ? owner->name : owner->text;
    if (field.empty()) field = stripped(data.text);
  }

  ItemDealer& dealer_;
  std::vector<Element> open_;
  std::map<std::string, Meaning, std::less<>> keys_;
  std::string default_weight_;
  bool has_graph_ = false;
};

}  // namespace

bool is_graphml(const Clues& clues) {
  const std::string_view text =
      clues.start.substr(std::min(clues.start.find_first_not_of(" \t\r\n"), clues.start.size()));
  return text.starts_with("<?xml") || text.starts_with("<graphml") || text.starts_with("<gexf") ||
         (text.starts_with("<!") && text.find("<graphml") != std::string_view::npos);
}

graph::EdgeList read_graphml(InputFile& input, const ReadOptions& options) {
  std::optional<GraphmlParser> parser;
  return read_streamed(input, options, [&](ItemDealer& dealer) {
    if (!parser) parser.emplace(input, dealer);
    return parser->reader.read_more();
  });
}

}  // namespace groundwire::io

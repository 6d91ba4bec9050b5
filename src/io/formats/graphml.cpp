// GraphML (Brandes and others, the GraphML Primer), read piece by piece with Expat. Nested graphs
// are flattened, and ports ignored. No other file is opened, and no declared entity expanded.
#include <expat.h>

#include <algorithm>
#include <map>
#include <optional>

#include "io/formats/formats.hpp"
#include "io/formats/streamed_items.hpp"
#include "io/limits.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

// Empty if there is none of that name.
std::string_view xml_attribute(const char** pairs, std::string_view name) {
  for (; *pairs != nullptr; pairs += 2) {
    if (name == pairs[0]) return pairs[1];
  }
  return {};
}

std::string_view required_attribute(const char** pairs, std::string_view name) {
  const std::string_view value = xml_attribute(pairs, name);
  if (value.empty()) throw LineFault("the element has no {}; give it one", name);
  return value;
}

std::string_view without_xml_space(std::string_view text) {
  constexpr std::string_view kSpace = " \t\r\n";
  text.remove_prefix(std::min(text.find_first_not_of(kSpace), text.size()));
  return text.substr(0, text.find_last_not_of(kSpace) + 1);
}

// A file that was saved again often keeps a declaration that is no longer true.
const char* actual_encoding(const InputFile& input) {
  const std::string declaration = to_lower(input.start.substr(0, input.start.find('>')));
  const bool is_utf8 = input.is_transcoded || marked_encoding(input.start) ||
                       declaration.find("utf-16") != std::string::npos ||
                       declaration.find("utf8") != std::string::npos;
  return is_utf8 ? "UTF-8" : nullptr;
}

class GraphmlParser {
 public:
  GraphmlParser(const InputFile& input, ItemDealer& dealer)
      : input_(input),
        dealer_(dealer),
        xml_(XML_ParserCreate(actual_encoding(input)), XML_ParserFree) {
    if (!xml_) throw std::bad_alloc();
    XML_SetUserData(xml_.get(), this);
    const auto describe = [](void* /*data*/, const char* name, XML_Encoding* encoding) {
      return map_bytes(name, encoding->map) ? 1 : 0;
    };
    XML_SetUnknownEncodingHandler(xml_.get(), describe, nullptr);
    XML_SetElementHandler(xml_.get(), call_back<&GraphmlParser::open>,
                          call_back<&GraphmlParser::close>);
    XML_SetCharacterDataHandler(xml_.get(), call_back<&GraphmlParser::take_text>);
    const auto refuse = [](void* self, const char* name, auto... /*details*/) {
      call_back<&GraphmlParser::refuse_entity>(self, name);
    };
    XML_SetParamEntityParsing(xml_.get(), XML_PARAM_ENTITY_PARSING_NEVER);
    XML_SetEntityDeclHandler(xml_.get(), refuse);
    XML_SetSkippedEntityHandler(xml_.get(), refuse);
  }

  /// Returns false at the end of the file.
  bool read_more() {
    if (bytes_without_event_ > kLongestLineBytes) {
      fail_at_line(input_.shown, line(),
                   "a tag or comment is longer than {} MiB; is this a network file?",
                   kLongestLineBytes / kMiB);
    }
    // Expat scans an unfinished tag again with each piece, so the pieces grow with it.
    buffer_.resize(std::clamp(bytes_without_event_, PeekedStream::kBytes, kLongestLineBytes / 4));
    const std::size_t count = input_.stream->read(buffer_);
    const bool is_last = count < buffer_.size();
    bytes_without_event_ += count;
    if (XML_Parse(xml_.get(), buffer_.data(), static_cast<int>(count), is_last ? 1 : 0) ==
        XML_STATUS_OK)
      return !is_last;
    if (failure_) std::rethrow_exception(failure_);
    const XML_Error code = XML_GetErrorCode(xml_.get());
    if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
    const bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
    fail_at_line(
        input_.shown, line(),
        is_cut ? "the XML ends too early; is the file cut short?"
               : fmt::format("the XML is wrong at column {}: {}; mend it, or name its encoding "
                             "with --encoding",
                             XML_GetCurrentColumnNumber(xml_.get()) + 1, XML_ErrorString(code)));
  }

 private:
  enum class Tag { root, key, key_default, graph, node, edge, data, other };

  // The attribute's name, or empty.
  struct Key {
    std::string of_nodes{};
    std::string of_edges{};
  };

  struct Element {
    Tag tag = Tag::other;
    std::int64_t line = 0;
    const Key* key = nullptr;  // If its text is an attribute's value.
    std::string text{};
    bool is_undirected = false;
    std::string id{};  // Or an edge's source.
    std::string target{};
    Attribute name{};  // Or an edge's weight.
    Attribute label{};
  };

  // No exception may pass through Expat.
  template <auto kMethod, class... Arguments>
  static void call_back(void* parser, Arguments... arguments) {
    auto& self = *static_cast<GraphmlParser*>(parser);
    self.bytes_without_event_ = 0;
    if (self.failure_) return;
    try {
      try {
        (self.*kMethod)(arguments...);
      } catch (const LineFault& fault) {
        fail_at_line(self.input_.shown, self.line(), fault.what());
      }
    } catch (...) {
      self.failure_ = std::current_exception();
      XML_StopParser(self.xml_.get(), XML_FALSE);
    }
  }

  [[nodiscard]] std::int64_t line() const {
    return static_cast<std::int64_t>(XML_GetCurrentLineNumber(xml_.get()));
  }

  void refuse_entity(const char* name) const {
    fail_at_line(input_.shown, line(), "the entity {} is not expanded; write its text in its place",
                 excerpt(name));
  }

  void open(const char* tag, const char** attributes) {
    const std::string_view name = std::string_view(tag).substr(std::string_view(tag).find(':') + 1);
    if (open_.size() == kDeepestNesting) {
      throw LineFault("elements are nested more than {} deep; is this a network file?",
                      kDeepestNesting);
    }
    if (open_.empty() && name != "graphml") {
      throw LineFault("this XML is {}, not GraphML; export the network as GraphML", excerpt(name));
    }
    Element element{.tag = open_.empty() ? Tag::root : tag_of(name, open_.back().tag),
                    .line = line()};
    if (element.tag == Tag::key) element.key = &define_key(attributes);
    if (element.tag == Tag::key_default) element.key = open_.back().key;
    if (element.tag == Tag::graph) element.is_undirected = open_graph(attributes);
    if (element.tag == Tag::node) element.id = required_attribute(attributes, "id");
    if (element.tag == Tag::edge) open_edge(attributes, element);
    if (element.tag == Tag::data) {
      const auto key = keys_.find(xml_attribute(attributes, "key"));
      if (key != keys_.end()) element.key = &key->second;
    }
    if (name == "NodeLabel") element.key = &yed_label_;  // Deep inside a data element.
    open_.push_back(std::move(element));
  }

  void take_text(const char* text, int length) {
    Element& element = open_.back();
    if (element.key != nullptr && element.text.size() <= kLongestLabelBytes)
      element.text.append(text, length);
  }

  void close(const char* /*tag*/) {
    Element element = std::move(open_.back());
    open_.pop_back();
    if (element.tag == Tag::node) {
      dealer_.node(element.line, element.id,
                   (element.name.value.empty() ? element.label : element.name).value);
    } else if (element.tag == Tag::edge) {
      if (element.name.match < Match::other_case)
        element.name.offer(default_weight_.match, default_weight_.value);
      dealer_.edge(element.line, element.id, element.target, dealer_.weights.take(element.name),
                   element.is_undirected);
    } else if (element.key != nullptr && element.tag != Tag::key) {
      hand_to_owner(*element.key, without_xml_space(element.text));
    }
  }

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

  // Some programs give a key of nodes and a key of edges the same id.
  const Key& define_key(const char** attributes) {
    const std::string id(xml_attribute(attributes, "id"));
    const std::string_view name = xml_attribute(attributes, "attr.name");
    const std::string_view owner = xml_attribute(attributes, "for");
    const bool is_for_all = owner.empty() || owner == "all";
    Key& key = keys_[id];
    const std::string_view meant = name.empty() ? id : name;
    if (is_for_all || owner == "node") key.of_nodes = meant;
    if (is_for_all || owner == "edge") dealer_.weights.declare(key.of_edges = meant);
    return key;
  }

  bool open_graph(const char** attributes) {
    if (open_.back().tag == Tag::root && std::exchange(has_graph_, true)) {
      throw LineFault("a second graph starts here; save each in a file of its own");
    }
    return xml_attribute(attributes, "edgedefault") != "directed";
  }

  void open_edge(const char** attributes, Element& edge) const {
    edge.id = required_attribute(attributes, "source");
    edge.target = required_attribute(attributes, "target");
    const std::string_view directed = xml_attribute(attributes, "directed");
    edge.is_undirected =
        directed.empty() ? open_.back().is_undirected : is_one_of(directed, "false 0");
  }

  void hand_to_owner(const Key& key, std::string_view value) {
    Element& owner = *std::find_if(open_.rbegin(), open_.rend(), [](const Element& element) {
      return element.tag != Tag::data && element.tag != Tag::other;
    });
    if (owner.tag == Tag::node) {
      owner.name.offer(match_name(key.of_nodes, "name"), value);
      owner.label.offer(match_name(key.of_nodes, "label"), value);
    } else if (!key.of_edges.empty() && (owner.tag == Tag::edge || owner.tag == Tag::key)) {
      dealer_.weights.offer(key.of_edges, value,
                            owner.tag == Tag::edge ? owner.name : default_weight_);
    }
  }

  const InputFile& input_;
  ItemDealer& dealer_;
  std::unique_ptr<XML_ParserStruct, void (*)(XML_Parser)> xml_;
  std::string buffer_;
  std::size_t bytes_without_event_ = 0;
  std::exception_ptr failure_;
  std::vector<Element> open_;
  std::map<std::string, Key, std::less<>> keys_;
  Key yed_label_{"label"};
  Attribute default_weight_;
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
    return parser->read_more();
  });
}

}  // namespace groundwire::io

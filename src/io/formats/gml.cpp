// GML (Himsolt, "GML: a portable graph file format"): keys and values, of which some are lists in
// brackets. Only the `node` and `edge` lists in the one `graph` list matter here.
#include <algorithm>
#include <charconv>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include "io/formats/formats.hpp"
#include "io/formats/streamed_items.hpp"
#include "io/limits.hpp"
#include "io/stream/byte_stream.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

/// Cuts GML into words, strings and brackets.
class GmlTokens {
 public:
  enum class Kind { word, string, open, close, end };

  explicit GmlTokens(ByteStream& stream) : stream_(&stream) {}
  explicit GmlTokens(std::string_view text) : rest_(text) {}

  /// Throws a LineFault.
  Kind next() {
    skip_space();
    text_.clear();
    const int first = peek();
    if (first == kEnd) return Kind::end;
    token_line_ = line_;
    if (first == '[' || first == ']') {
      keep();
      return first == '[' ? Kind::open : Kind::close;
    }
    if (first == '"') {
      for (pass(); peek() != '"'; keep()) {
        if (peek() == kEnd) throw LineFault("the quote is never closed; is the file cut short?");
      }
      pass();
      return Kind::string;
    }
    for (int byte = first; byte > ' ' && byte != '[' && byte != ']' && byte != '"'; byte = peek())
      keep();
    return Kind::word;
  }

  /// Of a word or a string. Of one that is too long for a label, only a start that is too long too.
  [[nodiscard]] const std::string& text() const { return text_; }
  /// Where the last token starts.
  [[nodiscard]] std::int64_t line() const { return token_line_; }

 private:
  static constexpr int kEnd = -1;

  int peek() {
    if (rest_.empty() && stream_ != nullptr) {
      const bool is_first = buffer_.empty();
      buffer_.resize(PeekedStream::kBytes);
      rest_ = {buffer_.data(), stream_->read(buffer_)};
      if (is_first) rest_ = without_byte_order_mark(rest_);
    }
    return rest_.empty() ? kEnd : static_cast<unsigned char>(rest_.front());
  }

  void pass() {
    const char byte = rest_.front();
    rest_.remove_prefix(1);
    if (byte == '\r' || (byte == '\n' && !follows_cr_)) ++line_;
    follows_cr_ = byte == '\r';
    if (byte == '\0')
      throw LineFault("binary data in a text file; copy or download the file again");
  }

  void keep() {
    if (text_.size() <= kLongestLabelBytes) text_ += rest_.front();
    pass();
  }

  void skip_space() {
    for (bool is_in_comment = false; peek() != kEnd; pass()) {
      is_in_comment = (is_in_comment || rest_.front() == '#') && !is_line_end(rest_.front());
      if (!is_in_comment && peek() > ' ') break;
    }
  }

  ByteStream* stream_ = nullptr;
  std::string buffer_;
  std::string_view rest_;
  std::string text_;
  std::int64_t line_ = 1;
  std::int64_t token_line_ = 1;
  bool follows_cr_ = false;
};

// The names of ISO 8859-1's characters from 160 on.
constexpr std::string_view kLatinEntities =
    "nbsp iexcl cent pound curren yen brvbar sect uml copy ordf laquo not shy reg macr deg plusmn "
    "sup2 sup3 acute micro para middot cedil sup1 ordm raquo frac14 frac12 frac34 iquest Agrave "
    "Aacute Acirc Atilde Auml Aring AElig Ccedil Egrave Eacute Ecirc Euml Igrave Iacute Icirc Iuml "
    "ETH Ntilde Ograve Oacute Ocirc Otilde Ouml times Oslash Ugrave Uacute Ucirc Uuml Yacute THORN "
    "szlig agrave aacute acirc atilde auml aring aelig ccedil egrave eacute ecirc euml igrave "
    "iacute icirc iuml eth ntilde ograve oacute ocirc otilde ouml divide oslash ugrave uacute "
    "ucirc uuml yacute thorn yuml";
static_assert(count_words(kLatinEntities) == 96);

std::optional<char32_t> entity_code(std::string_view name) {
  if (name.starts_with('#')) {
    const bool is_hex = name.starts_with("#x") || name.starts_with("#X");
    name.remove_prefix(is_hex ? 2 : 1);
    std::uint32_t code = 0;
    const char* end = std::from_chars(name.begin(), name.end(), code, is_hex ? 16 : 10).ptr;
    const bool is_character = code > 0 && code <= 0x10ffff && (code < 0xd800 || code >= 0xe000);
    return end == name.end() && is_character ? std::optional<char32_t>(code) : std::nullopt;
  }
  constexpr std::string_view kMarkup = "\"&<>'";
  if (const auto place = place_among(name, "quot amp lt gt apos")) return kMarkup[*place];
  if (const auto place = place_among(name, kLatinEntities)) return 160 + *place;
  return std::nullopt;
}

// Replaces the entities, such as &quot; &auml; and &#228;.
std::string decode_gml_string(std::string_view text) {
  if (text.find('&') == std::string_view::npos || text.size() > kLongestLabelBytes) {
    return std::string(text);
  }
  constexpr std::size_t kLongestEntity = 12;
  std::string decoded;
  while (!text.empty()) {
    const std::size_t end = text.starts_with('&') ? text.substr(0, kLongestEntity).find(';') : 0;
    const auto code =
        end > 1 && end < kLongestEntity ? entity_code(text.substr(1, end - 1)) : std::nullopt;
    code ? append_character(static_cast<int>(*code), decoded) : decoded.push_back(text.front());
    text.remove_prefix(code ? end + 1 : 1);
  }
  return decoded;
}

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
      const bool is_directed =
          !directed_.value.empty() && !is_one_of(to_lower(directed_.value), "0 false");
      dealer.direction = is_directed ? graph::Direction::directed : graph::Direction::undirected;
      dealer.is_multigraph = is_one_of(to_lower(multigraph_.value), "1 true");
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
    const std::string key = tokens_.text();
    const Kind value = tokens_.next();
    if (value == Kind::close || value == Kind::end) {
      throw LineFault("the key {} has no value; is the file cut short?", excerpt(key));
    }
    value == Kind::open ? open_list(to_lower(key)) : take_value(key, value == Kind::string, dealer);
    return true;
  }

 private:
  enum class List { file, graph, node, edge, other };

  struct Item {
    std::int64_t line = 0;
    Attribute id{};
    Attribute label{};
    Attribute name{};
    Attribute source{};
    Attribute target{};
    Attribute weight{};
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

  // Keys are case-sensitive, so another case serves only where the key itself is absent.
  void take_value(const std::string& key, bool is_string, ItemDealer& dealer) {
    if (present() == List::other) return;
    const std::string value = is_string ? decode_gml_string(tokens_.text()) : tokens_.text();
    const auto offer = [&](Attribute& attribute, std::string_view wanted) {
      const Match match = match_name(key, wanted);
      if (match == Match::exact && attribute.match == match && is_one_of(key, "id source target")) {
        throw LineFault("{} is given twice in one list; remove one", excerpt(key));
      }
      attribute.offer(match, value);
      return match != Match::none;
    };
    if (present() == List::graph && !offer(directed_, "directed")) offer(multigraph_, "multigraph");
    if (present() == List::node && !offer(item_.id, "id") && !offer(item_.label, "label"))
      offer(item_.name, "name");
    if (present() == List::edge && key != "source" && key != "target" && key != "id")
      dealer.weights.offer(key, value, item_.weight);
    if (present() == List::edge && !offer(item_.source, "source")) offer(item_.target, "target");
  }

  void close_list(ItemDealer& dealer) {
    if (present() == List::node) {
      if (item_.id.value.empty()) throw LineFault("the node has no id; give it one");
      dealer.node(item_.line, item_.id.value,
                  (item_.label.value.empty() ? item_.name : item_.label).value);
    } else if (present() == List::edge) {
      if (item_.source.value.empty() || item_.target.value.empty()) {
        throw LineFault("the edge lacks its source or its target; give it both");
      }
      dealer.edge(item_.line, item_.source.value, item_.target.value,
                  dealer.weights.take(item_.weight), false);
    }
    lists_.pop_back();
  }

  GmlTokens tokens_;
  std::vector<List> lists_;
  Item item_;
  bool has_graph_ = false;
  Attribute directed_;
  Attribute multigraph_;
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

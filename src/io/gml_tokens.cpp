#include "io/gml_tokens.hpp"

#include <algorithm>
#include <charconv>
#include <optional>

#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kGmlBufferBytes = std::size_t{64} << 10U;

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

bool is_gml_space(int byte) { return byte >= 0 && byte <= ' '; }

}  // namespace

int GmlTokens::peek() {
  if (rest_.empty() && stream_ != nullptr) {
    const bool is_first = buffer_.empty();
    buffer_.resize(kGmlBufferBytes);
    rest_ = {buffer_.data(), stream_->read(buffer_)};
    if (is_first) rest_ = without_byte_order_mark(rest_);
  }
  return rest_.empty() ? kEnd : static_cast<unsigned char>(rest_.front());
}

void GmlTokens::pass() {
  const char byte = rest_.front();
  rest_.remove_prefix(1);
  if (byte == '\r' || (byte == '\n' && !follows_cr_)) ++line_;
  follows_cr_ = byte == '\r';
  if (byte == '\0') throw LineFault("binary data in a text file; copy or download the file again");
}

void GmlTokens::keep() {
  if (text_.size() <= kLongestLabelBytes) text_ += rest_.front();
  pass();
}

void GmlTokens::skip_space() {
  for (bool is_in_comment = false; peek() != kEnd; pass()) {
    is_in_comment = (is_in_comment || rest_.front() == '#') && !is_line_end(rest_.front());
    if (!is_in_comment && !is_gml_space(peek())) break;
  }
}

GmlTokens::Kind GmlTokens::next() {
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

std::string decode_gml_string(std::string_view text) {
  if (text.find('&') == std::string_view::npos || text.size() > kLongestLabelBytes) {
    return std::string(text);
  }
  constexpr std::size_t kLongestEntity = 12;
  const std::string utf8 = to_utf8(text);
  std::string decoded;
  for (text = utf8; !text.empty();) {
    const std::size_t end = text.starts_with('&') ? text.substr(0, kLongestEntity).find(';') : 0;
    const auto code =
        end > 1 && end < kLongestEntity ? entity_code(text.substr(1, end - 1)) : std::nullopt;
    code ? append_utf8(*code, decoded) : decoded.push_back(text.front());
    text.remove_prefix(code ? end + 1 : 1);
  }
  return decoded;
}

}  // namespace groundwire::io

#include "io/xml_reader.hpp"

#include <expat.h>

#include <algorithm>

#include "io/encoding.hpp"
#include "io/fields.hpp"
#include "io/limits.hpp"
#include "io/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kXmlPieceBytes = std::size_t{64} << 10U;

int describe_encoding(void* /*data*/, const char* name, XML_Encoding* encoding) {
  if (!is_one_of(to_lower(name), "windows-1252 cp1252 latin1")) return XML_STATUS_ERROR;
  for (int byte = 0; byte < 256; ++byte)
    encoding->map[byte] = static_cast<int>(from_windows_1252(byte));
  return XML_STATUS_OK;
}

// A file that was saved again often keeps a declaration that is no longer true.
const char* actual_encoding(const InputFile& input) {
  const std::string_view start = input.start;
  if (input.is_transcoded || without_byte_order_mark(start).size() < start.size()) return "UTF-8";
  const std::string declaration = to_lower(start.substr(0, start.find('>')));
  if (declaration.find("utf-16") != std::string::npos ||
      declaration.find("utf8") != std::string::npos) {
    return "UTF-8";
  }
  return nullptr;
}

}  // namespace

std::string_view XmlReader::Attributes::operator[](std::string_view name) const {
  for (const char** pair = pairs_; *pair != nullptr; pair += 2) {
    if (name == pair[0]) return pair[1];
  }
  return {};
}

// No exception may pass through Expat.
template <class Call>
void XmlReader::call_back(void* reader, const Call& call) {
  auto& self = *static_cast<XmlReader*>(reader);
  self.bytes_without_event_ = 0;
  if (self.failure_) return;
  try {
    call(self.handler_);
  } catch (...) {
    self.failure_ = std::current_exception();
    self.failure_line_ = self.line();
    XML_StopParser(self.parser_, XML_FALSE);
  }
}

XmlReader::XmlReader(const InputFile& input, Handler& handler)
    : input_(input), handler_(handler), parser_(XML_ParserCreate(actual_encoding(input))) {
  if (parser_ == nullptr) throw std::bad_alloc();
  XML_SetUserData(parser_, this);
  XML_SetUnknownEncodingHandler(parser_, describe_encoding, nullptr);
  XML_SetStartElementHandler(parser_, [](void* self, const char* tag, const char** attributes) {
    const std::string_view name = tag;
    call_back(self, [&](Handler& to) {
      to.open(name.substr(name.find(':') + 1), Attributes(attributes));
    });
  });
  XML_SetEndElementHandler(parser_, [](void* self, const char* /*tag*/) {
    call_back(self, [](Handler& to) { to.close(); });
  });
  XML_SetCharacterDataHandler(parser_, [](void* self, const char* text, int length) {
    call_back(self, [&](Handler& to) { to.text(std::string_view(text, length)); });
  });
  refuse_entities();
}

void XmlReader::refuse_entities() {
  const auto refuse = [](void* self, const char* name, auto... /*details*/) {
    call_back(self, [&](Handler& /*to*/) {
      throw LineFault("the entity {} is not expanded; write its text in its place", excerpt(name));
    });
  };
  XML_SetParamEntityParsing(parser_, XML_PARAM_ENTITY_PARSING_NEVER);
  XML_SetEntityDeclHandler(parser_, refuse);
  XML_SetSkippedEntityHandler(parser_, refuse);
}

XmlReader::~XmlReader() { XML_ParserFree(parser_); }

std::int64_t XmlReader::line() const {
  return static_cast<std::int64_t>(XML_GetCurrentLineNumber(parser_));
}

bool XmlReader::read_more() {
  if (bytes_without_event_ > kLongestLineBytes) {
    fail_at_line(input_.shown, line(),
                 fmt::format("a tag or comment is longer than {} MiB; is this a network file?",
                             kLongestLineBytes / kMiB));
  }
  // Expat scans an unfinished tag again with each piece, so the pieces grow with it.
  buffer_.resize(std::clamp(bytes_without_event_, kXmlPieceBytes, kLongestLineBytes / 4));
  const std::size_t count = input_.stream->read(buffer_);
  const bool is_last = count < buffer_.size();
  bytes_without_event_ += count;
  if (XML_Parse(parser_, buffer_.data(), static_cast<int>(count), is_last ? 1 : 0) ==
      XML_STATUS_OK) {
    return !is_last;
  }
  try {
    if (failure_) std::rethrow_exception(failure_);
  } catch (const LineFault& fault) {
    fail_at_line(input_.shown, failure_line_, fault.what());
  }
  const XML_Error code = XML_GetErrorCode(parser_);
  if (code == XML_ERROR_NO_MEMORY) throw std::bad_alloc();
  const bool is_cut = code == XML_ERROR_NO_ELEMENTS || code == XML_ERROR_UNCLOSED_TOKEN;
  fail_at_line(
      input_.shown, line(),
      is_cut
          ? "the XML ends too early; is the file cut short?"
          : fmt::format("the XML is wrong at column {}: {}; mend it, or export it again as UTF-8",
                        XML_GetCurrentColumnNumber(parser_) + 1, XML_ErrorString(code)));
}

}  // namespace groundwire::io

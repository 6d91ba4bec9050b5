#include "io/table/fields.hpp"

#include "io/limits.hpp"
#include "io/text/encoding.hpp"

namespace groundwire::io {

namespace {

// Text that was copied from a web page or a spreadsheet is often padded with these.
constexpr std::string_view kNoBreakSpace = "\u00a0";

}  // namespace

std::string_view unpadded(std::string_view field) {
  field = trim(field);
  while (field.starts_with(kNoBreakSpace)) field = trim(field.substr(kNoBreakSpace.size()));
  while (field.ends_with(kNoBreakSpace))
    field = trim(field.substr(0, field.size() - kNoBreakSpace.size()));
  return field;
}

Fields FieldSplitter::split(std::string_view line) {
  fields_.clear();
  unquoted_.clear();
  // Fields point into it, so it must not move.
  if (unquoted_.capacity() < line.size()) unquoted_.reserve(line.size());
  for (std::string_view rest = line; fields_.size() < kMostColumns; rest.remove_prefix(1)) {
    skip_padding(rest);
    if (separator_ == RowSyntax::kBlanks && rest.empty()) return fields_;
    rest.starts_with('"') ? take_quoted(rest) : take_plain(rest);
    if (rest.empty()) return fields_;
  }
  throw LineFault(
      "the row has more than {} fields; transpose the table, so that each row is one edge",
      kMostColumns);
}

bool FieldSplitter::is_separator(char byte) const {
  return separator_ == RowSyntax::kBlanks ? is_blank(byte) : byte == separator_;
}

void FieldSplitter::skip_padding(std::string_view& rest) const {
  while (!rest.empty() && is_blank(rest.front()) &&
         (separator_ == RowSyntax::kBlanks || rest.front() != separator_)) {
    rest.remove_prefix(1);
  }
}

void FieldSplitter::take_plain(std::string_view& rest) {
  std::size_t length = 0;
  while (length < rest.size() && !is_separator(rest[length])) ++length;
  const std::string_view field(rest.data(), length);
  fields_.push_back(separator_ == RowSyntax::kBlanks ? field : unpadded(field));
  rest.remove_prefix(length);
}

void FieldSplitter::take_quoted(std::string_view& rest) {
  const std::size_t start = unquoted_.size();
  while (rest.starts_with('"')) {
    const std::size_t closing = rest.find('"', 1);
    if (closing == std::string_view::npos) {
      throw LineFault("the quote in {} is never closed; close it, or is the file cut short?",
                      excerpt(rest));
    }
    unquoted_ += rest.substr(1, closing - 1);
    rest.remove_prefix(closing + 1);
    if (rest.starts_with('"')) unquoted_ += '"';
  }
  fields_.push_back(std::string_view(unquoted_).substr(start));
  if (separator_ != RowSyntax::kBlanks) skip_padding(rest);
  if (!rest.empty() && !is_separator(rest.front())) {
    throw LineFault("{} follows a closing quote; write a quote inside a label as two quotes",
                    excerpt(rest));
  }
}

std::string quoted_if_needed(std::string_view label) {
  if (label.find_first_of(",;|\"#% \t\r\n") == std::string_view::npos &&
      unpadded(without_byte_order_mark(label)) == label && !label.ends_with('}') && label != "\x1a")
    return std::string(label);
  std::string quoted = "\"";
  for (const char byte : label) quoted.append(byte == '"' ? 2 : 1, byte);
  return quoted + '"';
}

}  // namespace groundwire::io

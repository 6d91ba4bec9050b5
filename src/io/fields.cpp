#include "io/fields.hpp"

#include <algorithm>
#include <charconv>

#include "io/lines.hpp"

namespace groundwire::io {
namespace {

template <class T>
std::optional<T> to_number(std::string_view field) {
  T value{};
  const auto [end, error] = std::from_chars(field.begin(), field.end(), value);
  return error == std::errc{} && end == field.end() ? std::optional(value) : std::nullopt;
}

}  // namespace

Fields FieldSplitter::split(std::string_view line) {
  fields_.clear();
  unquoted_.clear();
  // Fields point into it, so it must not move.
  if (unquoted_.capacity() < line.size()) unquoted_.reserve(line.size());
  const bool by_blanks = separator_ == kBlanks;
  const auto is_separator = [&](char byte) {
    return by_blanks ? is_blank(byte) : byte == separator_;
  };
  const auto skip_padding = [&](std::string_view& rest) {
    while (!rest.empty() && is_blank(rest.front()) && (by_blanks || rest.front() != separator_)) {
      rest.remove_prefix(1);
    }
  };

  for (std::string_view rest = line;; rest.remove_prefix(1)) {
    skip_padding(rest);
    if (by_blanks && rest.empty()) break;
    if (rest.starts_with('"')) {
      take_quoted(rest);
      if (!by_blanks) skip_padding(rest);
      if (!rest.empty() && !is_separator(rest.front())) {
        throw LineFault("{} follows a closing quote; write a quote inside a label as two quotes",
                        excerpt(rest));
      }
    } else {
      std::size_t length = 0;
      while (length < rest.size() && !is_separator(rest[length])) ++length;
      const std::string_view field(rest.data(), length);
      fields_.push_back(by_blanks ? field : trim(field));
      rest.remove_prefix(length);
    }
    if (rest.empty()) break;
  }
  return fields_;
}

void FieldSplitter::take_quoted(std::string_view& rest) {
  const std::size_t start = unquoted_.size();
  while (rest.starts_with('"')) {
    const std::size_t closing = rest.find('"', 1);
    if (closing == std::string_view::npos) {
      throw LineFault("the quote in {} is never closed; a label cannot span lines", excerpt(rest));
    }
    unquoted_ += rest.substr(1, closing - 1);
    rest.remove_prefix(closing + 1);
    if (rest.starts_with('"')) unquoted_ += '"';
  }
  fields_.push_back(std::string_view(unquoted_).substr(start));
}

std::optional<std::int64_t> to_integer(std::string_view field) {
  return to_number<std::int64_t>(field);
}

std::optional<double> to_real(std::string_view field) {
  if (field.starts_with('+')) field.remove_prefix(1);
  return to_number<double>(field);
}

double parse_weight(std::string_view field) {
  const std::optional<double> weight = to_real(field);
  if (!weight) {
    throw LineFault("the weight {} is not a number; write it like 1 or 0.5", excerpt(field));
  }
  return *weight;
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string quoted_if_needed(std::string_view label) {
  if (label.find_first_of(",;|\"#% \t\r\n") == std::string_view::npos) return std::string(label);
  std::string quoted = "\"";
  for (const char byte : label) quoted.append(byte == '"' ? 2 : 1, byte);
  return quoted + '"';
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kMostBytes = 60;
  std::size_t length = std::min(text.size(), kMostBytes);
  const auto continues_a_character = [&] { return (text[length] & 0xc0) == 0x80; };
  while (length > 0 && length < text.size() && continues_a_character()) --length;
  std::string shown(text.substr(0, length));
  std::ranges::replace_if(
      shown, [](char byte) { return byte >= 0 && byte < ' '; }, ' ');
  return fmt::format("'{}{}'", shown, length < text.size() ? "..." : "");
}

}  // namespace groundwire::io

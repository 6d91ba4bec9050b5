#include "io/text/lines.hpp"

#include <algorithm>

#include "io/text/encoding.hpp"

namespace groundwire::io {

std::vector<std::string_view> words_of(std::string_view text) {
  std::vector<std::string_view> words;
  for (std::string_view word; !(word = take_word(text)).empty();) words.push_back(word);
  return words;
}

std::optional<std::size_t> place_among(std::string_view word, std::string_view words) {
  for (std::size_t place = 0; !words.empty(); ++place) {
    if (take_word(words) == word) return place;
  }
  return std::nullopt;
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& byte : lower) {
    if (byte >= 'A' && byte <= 'Z') byte = static_cast<char>(byte - 'A' + 'a');
  }
  return lower;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t kMostCharacters = 60;
  const std::string_view start = first_characters(text, kMostCharacters);
  std::string shown = to_utf8(start);
  std::ranges::replace_if(
      shown, [](char byte) { return is_blank(byte) || is_line_end(byte); }, ' ');
  return fmt::format("'{}{}'", shown, start.size() < text.size() ? "..." : "");
}

void LineCursor::follow_quotes() {
  is_open_ = false;
  if (line().find('"') == std::string_view::npos || !has_content(line(), syntax_.has_comments))
    return;
  // A quote opens at the start of a field, or again right after it has closed, as in "a""b".
  bool may_open = true;
  std::size_t at = start_;
  for (; at < text_.size() && !is_line_end(text_[at]); ++at) {
    if (text_[at] == '"' && may_open) {
      at = text_.find('"', at + 1);
      is_open_ = at == std::string_view::npos;
      if (is_open_) return;
    } else {
      may_open = text_[at] == syntax_.separator || (may_open && is_blank(text_[at]));
    }
  }
  if (at == end_) return;
  end_ = at;
  last_number_ += count_lines(line()) - 1;
}

std::int64_t count_lines(std::string_view text) {
  std::int64_t count = text.empty() || is_line_end(text.back()) ? 0 : 1;
  for (std::size_t at = 0; at < text.size(); ++at) {
    const bool ends_a_crlf = text[at] == '\n' && at > 0 && text[at - 1] == '\r';
    if (is_line_end(text[at]) && !ends_a_crlf) ++count;
  }
  return count;
}

}  // namespace groundwire::io

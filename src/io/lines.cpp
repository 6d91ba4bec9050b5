#include "io/lines.hpp"

namespace groundwire::io {

void LineCursor::follow_quotes() {
  is_open_ = false;
  if (line().find('"') == std::string_view::npos || is_comment(line())) return;
  // A quote opens at the start of a field, or again right after it has closed, as in "a""b".
  bool may_open = true;
  std::size_t at = start_;
  for (; at < text_.size() && !is_line_end(text_[at]); ++at) {
    if (text_[at] == '"' && may_open) {
      at = text_.find('"', at + 1);
      is_open_ = at == std::string_view::npos;
      if (is_open_) return;
    } else {
      may_open = text_[at] == separator_ || (may_open && is_blank(text_[at]));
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

#include "groundwire/detail/printable.hpp"

#include <fmt/format.h>
#include <unicode/uchar.h>
#include <unicode/utf8.h>

#include <algorithm>
#include <cstdint>

namespace groundwire::detail {
namespace {

// These turn the rest of a line round, numbers and all. The plain marks of direction do not.
bool overrides_direction(UChar32 character) {
  return (character >= 0x202a && character <= 0x202e) ||
         (character >= 0x2066 && character <= 0x2069);
}

}  // namespace

std::string printable(std::string_view text, std::string_view kept) {
  std::string shown;
  while (!text.empty()) {
    const auto* const bytes = reinterpret_cast<const std::uint8_t*>(text.data());
    const auto most = static_cast<int>(std::min<std::size_t>(text.size(), U8_MAX_LENGTH));
    int length = 0;
    UChar32 character = 0;
    U8_NEXT(bytes, length, most, character);
    const bool is_harmless = character >= 0 && u_charType(character) != U_CONTROL_CHAR &&
                             !overrides_direction(character);
    if (is_harmless || kept.find(text.front()) != std::string_view::npos) {
      shown += text.substr(0, length);
    } else {
      for (int place = 0; place < length; ++place) shown += fmt::format("\\x{:02x}", bytes[place]);
    }
    text.remove_prefix(length);
  }
  return shown;
}

}  // namespace groundwire::detail

#include "io/results/xml_id.hpp"

#include <absl/strings/ascii.h>
#include <fmt/format.h>
#include <unicode/uchar.h>

#include <algorithm>
#include <array>

#include "io/text/encoding.hpp"

namespace groundwire::io {
namespace {

// XML's table of letters lacks some that its rule would admit, most of them among the modifier
// letters and Korean jamo.
bool may_be_missing_from_table(int code) {
  constexpr std::u32string_view kSingles = U"\u0950\u0AD0\u0E2F\u0EAF\u0F00\u2132\u3006";
  const UBlockCode block = ublock_getCode(code);
  return block == UBLOCK_SPACING_MODIFIER_LETTERS || block == UBLOCK_HANGUL_JAMO ||
         kSingles.find(static_cast<char32_t>(code)) != std::u32string_view::npos;
}

// XML Schema 1.0 knows the letters, marks and digits of Unicode 2.0, without their variants for
// compatibility (XML 1.0, fourth edition, appendix B).
bool may_be_in_name(int code) {
  constexpr int kFirstBeyondAscii = 0x80;
  constexpr int kFirstForCompatibility = 0xF900;
  if (code < kFirstBeyondAscii) {
    const auto byte = static_cast<char>(code);
    return absl::ascii_isalnum(byte) || std::string_view(".-_:").find(byte) != std::string::npos;
  }
  std::array<std::uint8_t, U_MAX_VERSION_LENGTH> version{};
  u_charAge(code, version.data());
  constexpr std::uint32_t kKinds =
      U_GC_LC_MASK | U_GC_LO_MASK | U_GC_LM_MASK | U_GC_MN_MASK | U_GC_MC_MASK | U_GC_ND_MASK;
  return code < kFirstForCompatibility && version[0] <= 2 && (U_GET_GC_MASK(code) & kKinds) != 0 &&
         u_getIntPropertyValue(code, UCHAR_DECOMPOSITION_TYPE) <= U_DT_CANONICAL &&
         !may_be_missing_from_table(code);
}

bool starts_like_code(std::string_view text) {
  constexpr std::size_t kDigits = 4;
  return text.starts_with("_x") && text.size() >= 2 + kDigits &&
         std::ranges::all_of(text.substr(2, kDigits), absl::ascii_isxdigit);
}

}  // namespace

std::string as_xml_id(std::string_view label) {
  std::string id;
  while (!label.empty()) {
    const std::string_view before = label;
    const int code = take_character(label);
    const std::string_view bytes = before.substr(0, before.size() - label.size());
    if (code < 0) {
      // Bytes that are not UTF-8 take the codes of surrogates, which no character has.
      for (const unsigned char byte : bytes) id += fmt::format("_xDC{:02X}_", byte);
    } else if (may_be_in_name(code) && !starts_like_code(before)) {
      id += bytes;
    } else {
      id += fmt::format("_x{:04X}_", code);
    }
  }
  return id;
}

}  // namespace groundwire::io

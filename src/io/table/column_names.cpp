#include "io/table/column_names.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kMostNamedColumns = 200;

using Names = std::vector<std::string>;

// Pairs of words that name the ends, alone or with the same before or after each.
constexpr std::string_view kUsualPairs =
    "source target  from to  src dst  src dest  src tgt  src trg  src target  source destination  "
    "source dest  origin destination  origin dest";
constexpr std::string_view kOtherPairs =
    "u v  i j  s t  start end  tail head  parent child  row col  row column  source sink  "
    "sender receiver  sender recipient  ego alter  citing cited  follower followee  fbus tbus  "
    "exporter importer  home away";

// What a node goes by, the best first.
constexpr std::string_view kNodeWords = "id nodeid node vertex bus name nodename label index";
constexpr std::string_view kThingWords =
    "node vertex name id user person friend gene protein city station author actor character item "
    "follower neighbor neighbour";

std::optional<NamedEnds> find_words(const Names& names, std::string_view pairs,
                                    std::string_view affix = {}) {
  while (!pairs.empty()) {
    const std::array words = {take_word(pairs), take_word(pairs)};
    for (const bool is_suffix : {true, false}) {
      const auto column = [&](std::string_view word) -> std::size_t {
        return std::ranges::find(
                   names, std::string(is_suffix ? word : affix).append(is_suffix ? affix : word)) -
               names.begin();
      };
      const NamedEnds ends{column(words[0]), column(words[1])};
      if (std::max(ends.source, ends.target) < names.size()) return ends;
    }
  }
  return std::nullopt;
}

// What is left of two names that differ only in 1 and 2, or in a and b.
std::optional<std::string> common_stem(const std::string& first, const std::string& second) {
  const auto [left, right] = std::ranges::mismatch(first, second);
  if (first.size() != second.size() || left == first.end()) return std::nullopt;
  if (!std::equal(left + 1, first.end(), right + 1)) return std::nullopt;
  const std::string stem(first.begin(), left);
  const bool is_numbered = (*left == '0' || *left == '1') && *right == *left + 1 && !stem.empty();
  const bool is_lettered = (*left == 'a' || *left == 'i') && *right == *left + 1 &&
                           stem.size() >= 2 && left + 1 == first.end();
  return (is_numbered || is_lettered) && std::ranges::none_of(stem, is_digit) ? std::optional(stem)
                                                                              : std::nullopt;
}

bool are_end_names(const std::string& first, const std::string& second) {
  for (std::string_view pairs : {kUsualPairs, kOtherPairs}) {
    while (!pairs.empty()) {
      const std::string_view source = take_word(pairs);
      const std::string_view target = take_word(pairs);
      if (!first.starts_with(source) || second != std::string(target) + first.substr(source.size()))
        continue;
      if (source.size() > 2) return true;
    }
  }
  const auto is_a_thing = [](std::string_view name) {
    if (name.size() > 2 && name.ends_with("id")) name.remove_suffix(2);
    return is_one_of(name, kThingWords);
  };
  return find_words({first, second}, kOtherPairs) || (is_a_thing(first) && is_a_thing(second));
}

std::optional<NamedEnds> find_unusual_ends(const Names& names) {
  // Far to the right, start and end or lat1 and lat2 are something else.
  std::size_t first = 0;
  while (first + 2 < names.size() &&
         (names_an_index(names[first]) || match_weight(names[first]) >= Match::loose))
    ++first;
  for (const std::size_t column : {first, std::size_t{0}, std::size_t{1}}) {
    if (column + 1 == names.size()) continue;
    if (auto stem = common_stem(names[column], names[column + 1])) {
      return NamedEnds{column, column + 1, false, std::move(*stem)};
    }
    if (are_end_names(names[column], names[column + 1])) return NamedEnds{column, column + 1};
  }
  for (const std::string_view word : words_of(kNodeWords)) {
    if (auto ends = find_words(names, "1 2  a b  start end", word))
      return NamedEnds{ends->source, ends->target, false, std::string(word)};
  }
  if (auto ends = find_words(names, "u v")) return ends;
  return names.size() > 2 && names_a_time(names[0]) ? std::optional(NamedEnds{1, 2}) : std::nullopt;
}

// A unit may follow in brackets.
std::string bare_name(std::string_view name) {
  return plain_name(name.substr(0, name.find_first_of("([:", 1)));
}

}  // namespace

std::string plain_name(std::string_view name) {
  std::string plain = to_lower(name);
  std::erase_if(plain, [](char byte) {
    return std::string_view(" \t\r\n_-.:'()[]*").find(byte) != std::string_view::npos;
  });
  return plain;
}

Match match_name(std::string_view name, std::string_view wanted) {
  if (name == wanted) return Match::exact;
  return name.size() == wanted.size() && to_lower(name) == to_lower(wanted) ? Match::other_case
                                                                            : Match::none;
}

Match match_weight(std::string_view name, std::string_view wanted) {
  const Match match = match_name(name, wanted.empty() ? "weight" : wanted);
  if (match != Match::none) return match;
  const std::string bare = bare_name(name);
  if (!wanted.empty())
    return bare == plain_name(wanted) || plain_name(name) == plain_name(wanted) ? Match::loose
                                                                                : Match::none;
  if (bare == "value") return Match::synonym;
  return is_one_of(bare, "weight weights edgeweight") ? Match::loose : Match::none;
}

std::optional<std::size_t> find_column(std::span<const std::string> names, std::string_view wanted,
                                       Match least) {
  const auto best = std::ranges::max_element(
      names, {}, [&](const std::string& name) { return match_weight(name, wanted); });
  if (best == names.end() || match_weight(*best, wanted) < least) return std::nullopt;
  return best - names.begin();
}

bool is_called_cost(std::string_view name) {
  return is_one_of(bare_name(name), "cost costs price prices");
}

bool names_a_cost(std::string_view name) {
  const std::string plain = plain_name(name);
  return plain.find("cost") != std::string::npos || plain.starts_with("price");
}

bool names_an_index(std::string_view name) {
  const std::string plain = plain_name(name);
  return plain.empty() ||
         is_one_of(plain, "id index edge edgeid eid link linkid no nr key unnamed0");
}

bool names_a_time(std::string_view name) {
  return is_one_of(plain_name(name), "time timestamp date datetime year");
}

std::optional<NamedEnds> find_named_ends(std::span<const std::string> row) {
  if (row.size() < 2) return std::nullopt;
  Names names(std::min(row.size(), kMostNamedColumns));
  std::ranges::transform(row.first(names.size()), names.begin(), plain_name);
  std::vector<std::string_view> affixes = words_of(kNodeWords);
  affixes.insert(affixes.begin(), "");
  for (const std::string_view affix : affixes) {
    if (auto ends = find_words(names, kUsualPairs, affix))
      return NamedEnds{ends->source, ends->target, true};
  }
  return find_unusual_ends(names);
}

}  // namespace groundwire::io

#include "io/table/column_names.hpp"

#include <algorithm>
#include <array>
#include <vector>

#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

// What may stand before or after both names of a pair. An id is safer than a name, so it is first.
constexpr std::string_view kNodeWords = "id nodeid busid node vertex bus index name nodename label";
constexpr std::string_view kSurePairs =
    "source target  from to  src dst  src dest  src tgt  src trg  src target  source destination  "
    "source dest  origin destination  origin dest  fbus tbus";
constexpr std::string_view kOtherPairs =
    "u v  i j  tail head  parent child  row col  row column  sender receiver  sender recipient  "
    "citing cited";
// These name ends only with one of the node words, or with what else a node may be.
constexpr std::string_view kCountingPairs = "0 1  1 2  a b  i j  start end  init term";
constexpr std::string_view kThingWords = "protein gene user person author character station";

std::string without_punctuation(std::string_view name) {
  std::string plain = to_lower(name);
  std::erase_if(plain, [](char byte) {
    return std::string_view(" \t\r\n_-.:'()[]*").find(byte) != std::string_view::npos;
  });
  return plain;
}

std::optional<Ends> find_pair(Names plain, std::string_view source, std::string_view target,
                              std::span<const std::string_view> affixes) {
  for (const std::string_view affix : affixes) {
    for (const bool is_suffix : {true, false}) {
      const auto column = [&](std::string_view word) -> std::size_t {
        const auto name = std::string(is_suffix ? word : affix).append(is_suffix ? affix : word);
        return std::ranges::find(plain, name) - plain.begin();
      };
      const Ends ends{column(source), column(target)};
      if (std::max(ends.source, ends.target) < plain.size()) return ends;
    }
  }
  return std::nullopt;
}

}  // namespace

std::string plain_name(std::string_view name) {
  return without_punctuation(name.substr(0, name.find_first_of("([", 1)));
}

Column find_named(Names names, std::string_view plain_names) {
  for (const std::string_view wanted : words_of(plain_names)) {
    const auto found = std::ranges::find(names, wanted, plain_name);
    if (found != names.end()) return found - names.begin();
  }
  return std::nullopt;
}

Match match_name(std::string_view name, std::string_view wanted) {
  if (name == wanted) return Match::exact;
  return name.size() == wanted.size() && to_lower(name) == to_lower(wanted) ? Match::other_case
                                                                            : Match::none;
}

Match match_weight(std::string_view name, std::string_view wanted) {
  const Match match = match_name(name, wanted.empty() ? "weight" : wanted);
  if (match != Match::none) return match;
  // Neo4j writes a type after the name, as in weight:float.
  const std::string plain = plain_name(name.substr(0, name.find(':', 1)));
  if (!wanted.empty()) {
    const std::string letters = without_punctuation(wanted);
    return plain == letters || without_punctuation(name) == letters ? Match::loose : Match::none;
  }
  if (plain == "value") return Match::synonym;
  return is_one_of(plain, "weight weights edgeweight") ? Match::loose : Match::none;
}

Column find_column(Names names, std::string_view wanted, Match least) {
  const auto best = std::ranges::max_element(
      names, {}, [&](const std::string& name) { return match_weight(name, wanted); });
  if (best == names.end() || match_weight(*best, wanted) < least) return std::nullopt;
  return best - names.begin();
}

bool names_an_id(std::string_view name) {
  return is_one_of(plain_name(name), "id uid eid fid gid osmid edgeid linkid index no nr key") ||
         to_lower(name).ends_with("_id") || name.ends_with("ID");
}

std::optional<Ends> find_usual_ends(Names names) {
  constexpr std::size_t kMostNames = 200;
  std::vector<std::string> plain(std::min(names.size(), kMostNames));
  std::ranges::transform(names.first(plain.size()), plain.begin(), plain_name);
  std::vector<std::string_view> nodes = words_of(kNodeWords);
  std::vector<std::string_view> things = words_of(kThingWords);
  things.insert(things.begin(), nodes.begin(), nodes.end());
  nodes.insert(nodes.begin(), "");
  // Further to the right, from and to may well be times.
  std::optional<Ends> leftmost;
  for (std::string_view pairs : {kSurePairs, kOtherPairs, kCountingPairs}) {
    const bool is_sure = pairs == kSurePairs;
    const std::span affixes = pairs == kCountingPairs ? things : nodes;
    while (!pairs.empty()) {
      const std::array words = {take_word(pairs), take_word(pairs)};
      const std::optional<Ends> ends = find_pair(plain, words[0], words[1], affixes);
      if (ends && (!leftmost || ends->source < leftmost->source))
        leftmost = {ends->source, ends->target, is_sure};
    }
  }
  return leftmost;
}

}  // namespace groundwire::io

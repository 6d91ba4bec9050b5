#include "cli/words.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <utility>

#include "cli/process.hpp"
#include "groundwire/detail/text.hpp"

namespace groundwire::cli {
namespace {

// What users type from other programs or commands, and what they mean.
constexpr std::array<std::pair<std::string_view, std::string_view>, 6> kHabits = {{
    {"-o", "--output"},
    {"-q", "--quiet"},
    {"--csv", "--output"},
    {"--output", "--csv"},
    {"csv", "edges"},
    {"gwb", "binary"},
}};

// One dash and a name of two or more characters, so neither -k, -k5 nor a negative number.
bool is_petsc_option(const std::string& word) {
  const auto is_letter = [](unsigned char byte) { return std::isalpha(byte) != 0; };
  return word.size() > 2 && word[0] == '-' && is_letter(word[1]) &&
         (word[1] != 'k' || is_letter(word[2]));
}

bool is_option(const std::string& word) {
  return word.starts_with("--") || word.starts_with("-k") || word == "-h" || is_petsc_option(word);
}

const Flag* find_flag(std::span<const Syntax> commands, const std::string& name) {
  for (const Syntax& syntax : commands) {
    for (const FlagGroup& group : syntax.groups) {
      if (const auto flag = std::ranges::find(group.flags, name, &Flag::name);
          flag != group.flags.end())
        return &*flag;
    }
  }
  return nullptr;
}

}  // namespace

// The word after one of PETSc's options is its value, unless that is the command or the graph and
// we have none yet.
std::vector<std::string> take_our_words(std::span<const Syntax> commands,
                                        std::span<const std::string> words,
                                        std::vector<std::string>& petsc_options) {
  std::vector<std::string> ours;
  int positionals = 0;
  const auto is_awaited = [&](const std::string& word) {
    std::error_code ignored;
    if (positionals == 0) return std::ranges::count(commands, word, &Syntax::name) > 0;
    return positionals == 1 && (word == "-" || word.starts_with("gen:") ||
                                as_rank_0_sees(std::filesystem::exists(word, ignored)));
  };
  for (std::size_t i = 0; i < words.size(); ++i) {
    const std::string& word = words[i];
    const bool has_next = i + 1 < words.size();
    if (is_petsc_option(word)) {
      if (find_flag(commands, fmt::format("-{}", word)) != nullptr)
        throw Error(ErrorKind::usage, fmt::format("{0} needs two dashes: -{0}", word));
      petsc_options.push_back(word);
      if (has_next && !is_option(words[i + 1]) &&
          (word.starts_with("-options_file") || !is_awaited(words[i + 1])))
        petsc_options.push_back(words[++i]);
      continue;
    }
    ours.push_back(word);
    if (const Flag* const flag = find_flag(commands, word);
        flag != nullptr && !flag->value_name.empty()) {
      if (!has_next || words[i + 1].starts_with("--"))
        throw Error(ErrorKind::usage,
                    fmt::format("{0} needs a value, as in {0} {1}", word, flag->value_name));
      ours.push_back(words[++i]);
    }
    if (!is_option(word)) ++positionals;
  }
  return ours;
}

std::string suggest(const std::string& word, std::span<const std::string> names) {
  const auto offer = [](const std::string& name) {
    return fmt::format(" (did you mean {}?)", name);
  };
  for (const auto& [typed, meant] : kHabits) {
    const auto name = std::ranges::find(names, meant);
    if (word == typed && name != names.end()) return offer(*name);
  }
  const std::size_t most = std::max<std::size_t>(2, word.size() / 4);
  const auto distance = [&](const std::string& name) {
    return detail::edit_distance(word, name, most);
  };
  const auto nearest = std::ranges::min_element(names, {}, distance);
  if (nearest != names.end() && word.size() > 2 && distance(*nearest) <= most)
    return offer(*nearest);
  const bool is_petscs = word.starts_with("--") && word.find('_') != std::string::npos;
  return is_petscs ? " (PETSc's options take one dash)" : "";
}

}  // namespace groundwire::cli

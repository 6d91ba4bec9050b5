// The command's options as plain values, so that only one file has to know the parser.
#pragma once

#include <charconv>
#include <functional>
#include <string>
#include <type_traits>
#include <vector>

#include "groundwire/error.hpp"

namespace groundwire::cli {

struct Flag {
  std::string name;
  std::string value_name;  ///< Empty for a switch.
  std::string help;
  std::function<void(const std::string& value)> set;
  bool is_required = false;
  std::vector<std::string> choices{};  ///< If there are any, the value is one of these.
  bool takes_list = false;             ///< Or several, with commas between them.
};

struct FlagGroup {
  std::string title;
  std::vector<Flag> flags;
};

template <class Target>
Flag switch_flag(std::string name, Target& target, std::string help, bool value = true) {
  return {std::move(name), "", std::move(help),
          [&target, value](const std::string& /*text*/) { target = value; }};
}

inline std::string not_empty(const std::string& name, const std::string& text) {
  if (text.empty()) throw Error(ErrorKind::usage, name + " needs a value that is not empty");
  return text;
}

inline Flag text_flag(const std::string& name, std::string value_name, std::string& target,
                      std::string help) {
  const auto set = [name, &target](const std::string& text) { target = not_empty(name, text); };
  return {name, std::move(value_name), std::move(help), set};
}

inline Flag one_of(std::vector<std::string> choices, Flag flag) {
  flag.choices = std::move(choices);
  return flag;
}

inline Flag some_of(std::vector<std::string> choices, Flag flag) {
  flag.takes_list = true;
  return one_of(std::move(choices), std::move(flag));
}

inline Flag file_flag(const std::string& name, std::string& target, std::string help) {
  return text_flag(name, "FILE", target, std::move(help));
}

/// CLI11 would read 010 as octal, and wrap or clamp what is out of range.
template <class Number, class Target>
Flag number_flag(const std::string& name, std::string value_name, Target& target,
                 std::string help) {
  const auto set = [name, &target](const std::string& text) {
    Number value{};
    const char* const end = text.data() + text.size();
    const auto [rest, error] = std::from_chars(text.data(), end, value);
    if (error == std::errc::result_out_of_range)
      throw Error(ErrorKind::usage, name + " is " + text + ", which is out of range");
    if (error != std::errc{} || rest != end) {
      const char* const whole =
          std::is_signed_v<Number> ? "a whole number" : "a whole number from 0 up";
      throw Error(ErrorKind::usage, name + " needs " +
                                        (std::is_floating_point_v<Number> ? "a number" : whole) +
                                        ", not '" + text + "'");
    }
    target = value;
  };
  return {name, std::move(value_name), std::move(help), set};
}

}  // namespace groundwire::cli

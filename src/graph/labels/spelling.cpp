#include "graph/labels/spelling.hpp"

#include <unicode/bytestream.h>
#include <unicode/normalizer2.h>

#include <algorithm>
#include <charconv>

#include "graph/hash.hpp"
#include "graph/labels/relabel.hpp"
#include "parallel/error.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::graph {
namespace {

// Gives a label's usual spelling, or nothing if it has that already.
using Respell = std::optional<std::string> (*)(std::string_view label);

std::string_view take_digits(std::string_view& rest) {
  const auto end = std::ranges::find_if(rest, [](char byte) { return byte < '0' || byte > '9'; });
  const std::string_view digits = rest.substr(0, end - rest.begin());
  rest.remove_prefix(digits.size());
  return digits;
}

bool take_sign(std::string_view& rest, char sign) {
  if (!rest.starts_with(sign)) return false;
  rest.remove_prefix(1);
  return true;
}

std::optional<Key> value_of_digits(std::string_view whole, std::string_view fraction,
                                   int exponent) {
  constexpr Key kFull = 100'000'000'000'000'000;  // It has kMaxDigits digits.
  const std::int64_t point = std::ssize(whole) + exponent;
  const std::int64_t digits = std::ssize(whole) + std::ssize(fraction);
  Key value = 0;
  for (std::int64_t i = 0; i < digits || (i < point && value != 0); ++i) {
    int digit = 0;
    if (i < digits) digit = (i < std::ssize(whole) ? whole[i] : fraction[i - whole.size()]) - '0';
    if (i < point ? value >= kFull : digit != 0) return std::nullopt;
    if (i < point) value = 10 * value + digit;
  }
  return value;
}

std::optional<std::string> as_plain_integer(std::string_view label) {
  const std::optional<Key> value = is_plain_integer(label) ? std::nullopt : whole_number(label);
  return value ? std::optional(std::to_string(*value)) : std::nullopt;
}

std::optional<std::string> as_composed(std::string_view label) {
  if (std::ranges::all_of(label, [](unsigned char byte) { return byte < 0x80; }))
    return std::nullopt;
  std::string composed;
  icu::StringByteSink<std::string> sink(&composed);
  UErrorCode status = U_ZERO_ERROR;
  if (const icu::Normalizer2* form = icu::Normalizer2::getNFCInstance(status)) {
    form->normalizeUTF8(0, {label.data(), static_cast<int>(label.size())}, sink, nullptr, status);
  }
  return status > U_ZERO_ERROR || composed == label ? std::nullopt : std::optional(composed);
}

Key hash_usual_spelling(const std::string& label) {
  return static_cast<Key>(
      hash_text(as_plain_integer(label).value_or(as_composed(label).value_or(label))));
}

// Two labels that have one usual spelling, as "'2' and '2.0'".
std::optional<std::string> find_twins(const parallel::Comm& comm, const Labels& labels,
                                      Respell respell) {
  const std::span<const std::string> slice = labels.slice();
  if (comm.all(std::ranges::none_of(
          slice, [&](const std::string& label) { return respell(label).has_value(); })))
    return std::nullopt;
  std::vector<Key> hashes(slice.size());
  std::ranges::transform(slice, hashes.begin(), [&](const std::string& label) {
    return static_cast<Key>(hash_text(respell(label).value_or(label)));
  });
  const std::optional<Key> repeated = least_repeated(comm, hashes);
  if (!repeated) return std::nullopt;
  std::vector<std::string> twins;
  for (std::size_t i = 0; i < slice.size(); ++i) {
    if (hashes[i] == *repeated) twins.push_back(slice[i]);
  }
  twins = parallel::gather_strings(comm, twins);
  return fmt::format("'{:.60}' and '{:.60}'", twins[0], twins[1]);
}

void respell_all(const parallel::Comm& comm, EdgeList& list, Respell respell) {
  Numbering<Key> used;
  list.change_keys([&](Key key) { return used(key); });
  EdgeListBuilder builder;
  for (const std::string& label : list.labels.labels_of_share(used.release()))
    builder.declare_node(builder.token(respell(label).value_or(label)));
  EdgeList merged = std::move(builder).finish(comm);
  list.change_keys([&](Key number) { return merged.declared_nodes[number]; });
  list.labels = std::move(merged.labels);
}

}  // namespace

std::optional<Key> whole_number(std::string_view label) {
  const bool is_negative = take_sign(label, '-');
  const std::string_view whole = take_digits(label);
  if (whole.empty() || (whole.size() > 1 && whole.front() == '0')) return std::nullopt;
  if (is_negative && whole == "0" && label.empty()) return std::nullopt;
  const std::string_view fraction = take_sign(label, '.') ? take_digits(label) : "";
  std::int16_t exponent = 0;
  if (take_sign(label, 'e') || take_sign(label, 'E')) {
    take_sign(label, '+');
    const auto [end, error] = std::from_chars(label.begin(), label.end(), exponent);
    if (error != std::errc{}) return std::nullopt;
    label.remove_prefix(end - label.begin());
  }
  if (!label.empty()) return std::nullopt;

  const std::optional<Key> size = value_of_digits(whole, fraction, exponent);
  return size && is_negative ? -*size : size;
}

void merge_numbers(const parallel::Comm& comm, EdgeList& list) {
  const auto is_whole = [](std::string_view label) {
    return whole_number(label) || is_plain_integer(label) ||
           label.find_first_not_of("0123456789") == std::string_view::npos;
  };
  if (!list.labels.is_text() || !comm.all(std::ranges::all_of(list.labels.slice(), is_whole)))
    return;
  const std::optional<std::string> twins = find_twins(comm, list.labels, as_plain_integer);
  if (!twins) return;
  list.counts.notes.push_back(
      fmt::format("read the labels as integers, since {} are one number", *twins));
  respell_all(comm, list, as_plain_integer);
}

void merge_unicode_forms(const parallel::Comm& comm, EdgeList& list) {
  if (list.labels.is_text() && find_twins(comm, list.labels, as_composed))
    respell_all(comm, list, as_composed);
}

std::optional<std::string> find_equal_numbers(const parallel::Comm& comm, const Labels& labels) {
  return labels.is_text() ? find_twins(comm, labels, as_plain_integer) : std::nullopt;
}

std::vector<std::optional<Key>> KeyFinder::find(std::span<const std::string> wanted) {
  std::vector<std::optional<Key>> keys = labels_.keys_of(wanted);
  std::vector<Key> absent;
  for (std::size_t i = 0; i < keys.size(); ++i) {
    if (!keys[i] && !labels_.is_text()) keys[i] = whole_number(wanted[i]);
    if (!keys[i]) absent.push_back(hash_usual_spelling(wanted[i]));
  }
  if (!labels_.is_text() || comm_.all(absent.empty())) return keys;

  if (!by_spelling_) {
    const std::span<const std::string> slice = labels_.slice();
    const Key first = comm_.sum_before(std::ssize(slice));
    by_spelling_.emplace(comm_, slice.size(), [&](std::size_t i) {
      return Directory<Key>::Entry{hash_usual_spelling(slice[i]), first + static_cast<Key>(i)};
    });
  }
  const std::vector<std::optional<Key>> found = by_spelling_->find(absent);
  for (auto next = found.begin(); std::optional<Key> & key : keys) {
    if (!key) key = *next++;
  }
  return keys;
}

}  // namespace groundwire::graph

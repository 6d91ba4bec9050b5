// One label can be spelt in several ways: 2, 2.0 and 2e+00, or é as one character or as two.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/directory.hpp"
#include "graph/edge_list.hpp"

namespace groundwire::graph {

/// The exact value of 7, 7.0 or 0.7e+01, if that is whole and has at most 18 digits. Nothing for
/// 007 and +7, which are labels of their own.
std::optional<Key> whole_number(std::string_view label);

/// Collective. If all labels are whole numbers and one is spelt in two ways, they become those
/// integers, with a note.
void merge_numbers(const parallel::Comm& comm, EdgeList& list);

/// Collective. If a label is spelt in two Unicode forms, all take the composed form.
void merge_unicode_forms(const parallel::Comm& comm, EdgeList& list);

/// Collective. Two labels that are one number, as "'2' and '2.0'", or nothing.
std::optional<std::string> find_equal_numbers(const parallel::Comm& comm, const Labels& labels);

/// Like Labels::keys_of, but a label that is absent gets the key of the only one that is another
/// spelling of it.
class KeyFinder {
 public:
  KeyFinder(const parallel::Comm& comm, const Labels& labels) : comm_(comm), labels_(labels) {}

  /// Collective, with each rank's own labels.
  std::vector<std::optional<Key>> find(std::span<const std::string> wanted);

 private:
  parallel::Comm comm_;
  const Labels& labels_;
  std::optional<Directory<Key>> by_spelling_;  // Made when a label is first absent.
};

}  // namespace groundwire::graph

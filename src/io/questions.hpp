// Where the input leaves a doubt that changes the graph, we ask. These are the message, and the
// questions that several formats share.
#pragma once

#include <algorithm>
#include <functional>
#include <limits>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "graph/network.hpp"

namespace groundwire::io {

using graph::Question;
using Questions = std::vector<Question>;

/// Throws one Error with all the questions, if there are any.
void ask(const Questions& questions);
/// Collective. If the work finds a fault while questions are open, they are thrown in its place,
/// since it may only come of having read on.
void unless_asking(const Questions& questions, const std::function<void()>& work);
/// Collective. Gives all ranks the questions of the root.
void broadcast_questions(const parallel::Comm& comm, Questions& questions);
/// A question and its options in one line.
std::string as_line(const Question& question);
/// A flag and its value, as they are typed in a shell.
std::string as_option(std::string_view flag, std::string_view value);

/// Numbers on the edges that are not declared to be their weights.
struct NumberColumn {
  void see(double value) {
    least = std::min(least, value);
    most = std::max(most, value);
  }
  [[nodiscard]] bool varies() const { return least < most; }

  std::string shown;     ///< Such as 'length', or column 3.
  std::string option{};  ///< What --weight calls it; empty if it can only be --weighted.
  double least = std::numeric_limits<double>::infinity();
  double most = -std::numeric_limits<double>::infinity();
};

/// Adds the question which of the columns holds the weights, unless there is none.
void ask_of_numbers(const std::string& name, std::span<const NumberColumn> columns,
                    const ReadOptions& options, Questions& questions);
/// `text` is a place, and then what is not UTF-8 there.
Question question_on_encoding(const std::string& text);
Question question_on_directions(std::string text);
/// Collective. Adds the questions on directions and repeats that the network's listing raises.
void ask_of_listing(graph::Direction direction, const ReadOptions& options,
                    graph::Network& network);

}  // namespace groundwire::io

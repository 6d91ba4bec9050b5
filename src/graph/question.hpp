#pragma once

#include <string>
#include <vector>

namespace groundwire::graph {

/// A doubt in the input that would change the graph, and the options that settle it. Reading goes
/// on past it, so that one message can list all that are open before any work starts.
struct Question {
  /// While it is open which `rows` or labels there are, not even the nodes can be counted.
  enum class Topic { rows, weights, other };
  struct Answer {
    std::string options;  ///< As they are typed in a shell.
    std::string meaning;
  };

  Topic topic = Topic::other;
  std::string text{};  ///< The place and the cause.
  std::vector<Answer> answers{};
};

}  // namespace groundwire::graph

#include "io/questions.hpp"

#include <fmt/ranges.h>

#include <array>
#include <cctype>

#include "io/entries.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kMostShownColumns = 8;

// Collective. Such as "3 pairs, such as 'a' to 'b'".
std::string show_pairs(const graph::Listing::Pairs& pairs, const graph::Labels& labels) {
  const auto ends = labels.labels_of(std::array{pairs.example.first, pairs.example.second});
  return fmt::format("{} {} {} to {}", pairs.count, pairs.count == 1 ? "pair," : "pairs, such as",
                     excerpt(ends[0]), excerpt(ends[1]));
}

// Collective. Empty if the listing is that of an undirected graph.
std::string doubt_directions(const graph::Listing& listing, graph::Direction direction,
                             const graph::Labels& labels) {
  if (listing.one_way.count > 0 && direction == graph::Direction::directed)
    return fmt::format("it has arcs without a reverse ({})", show_pairs(listing.one_way, labels));
  if (listing.one_way.count > 0 && listing.mutual.count > 0) {
    return fmt::format("some edges are listed both ways ({}), and others one way ({})",
                       show_pairs(listing.mutual, labels), show_pairs(listing.one_way, labels));
  }
  if (listing.unequal.count == 0) return {};
  return fmt::format("the two directions differ in weight ({})",
                     show_pairs(listing.unequal, labels));
}

}  // namespace

void ask(const Questions& questions) {
  if (questions.empty()) return;
  const bool is_one = questions.size() == 1;
  std::string text =
      fmt::format("the input leaves {} question{} open\n\n", questions.size(), is_one ? "" : "s");
  std::vector<std::string> example;
  for (int number = 0; const Question& question : questions) {
    text += fmt::format("{}. {}\n", ++number, question.text);
    std::size_t width = 0;
    for (const auto& answer : question.answers) width = std::max(width, answer.options.size());
    for (const auto& [options, meaning] : question.answers)
      text += fmt::format("     {:{}}   {}\n", options, width, meaning);
    if (std::ranges::count(example, question.answers.front().options) == 0)
      example.push_back(question.answers.front().options);
  }
  fail(ErrorKind::input_output, "{}\nAdd one answer{}, such as: {}", text, is_one ? "" : " to each",
       fmt::join(example, " "));
}

void unless_asking(const Questions& questions, const std::function<void()>& work) try {
  work();
} catch (const Error& error) {
  if (error.kind() != ErrorKind::internal) ask(questions);
  throw;
}

void broadcast_questions(const parallel::Comm& comm, Questions& questions) {
  questions.resize(comm.broadcast(questions.size()));
  for (Question& question : questions) {
    question.topic = comm.broadcast(question.topic);
    comm.broadcast_range(question.text);
    question.answers.resize(comm.broadcast(question.answers.size()));
    for (auto& [options, meaning] : question.answers) {
      comm.broadcast_range(options);
      comm.broadcast_range(meaning);
    }
  }
}

std::string as_line(const Question& question) {
  std::vector<std::string> options(question.answers.size());
  std::ranges::transform(question.answers, options.begin(), &Question::Answer::options);
  return fmt::format("{}; say {}", question.text, fmt::join(options, ", or "));
}

std::string as_option(std::string_view flag, std::string_view value) {
  const auto is_safe = [](unsigned char byte) {
    return std::isalnum(byte) != 0 || byte == '_' || byte == ',' || byte == '.' || byte == '-';
  };
  if (std::ranges::all_of(value, is_safe)) return fmt::format("{} {}", flag, value);
  std::string quoted;
  for (const char byte : value) quoted += byte == '\'' ? "'\\''" : std::string(1, byte);
  return fmt::format("{} '{}'", flag, quoted);
}

void ask_of_numbers(const std::string& name, std::span<const NumberColumn> columns,
                    const ReadOptions& options, Questions& questions) {
  if (columns.empty()) return;
  Question question{Question::Topic::weights};
  if (!asks_for_weights(options))
    question.answers.push_back({"--unweighted", "each edge has the weight 1"});
  std::vector<std::string> ranges;
  const auto option_of = [](const NumberColumn& column) {
    return column.option.empty() ? "--weighted" : as_option("--weight", column.option);
  };
  for (const NumberColumn& column : columns.first(std::min(columns.size(), kMostShownColumns))) {
    ranges.push_back(fmt::format("{} from {:g} to {:g}", column.shown, column.least, column.most));
    question.answers.push_back(
        {option_of(column), fmt::format("{} holds {}", column.shown,
                                        options.invert_weights ? "lengths" : "strengths")});
  }
  if (columns.size() > ranges.size())
    ranges.push_back(fmt::format("and {} more", columns.size() - ranges.size()));
  if (!options.invert_weights) {
    question.answers.push_back({option_of(columns[0]) + " --invert-weights",
                                fmt::format("it holds lengths or reactances{}",
                                            columns.size() > 1 ? " (any column)" : "")});
  }
  question.text = fmt::format("{}: the edges have numbers, but none is called weight: {}", name,
                              fmt::join(ranges, ", "));
  questions.push_back(std::move(question));
}

Question question_on_encoding(const std::string& text) {
  return {Question::Topic::rows,
          text + " is not UTF-8",
          {{"--encoding windows-1252", "as Excel saves it in Western Europe and the Americas"},
           {"--encoding NAME", "another, such as windows-1250, windows-1251, shift_jis or gbk"}}};
}

Question question_on_directions(std::string text) {
  return {Question::Topic::other,
          std::move(text),
          {{"--undirected", "each is an edge, and the heavier direction counts"},
           {"--directed", "they are arcs, and the target listens to the source"},
           {"--directed --reverse", "they are arcs, and the source listens to the target"},
           {"--repeats add", "each is an edge of its own, and they add up"}}};
}

void ask_of_listing(graph::Direction direction, const ReadOptions& options,
                    graph::Network& network) {
  const graph::Listing& listing = network.listing;
  graph::Origin& origin = network.origin;
  const bool is_undirected = direction == graph::Direction::undirected;
  const bool is_settled = is_undirected || options.directed || options.undirected ||
                          repeats_of(options) == Repeats::add;
  const std::string doubt = is_settled ? "" : doubt_directions(listing, direction, network.labels);
  if (!doubt.empty())
    origin.questions.push_back(question_on_directions(origin.name + ": " + doubt));
  // Any answer on the weights settles the repeats too.
  if (!origin.may_ask_of_repeats ||
      std::ranges::count(origin.questions, Question::Topic::weights, &Question::topic) > 0)
    return;
  const bool are_opposites_repeats = is_undirected && listing.one_way.count > 0;
  const auto& repeats =
      listing.repeated.count == 0 && are_opposites_repeats ? listing.mutual : listing.repeated;
  if (repeats.count == 0) return;
  origin.questions.push_back({Question::Topic::other,
                              fmt::format("{}: edges are listed more than once ({})", origin.name,
                                          show_pairs(repeats, network.labels)),
                              {{"--repeats merge", "each counts once"},
                               {"--repeats add", "each is an edge of its own, and they add up"}}});
}

}  // namespace groundwire::io

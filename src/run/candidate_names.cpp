#include "run/candidate_names.hpp"

#include <algorithm>
#include <map>

#include "parallel/exchange.hpp"

namespace groundwire::detail {

// A node has one weight, which its row need not state.
void CandidateNames::add(const graph::PricedEdge& row, std::int64_t line, std::string name) {
  const double weight = row.source.key == row.target.key ? 0 : row.weight;
  rows_.push_back(
      {{row.source.key, row.target.key, weight, row.cost, row.group}, line, std::move(name)});
}

std::vector<std::string> CandidateNames::of(const parallel::Comm& comm,
                                            std::span<const moves::Move> moves,
                                            std::span<const std::array<graph::Key, 2>> ends) const {
  std::vector<std::string> names(moves.size());
  if (comm.all(rows_.empty())) return names;
  std::map<Terms, std::vector<std::size_t>> alike_moves;
  for (std::size_t place = 0; place < moves.size(); ++place) {
    const moves::Move& move = moves[place];
    const auto [source, target] = ends[place];
    const bool is_line = move.is_link() || move.source;
    alike_moves[{is_line ? source : target, target, is_line ? move.weight : 0, move.cost,
                 move.group}]
        .push_back(place);
  }

  struct Match {
    std::size_t first_move;
    std::int64_t line;
  };
  std::vector<Match> matches;
  std::vector<std::string> texts;
  for (const Row& row : rows_) {
    const auto found = alike_moves.find(row.terms);
    if (found == alike_moves.end()) continue;
    matches.push_back({found->second.front(), row.line});
    texts.push_back(row.name);
  }
  matches = comm.gather_everywhere(matches);
  texts = parallel::gather_strings(comm, texts);
  std::vector<std::map<std::int64_t, std::string>> by_line(moves.size());
  for (std::size_t i = 0; i < matches.size(); ++i)
    by_line[matches[i].first_move][matches[i].line] = std::move(texts[i]);

  for (const auto& [terms, places] : alike_moves) {
    std::map<std::int64_t, std::string>& left = by_line[places.front()];
    for (const std::size_t place : places) {
      if (left.empty()) break;
      names[place] = left.begin()->second;
      // One row of a node can be taken several times.
      if (left.size() > 1) left.erase(left.begin());
    }
  }
  return names;
}

}  // namespace groundwire::detail

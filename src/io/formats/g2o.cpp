// A line is a tag and numbers. A pose is its id and its state. An edge is two ids, a measurement,
// and the upper triangle of its information matrix, row by row. The weight of an edge is the
// precision of its rotation, as in SE-Sync (Rosen et al., 2019) and MAC (Doherty et al., 2022).
#include "io/formats/g2o.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>

#include "io/formats/formats.hpp"
#include "io/stream/output_file.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

struct PoseTag {
  std::string_view name;
  std::size_t ids;
  std::size_t numbers;
};

constexpr std::array<PoseTag, 4> kPoseTags = {{
    {"vertex_se2", 1, 3},
    {"vertex_se3:quat", 1, 7},
    {"edge_se2", 2, 3 + 6},
    {"edge_se3:quat", 2, 7 + 21},
}};

// Such a line joins no two nodes: it is a landmark, a sensor's parameters or data, or a prior.
bool is_beside_the_graph(std::string_view tag) {
  return tag == "fix" || tag.starts_with("vertex_") || tag.starts_with("params_") ||
         tag.starts_with("robotlaser") ||
         (tag.starts_with("edge_") && tag.find("prior") != std::string_view::npos);
}

// GTSAM's keys take all 64 bits.
std::uint64_t parse_pose_id(std::string_view field) {
  std::uint64_t id = 0;
  const auto [rest, error] = std::from_chars(field.data(), field.data() + field.size(), id);
  if (error == std::errc{} && rest == field.data() + field.size()) return id;
  throw LineFault("expected the number of a pose, but found {}", excerpt(field));
}

// 3/(2 tr Ω⁻¹) for the upper triangle of a 3 by 3 matrix.
double rotational_precision(std::span<const double> upper) {
  const double size = std::max({std::abs(upper[0]), std::abs(upper[3]), std::abs(upper[5])});
  if (size == 0) return 0;
  const double xx = upper[0] / size;
  const double xy = upper[1] / size;
  const double xz = upper[2] / size;
  const double yy = upper[3] / size;
  const double yz = upper[4] / size;
  const double zz = upper[5] / size;
  const double determinant =
      xx * (yy * zz - yz * yz) - xy * (xy * zz - yz * xz) + xz * (xy * yz - yy * xz);
  const double minors = (xx * yy - xy * xy) + (xx * zz - xz * xz) + (yy * zz - yz * yz);
  if (const bool is_semidefinite = determinant >= 0 && minors >= 0 && xx + yy + zz > 0;
      !is_semidefinite) {
    throw LineFault(
        "the rotation's block of the information matrix is not positive definite; mend it, or say "
        "--unweighted");
  }
  return determinant == 0 ? 0 : 1.5 * size * determinant / minors;
}

class PoseParser {
 public:
  PoseParser(const TextFile& file, const ReadOptions& options, Entries& entries, PoseGraph& poses)
      : file_(file), options_(options), entries_(entries), poses_(poses) {}

  void parse(std::string_view line) {
    if (options_.loop_closures) keep(line);
    if (!has_content(line)) return;
    std::string_view rest = line.substr(0, line.find('#'));
    const std::string_view word = take_word(rest);
    const std::string name = to_lower(word);
    const auto* const tag = std::ranges::find(kPoseTags, name, &PoseTag::name);
    if (tag == kPoseTags.end()) {
      if (is_beside_the_graph(name)) return;
      throw LineFault(
          "{} is not read; of g2o's edges only EDGE_SE2 and EDGE_SE3:QUAT have a weight, so remove "
          "or convert such lines",
          excerpt(word));
    }
    if (const std::size_t found = count_words(rest); found != tag->ids + tag->numbers) {
      throw LineFault("{} takes {} numbers, but this line has {}{}", word, tag->ids + tag->numbers,
                      found, found < tag->ids + tag->numbers ? "; is the file cut short?" : "");
    }
    const std::uint64_t first = parse_pose_id(take_word(rest));
    const std::uint64_t second = tag->ids == 2 ? parse_pose_id(take_word(rest)) : first;
    numbers_.clear();
    while (numbers_.size() < tag->numbers) {
      const std::string_view field = take_word(rest);
      const std::optional<double> number = to_weight(field);
      if (!number || !std::isfinite(*number))
        throw LineFault("expected a finite number, but found {}", excerpt(field));
      numbers_.push_back(*number);
    }
    tag->ids == 2 ? add_edge(first, second) : add_pose(std::to_string(first));
  }

  // Collective. Until now a row knew only its place in its piece.
  void number_lines() {
    const std::vector<std::int64_t> before = file_.lines_before_pieces();
    const auto number = [&](ListShare& list, const std::vector<std::int64_t>& pieces) {
      list.file = file_.name();
      for (std::size_t row = 0; row < pieces.size(); ++row)
        list.rows[row].line += before[pieces[row]];
    };
    number(poses_.positions, pieces_of_positions_);
    number(poses_.closures, pieces_of_closures_);
    for (const Place& place : weightless_)
      poses_.weightless_closures.push_back(before[place.piece] + place.item);
    for (PoseGraph::Piece& piece : poses_.pieces) piece.lines_before = before[piece.order];
  }

 private:
  void keep(std::string_view line) {
    if (poses_.pieces.empty() || poses_.pieces.back().order != file_.here().piece)
      poses_.pieces.push_back({file_.here().piece});
    poses_.pieces.back().text.append(line) += '\n';
  }

  void add_pose(const std::string& label) {
    entries_.declare_node(entries_.token(label));
    poses_.positions.rows.push_back({file_.here().item, numbers_[0], numbers_[1]});
    poses_.positions.add_label(label);
    pieces_of_positions_.push_back(file_.here().piece);
  }

  [[nodiscard]] double edge_weight() const {
    constexpr std::size_t kPlanarNumbers = 9;
    if (options_.unweighted) return 1;
    return numbers_.size() == kPlanarNumbers ? numbers_.back()
                                             : rotational_precision(std::span(numbers_).last(6));
  }

  void add_edge(std::uint64_t first, std::uint64_t second) {
    const std::array labels = {std::to_string(first), std::to_string(second)};
    const std::array ends = {entries_.token(labels[0]), entries_.token(labels[1])};
    const double weight = edge_weight();
    if (!options_.loop_closures || std::max(first, second) - std::min(first, second) <= 1)
      return entries_.add(ends[0], ends[1], weight);
    for (const graph::Key end : ends) entries_.declare_node(end);
    if (weight == 0) {
      ++entries_.counts.zero_entries;
      return weightless_.push_back(file_.here());
    }
    poses_.closures.rows.push_back(
        {file_.here().item, to_strength(options_.absolute_weights ? std::abs(weight) : weight,
                                        options_.invert_weights)});
    for (const std::string& label : labels) poses_.closures.add_label(label);
    pieces_of_closures_.push_back(file_.here().piece);
  }

  const TextFile& file_;
  const ReadOptions& options_;
  Entries& entries_;
  PoseGraph& poses_;
  std::vector<double> numbers_;  // Of the present line, after its ids.
  std::vector<std::int64_t> pieces_of_positions_;
  std::vector<std::int64_t> pieces_of_closures_;
  std::vector<Place> weightless_;
};

// Collective. The lines of this rank's loop closures that are not chosen, in order.
std::vector<std::int64_t> lines_to_drop(const parallel::Comm& comm, const PoseGraph& poses,
                                        std::span<const AddedEdge> chosen) {
  struct Match {
    std::int64_t line;
    std::size_t kind;
  };
  const auto identity = [](const std::string& one, const std::string& other, double weight) {
    return std::tuple(std::min(one, other), std::max(one, other), weight);
  };
  std::map<std::tuple<std::string, std::string, double>, std::size_t> kinds;
  std::vector<std::int64_t> wanted(chosen.size());
  for (const AddedEdge& edge : chosen)
    ++wanted[kinds.emplace(identity(edge.source, edge.target, edge.weight), kinds.size())
                 .first->second];

  const std::vector<ListShare::Row>& rows = poses.closures.rows;
  const std::vector<std::string> labels = poses.closures.labels(0, rows.size());
  std::vector<std::int64_t> dropped = poses.weightless_closures;
  std::vector<Match> matches;
  for (std::size_t row = 0; row < rows.size(); ++row) {
    const auto kind = kinds.find(identity(labels[2 * row], labels[2 * row + 1], rows[row].weight));
    kind == kinds.end() ? dropped.push_back(rows[row].line)
                        : matches.push_back({rows[row].line, kind->second});
  }
  matches = comm.gather_everywhere(matches);
  std::ranges::sort(matches, {}, &Match::line);
  for (const Match& match : matches) {
    if (--wanted[match.kind] < 0) dropped.push_back(match.line);
  }
  if (std::ranges::any_of(wanted, [](std::int64_t count) { return count > 0; })) {
    fail(ErrorKind::usage,
         "the result has edges that are no loop closures of {}; give the network that was solved",
         poses.closures.file);
  }
  std::ranges::sort(dropped);
  return dropped;
}

}  // namespace

bool is_g2o(const Clues& clues) {
  LineCursor cursor(clues.start);
  while (cursor.advance_to_content()) {
    std::string_view rest = cursor.line();
    const std::string tag = to_lower(take_word(rest));
    for (const std::string_view start : {"vertex_se", "edge_se", "vertex_xy", "vertex_trackxyz"}) {
      if (tag.starts_with(start)) return count_words(rest) >= 3;
    }
    if (tag != "fix" && !tag.starts_with("params_")) break;
  }
  return false;
}

graph::EdgeList read_g2o(InputFile& input, const ReadOptions& options, PoseGraph& poses) {
  TextFile file(input);
  Entries entries(file, options);
  entries.direction = graph::Direction::undirected;
  entries.is_multigraph = true;
  PoseParser parser(file, options, entries, poses);
  file.parse_lines(0, [&](std::string_view line) { parser.parse(line); });
  parser.number_lines();
  note_unended_line(file, entries);
  if (options.loop_closures) {
    entries.counts.notes.push_back(fmt::format("set the loop closures ({}) aside as candidates",
                                               file.comm().sum(std::ssize(poses.closures.rows))));
  }
  return std::move(entries).finish(file.comm());
}

graph::EdgeList read_g2o_edges(InputFile& input, const ReadOptions& options) {
  PoseGraph poses;
  return read_g2o(input, options, poses);
}

void write_g2o(const parallel::Comm& comm, const std::string& path, const PoseGraph& poses,
               std::span<const AddedEdge> chosen) {
  const std::vector<std::int64_t> dropped = lines_to_drop(comm, poses, chosen);
  const std::int64_t last = comm.max(poses.pieces.empty() ? 0 : poses.pieces.back().order);
  write_collectively(comm, path, [&](const Append& append) {
    auto piece = poses.pieces.begin();
    for (std::int64_t order = 0; order <= last; ++order) {
      std::string kept;
      if (piece != poses.pieces.end() && piece->order == order) {
        for (LineCursor cursor(piece->text); cursor.advance();) {
          if (!std::ranges::binary_search(dropped, piece->lines_before + cursor.number()))
            kept.append(cursor.line()) += '\n';
        }
        ++piece;
      }
      append(kept);
    }
  });
}

}  // namespace groundwire::io

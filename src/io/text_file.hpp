#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/piece_reader.hpp"
#include "io/source.hpp"

namespace groundwire::io {

/// A large text file whose lines are shared out among the ranks. Each rank reads its own byte
/// range of a plain file. The root streams a compressed file or a pipe to the ranks in pieces.
class TextFile final : public Source {
 public:
  using LineParser = std::function<void(std::string_view line)>;

  /// Collective.
  TextFile(const parallel::Comm& comm, std::string path);

  [[nodiscard]] const std::string& path() const { return path_; }
  /// The same on all ranks: any leading comments and some hundred whole lines after them.
  [[nodiscard]] std::string_view head() const {
    return std::string_view(head_).substr(mark_bytes_);
  }
  /// About how many lines this rank will parse, or 0 if that is unknown.
  [[nodiscard]] std::size_t expected_lines() const;

  /// Collective, and possible once. Each line from the offset `start` in head() on goes to the
  /// parser on one rank. The first LineFault in the file becomes an Error on all ranks.
  void parse_lines(std::size_t start, const LineParser& parse);

  [[nodiscard]] Place here() const override { return pieces_.back(); }
  [[nodiscard]] std::string describe(Place place) const override;

 private:
  class Tally;

  void read_head();
  void parse_range(std::int64_t start, Tally& tally) const;
  void deal_pieces(std::string_view first, Tally& tally);
  void receive_pieces(Tally& tally) const;

  parallel::Comm comm_;
  std::string path_;
  std::string head_;
  std::size_t mark_bytes_ = 0;
  std::int64_t plain_size_ = -1;
  std::vector<Place> pieces_;  // The last line of each that this rank has parsed.
  std::int64_t lines_before_ = 0;
  std::optional<PieceReader> stream_;  // On the root.
};

/// Collective. The whole of a small text file, on every rank.
std::string read_small_text(const parallel::Comm& comm, const std::string& path);

}  // namespace groundwire::io

#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>
#include "io/stream/byte_stream.hpp"
#include "io/stream/input_file.hpp"
#include "io/text/lines.hpp"
#include "io/text/source.hpp"

namespace groundwire::io {

/// Cuts a stream of text into pieces of whole lines.
class PieceReader {
 public:
  explicit PieceReader(std::unique_ptr<ByteStream> stream) : stream_(std::move(stream)) {}

  /// The next piece, of about that size; empty at the end. It is valid until the next call. The
  /// reader ends early after the start of a line that is too long, which is then too long itself.
  std::string_view next(std::size_t bytes, RowSyntax syntax = {});

  /// Makes the next piece start with this text.
  void put_back(std::string_view text);

 private:
  std::unique_ptr<ByteStream> stream_;
  std::string buffer_;
  std::size_t handed_out_ = 0;
};

/// What the lines before a line amount to, in formats where a line's meaning depends on them.
struct Context {
  std::int64_t section = 0;  ///< A line that starts a section sets this, and `items` to 0.
  std::int64_t items = 0;
};

/// A large text file whose lines are shared out among the ranks. Each rank reads its own byte
/// range of a plain file. The root streams any other to the ranks in pieces.
class TextFile final : public Source {
 public:
  using LineParser = std::function<void(std::string_view line)>;
  /// Adds a line to a context, in a way that does not depend on what the context holds.
  using LineScanner = std::function<void(std::string_view line, Context& context)>;

  /// Collective. Takes the input's stream. A comment starts with one of the marks.
  explicit TextFile(InputFile& input, std::string_view comment_marks = "#%");

  [[nodiscard]] const parallel::Comm& comm() const { return input_.comm; }
  [[nodiscard]] const std::string& name() const override { return input_.shown; }
  /// The same on all ranks: some hundred whole lines after any leading comments. Those are there
  /// too, but beyond their first mebibyte as empty lines.
  [[nodiscard]] std::string_view head() const;
  /// About how many lines this rank will parse, or 0 if that is unknown.
  [[nodiscard]] std::size_t expected_lines() const;

  // One of these three can be called, once. They are collective. Each line from the offset `start`
  // in head() on goes to the parser on one rank, and the first LineFault becomes an Error on all.
  void parse_lines(std::size_t start, const LineParser& parse);
  /// The parser may ask for context(). Returns the context at the end of the file.
  Context parse_in_context(std::size_t start, const LineScanner& scan, const LineParser& parse);
  /// Lines go on while a quoted field is open. A rank cannot tell from its own range that it starts
  /// inside one, so a file that has any is read again through the root, after a call of `forget`.
  void parse_rows(std::size_t start, RowSyntax syntax, const LineParser& parse,
                  const std::function<void()>& forget);

  [[nodiscard]] const Context& context() const { return context_; }
  /// Collective, after parsing. Whether the last line lacks its line end.
  [[nodiscard]] bool ends_inside_a_line() const { return comm().any(has_unended_line_); }

  /// Collective, after parsing. For each piece, how many lines stand before it.
  [[nodiscard]] std::vector<std::int64_t> lines_before_pieces() const;

  [[nodiscard]] Place here() const override { return pieces_.back(); }
  [[nodiscard]] std::string describe(Place place) const override;

 private:
  struct Pass {
    std::size_t start;
    const LineParser& parse;
    const LineScanner* scan = nullptr;
    RowSyntax syntax{};
    bool by_ranges = false;
    bool saw_open_quote = false;
    std::optional<Remark> fault{};
    Context end{};
  };

  void read_head(std::string_view comment_marks);
  void run(Pass& pass);
  void parse_piece(std::int64_t order, std::string_view piece, Pass& pass);
  void for_each_piece_of_range(const Pass& pass,
                               const std::function<void(std::string_view)>& visit) const;
  void find_context_of_range(Pass& pass);
  void deal_pieces(Pass& pass);
  void receive_pieces(Pass& pass);

  InputFile& input_;
  std::string head_;
  std::size_t gap_start_ = 0;  // Where the head lacks bytes of the file, and how many.
  std::size_t gap_bytes_ = 0;
  std::optional<PieceReader> stream_;  // On the root.
  std::vector<Place> pieces_;          // The last line of each that this rank has parsed.
  std::int64_t lines_before_ = 0;
  Context context_;
  bool has_unended_line_ = false;
};

}  // namespace groundwire::io

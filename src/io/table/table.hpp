// The one reader of tables: of edges, candidates, nodes and coordinates, from a file or a frame.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "groundwire/detail/frame.hpp"
#include "io/table/fields.hpp"
#include "io/table/layout.hpp"
#include "io/text/numbers.hpp"
#include "io/text/text_file.hpp"

namespace groundwire::io {

inline std::string_view comment_marks(const ReadOptions& options) {
  return options.comments.value_or(true) ? "#%" : "";
}

/// What a cell such as TRUE, no or 1 says, if it is of that kind.
std::optional<bool> to_flag(std::string_view cell);

/// The number in a cell, also before a unit, as in "2 km" or "9M". Such a cell is never used, but
/// its column must not be passed over.
std::optional<double> to_amount(std::string_view cell);

struct TableRow {
  /// Empty beyond the last field.
  [[nodiscard]] std::string_view operator[](Column column) const {
    return column && *column < fields.size() ? fields[*column] : std::string_view();
  }

  Fields fields;
  bool is_on = true;  ///< By a column such as in_service.
};

/// All but `read` is the same on all ranks.
class Table : public TableLayout {
 public:
  using Visit = std::function<void(const TableRow&)>;

  /// The file must outlive this.
  Table(TextFile& file, const TableKind& kind, const ReadOptions& options);
  /// Collective, and likewise. With `is_whole` each rank has all rows, and otherwise its own.
  Table(const parallel::Comm& ranks, const detail::Frame& frame, bool is_whole);

  [[nodiscard]] const Source& source() const;
  [[nodiscard]] const std::string& name() const { return source().name(); }
  [[nodiscard]] bool is_file() const { return file_ != nullptr; }
  [[nodiscard]] std::size_t columns() const { return std::max(names.size(), shape.most_fields); }
  /// Whether the first rows have nothing in it.
  [[nodiscard]] bool is_unfilled(std::size_t column) const {
    return std::ranges::all_of(body, [&](const SampleRow& row) { return row[column].empty(); });
  }
  /// What a message calls a column, and what an option does.
  [[nodiscard]] NumberColumn describe(std::size_t column) const;
  /// The column of a name, or of a number from 1, that an option gives.
  [[nodiscard]] Column find(const std::string& wanted) const;
  /// Throws a message that lists the columns, and ends with the advice.
  [[noreturn]] void refuse(std::string_view cause, std::string_view advice,
                           ErrorKind kind = ErrorKind::input_output) const;
  /// Returns a column that was found by its name, and throws if another has that name too.
  [[nodiscard]] Column only(Column column) const;
  /// Says which columns hold labels: no row may lack them, and they show nothing of the numbers.
  void set_labels(std::vector<std::size_t> columns);
  /// The columns that hold neither labels, nor the rows' numbers, nor whether a row is on.
  [[nodiscard]] std::vector<std::size_t> other_columns() const;

  /// Collective, once. Each row is visited on one rank, which may throw a LineFault. The rows may
  /// be gone through again, after a call of `forget`. A line that `take_at_once` takes is not
  /// split.
  template <class TakeAtOnce>
  void read(const Visit& visit, const std::function<void()>& forget,
            const TakeAtOnce& take_at_once) {
    read_lines(visit, forget, [&](std::string_view line) {
      if (!take_at_once(line)) take_line(line, visit);
    });
  }
  /// Collective, after reading. What to add to a place's item for its line, by its piece.
  [[nodiscard]] std::vector<std::int64_t> lines_before_pieces() const;

  parallel::Comm comm;
  Shape shape;  ///< Of the body.
  NumberStyle style;
  Column status_column;
  bool is_multigraph = false;      ///< Whether the edges have keys, as NetworkX's have there.
  std::int64_t skipped_lines = 0;  ///< Over all ranks, after reading.

 private:
  void look_at_body();
  Fields split(std::string_view line);
  void read_lines(const Visit& visit, const std::function<void()>& forget,
                  const TextFile::LineParser& parse);
  void read_frame(const Visit& visit);
  void take_line(std::string_view line, const Visit& visit);
  void take_fields(Fields fields, const Visit& visit);
  [[nodiscard]] bool is_like_a_row(std::string_view comment) const;
  void ask_of_lines();

  // What a rank has found so far.
  struct Findings {
    std::int64_t repeated_headers = 0;
    std::int64_t rows_off = 0;
    std::optional<Remark> comment{};
    std::optional<Remark> not_utf8{};
  };

  TextFile* file_ = nullptr;
  const detail::Frame* frame_ = nullptr;
  std::optional<CallersItems> frame_rows_;
  bool is_whole_frame_ = false;
  bool doubts_comments_ = false;
  bool seeks_weights_ = false;
  std::vector<std::size_t> labels_;
  FieldSplitter splitter_{syntax.separator};
  std::vector<std::string_view> cells_;
  Findings found_;
};

}  // namespace groundwire::io

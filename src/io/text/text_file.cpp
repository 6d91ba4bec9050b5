#include "io/text/text_file.hpp"
#include <algorithm>
#include "io/limits.hpp"
#include "io/text/encoding.hpp"
#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

std::size_t length_of_whole_lines(std::string_view text, RowSyntax syntax) {
  // A CR at the very end may be the first half of a CRLF.
  if (text.ends_with('\r')) text.remove_suffix(1);
  text = text.substr(0, text.find_last_of("\r\n") + 1);
  if (syntax.is_by_blanks() || text.find('"') == std::string_view::npos) return text.size();
  LineCursor cursor(text, syntax);
  while (cursor.advance() && !cursor.is_open()) {
  }
  return cursor.start();
}

constexpr std::size_t kHeadPieceBytes = std::size_t{16} << 10U;
constexpr std::int64_t kHeadLines = 200;
constexpr std::size_t kPieceBytes = std::size_t{256} << 10U;
constexpr int kPieceTag = 1;

// The first line that starts at or after a position, which is not the first of the file.
std::int64_t line_start_from(const std::string& path, std::int64_t position, std::int64_t size) {
  auto file = std::make_unique<RawFile>(path);
  file->select(position - 1, size);
  PieceReader reader(std::move(file));
  LineCursor cursor(reader.next(kHeadPieceBytes));
  cursor.advance();
  return position - 1 + static_cast<std::int64_t>(cursor.next());
}

std::string too_long() {
  return fmt::format("the line is longer than {} MiB; is this a network file?",
                     kLongestLineBytes / kMiB);
}

void scan_piece(std::string_view piece, const TextFile::LineScanner& scan, Context& context) {
  for (LineCursor cursor(piece); cursor.advance();) scan(cursor.line(), context);
}

}  // namespace

std::string_view PieceReader::next(std::size_t bytes, RowSyntax syntax) {
  buffer_.erase(0, handed_out_);
  handed_out_ = 0;
  for (; stream_ && handed_out_ == 0; bytes = std::min(2 * bytes, kLongestLineBytes / 4)) {
    const std::size_t carried = buffer_.size();
    buffer_.resize(carried + bytes);
    const std::size_t count = stream_->read(std::span(buffer_).subspan(carried));
    buffer_.resize(carried + count);
    handed_out_ = length_of_whole_lines(buffer_, syntax);
    if (count < bytes || (handed_out_ == 0 && buffer_.size() > kLongestLineBytes + 1)) {
      stream_.reset();
    }
  }
  if (!stream_) handed_out_ = buffer_.size();
  return std::string_view(buffer_).substr(0, handed_out_);
}

void PieceReader::put_back(std::string_view text) {
  buffer_.replace(0, handed_out_, text);
  handed_out_ = 0;
}

TextFile::TextFile(InputFile& input, std::string_view comment_marks) : input_(input) {
  check_is_text(name(), input.start);
  parallel::on_root(comm(), [&] { read_head(comment_marks); });
  comm().broadcast_range(head_);
  gap_start_ = comm().broadcast(gap_start_);
  gap_bytes_ = comm().broadcast(gap_bytes_);
}

void TextFile::read_head(std::string_view comment_marks) {
  stream_.emplace(std::move(input_.stream));
  for (std::int64_t lines = 0;
       lines < kHeadLines && (lines == 0 || head_.size() < kMostHeadBytes);) {
    const std::string_view piece = stream_->next(kHeadPieceBytes);
    if (piece.empty()) break;
    for (LineCursor cursor(piece); cursor.advance();) {
      if (cursor.line().size() > kLongestLineBytes) {
        fail_at_line(name(), count_lines(head_) + cursor.number(), too_long());
      }
      const std::string_view line = trim(without_byte_order_mark(cursor.line()));
      if (!line.empty() && line.find_first_of(comment_marks) != 0) ++lines;
    }
    if (lines > 0 || head_.size() < kMiB) {
      head_ += piece;
      continue;
    }
    if (head_.size() > 2 * kMostHeadBytes) {
      fail_at_line(name(), count_lines(head_),
                   "all lines up to here are comments or empty; remove them");
    }
    if (gap_start_ == 0) gap_start_ = head_.size();
    const auto dropped = static_cast<std::size_t>(count_lines(piece));
    head_.append(dropped, piece.ends_with('\r') ? '\r' : '\n');
    gap_bytes_ += piece.size() - dropped;
  }
}

std::string_view TextFile::head() const { return without_byte_order_mark(head_); }

std::size_t TextFile::expected_lines() const {
  if (input_.plain_size <= 0 || head_.empty() || gap_bytes_ > 0) return 0;
  constexpr std::int64_t kShortestEntryBytes = 4;
  return input_.plain_size / comm().size() /
         std::max(std::ssize(head_) / count_lines(head_), kShortestEntryBytes);
}

std::vector<std::int64_t> TextFile::lines_before_pieces() const {
  std::vector<std::int64_t> lines(comm().max(pieces_.empty() ? 0 : here().piece) + 1);
  for (const Place& last : pieces_) lines[last.piece] = last.item;
  comm().sum_each(lines);
  std::exclusive_scan(lines.begin(), lines.end(), lines.begin(), lines_before_);
  return lines;
}

std::string TextFile::describe(Place place) const {
  return fmt::format("{}, line {}", name(), lines_before_pieces()[place.piece] + place.item);
}

void TextFile::parse_lines(std::size_t start, const LineParser& parse) {
  Pass pass{.start = start, .parse = parse, .by_ranges = input_.is_plain()};
  run(pass);
  fail_at_first(comm(), pass.fault);
}

Context TextFile::parse_in_context(std::size_t start, const LineScanner& scan,
                                   const LineParser& parse) {
  Pass pass{.start = start, .parse = parse, .scan = &scan, .by_ranges = input_.is_plain()};
  if (pass.by_ranges) find_context_of_range(pass);
  run(pass);
  fail_at_first(comm(), pass.fault);
  return pass.by_ranges ? comm().broadcast(context_, comm().size() - 1)
                        : comm().broadcast(pass.end);
}

void TextFile::parse_rows(std::size_t start, RowSyntax syntax, const LineParser& parse,
                          const std::function<void()>& forget) {
  Pass pass{.start = start, .parse = parse, .syntax = syntax, .by_ranges = input_.is_plain()};
  run(pass);
  if (comm().any(pass.saw_open_quote)) {
    forget();
    pass.by_ranges = pass.saw_open_quote = false;
    pass.fault.reset();
    run(pass);
  }
  fail_at_first(comm(), pass.fault);
}

void TextFile::run(Pass& pass) {
  pieces_.clear();
  lines_before_ = count_lines(head().substr(0, pass.start));
  parallel::fail_together(comm(), [&] {
    if (!pass.by_ranges) return comm().is_root() ? deal_pieces(pass) : receive_pieces(pass);
    for_each_piece_of_range(
        pass, [&](std::string_view piece) { parse_piece(comm().rank(), piece, pass); });
  });
}

// `order` says where the piece stands among all ranks' pieces. It never falls.
void TextFile::parse_piece(std::int64_t order, std::string_view piece, Pass& pass) {
  if (pass.fault || pass.saw_open_quote) return;
  if (pieces_.empty() || here().piece != order) pieces_.push_back({order, 0});
  const std::int64_t lines_so_far = here().item;
  const auto holds = [](std::string_view text, char byte) {
    return text.find(byte) != std::string_view::npos;
  };
  const bool is_suspect = holds(piece, '\0') || piece.size() > kLongestLineBytes;
  const bool has_quotes = !pass.syntax.is_by_blanks() && holds(piece, '"');
  LineCursor cursor(piece, has_quotes ? pass.syntax : RowSyntax());
  try {
    while (cursor.advance()) {
      pieces_.back().item = lines_so_far + cursor.number();
      if (has_quotes && pass.by_ranges &&
          (cursor.is_open() || cursor.last_number() != cursor.number())) {
        pass.saw_open_quote = true;
        return;
      }
      if (is_suspect && holds(cursor.line(), '\0')) {
        throw LineFault("binary data in a text file; copy or download the file again");
      }
      if (is_suspect && cursor.line().size() > kLongestLineBytes) throw LineFault("{}", too_long());
      pass.parse(cursor.line());
      if (pass.scan != nullptr) (*pass.scan)(cursor.line(), context_);
    }
  } catch (const LineFault& cause) {
    remark(pass.fault, cause.what());
  }
  pieces_.back().item = lines_so_far + cursor.last_number();
  has_unended_line_ =
      !is_line_end(piece.back()) && has_content(piece.substr(piece.find_last_of("\r\n") + 1));
}

void TextFile::for_each_piece_of_range(const Pass& pass,
                                       const std::function<void(std::string_view)>& visit) const {
  const std::int64_t size = input_.plain_size;
  const std::size_t in_head = head_.size() - head().size() + pass.start;
  const auto start = static_cast<std::int64_t>(in_head + (in_head > gap_start_ ? gap_bytes_ : 0));
  auto file = std::make_unique<RawFile>(input_.path);
  file->expect_size(size, comm().rank());
  const auto range_start = [&](int rank) {
    const std::int64_t position = start + (size - start) * rank / comm().size();
    return position == start ? start : line_start_from(input_.path, position, size);
  };
  file->select(range_start(comm().rank()), range_start(comm().rank() + 1));
  PieceReader reader(std::move(file));
  while (!pass.fault && !pass.saw_open_quote) {
    const std::string_view piece = reader.next(kPieceBytes);
    if (piece.empty()) break;
    visit(piece);
  }
}

void TextFile::find_context_of_range(Pass& pass) {
  std::vector<Context> ranges(1);
  parallel::fail_together(comm(), [&] {
    if (comm().rank() == comm().size() - 1) return;
    for_each_piece_of_range(
        pass, [&](std::string_view piece) { scan_piece(piece, *pass.scan, ranges.front()); });
  });
  ranges = comm().gather_everywhere(ranges);
  for (const Context& range : std::span(ranges).first(comm().rank())) {
    context_ = range.section != 0 ? range : Context{context_.section, context_.items + range.items};
  }
}

void TextFile::deal_pieces(Pass& pass) {
  const auto send = [&](int rank, std::string_view piece) {
    MPI_Send(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, rank, kPieceTag, comm().raw());
    MPI_Send(&pass.end, sizeof(Context), MPI_BYTE, rank, kPieceTag, comm().raw());
  };
  const auto release_others = [&] {
    for (int rank = 1; rank < comm().size(); ++rank) send(rank, {});
  };
  try {
    stream_->put_back(head().substr(pass.start));
    for (std::int64_t order = 0; !pass.fault; ++order) {
      const std::string_view piece = stream_->next(kPieceBytes, pass.syntax);
      if (piece.empty()) break;
      if (const auto rank = static_cast<int>(order % comm().size()); rank != 0) {
        send(rank, piece);
        if (pass.scan != nullptr) scan_piece(piece, *pass.scan, pass.end);
      } else {
        context_ = pass.end;
        parse_piece(order, piece, pass);
        pass.end = context_;
      }
    }
  } catch (...) {
    release_others();
    throw;
  }
  release_others();
}

void TextFile::receive_pieces(Pass& pass) {
  std::string piece;
  const auto receive = [&] {
    MPI_Status status;
    int bytes = 0;
    MPI_Probe(0, kPieceTag, comm().raw(), &status);
    MPI_Get_count(&status, MPI_CHAR, &bytes);
    piece.resize(bytes);
    MPI_Recv(piece.data(), bytes, MPI_CHAR, 0, kPieceTag, comm().raw(), MPI_STATUS_IGNORE);
    MPI_Recv(&context_, sizeof(Context), MPI_BYTE, 0, kPieceTag, comm().raw(), MPI_STATUS_IGNORE);
    return bytes > 0;
  };
  try {
    for (std::int64_t order = comm().rank(); receive(); order += comm().size()) {
      parse_piece(order, piece, pass);
    }
  } catch (...) {
    // The root would wait for ever to be rid of its next piece.
    while (receive()) {
    }
    throw;
  }
}

}  // namespace groundwire::io

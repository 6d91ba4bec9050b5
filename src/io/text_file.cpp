#include "io/text_file.hpp"

#include <algorithm>
#include <limits>
#include <vector>

#include "io/decompress.hpp"
#include "io/lines.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kHeadPieceBytes = std::size_t{16} << 10U;
constexpr std::size_t kMostHeadBytes = std::size_t{64} << 20U;
constexpr std::int64_t kHeadLines = 200;
constexpr std::size_t kPieceBytes = std::size_t{256} << 10U;
constexpr int kPieceTag = 1;

std::int64_t count_lines(std::string_view text) {
  LineCursor cursor(text);
  while (cursor.advance()) {
  }
  return cursor.number();
}

// The first line that starts at or after a position, which is not the first of the file.
std::int64_t line_start_from(const std::string& path, std::int64_t position, std::int64_t size) {
  auto file = std::make_unique<RawFile>(path);
  file->select(position - 1, size);
  PieceReader reader(std::move(file), path);
  LineCursor cursor(reader.next(kHeadPieceBytes));
  cursor.advance();
  return position - 1 + static_cast<std::int64_t>(cursor.next());
}

}  // namespace

class TextFile::Tally {
 public:
  Tally(TextFile& file, const LineParser& parser) : file_(file), parser_(parser) {}

  /// `order` says where the piece stands among all ranks' pieces. It never falls.
  void parse(std::int64_t order, std::string_view piece) {
    if (fault) return;
    if (file_.pieces_.empty() || file_.here().piece != order) file_.pieces_.push_back({order, 0});
    const bool has_zero_byte = piece.find('\0') != std::string_view::npos;
    try {
      for (LineCursor cursor(piece); cursor.advance();) {
        ++file_.pieces_.back().item;
        if (has_zero_byte && cursor.line().find('\0') != std::string_view::npos) {
          throw LineFault("binary data in a text file; copy or download the file again");
        }
        parser_(cursor.line());
      }
    } catch (const LineFault& cause) {
      file_.remark(fault, cause.what());
    }
  }

  std::optional<Remark> fault;

 private:
  TextFile& file_;
  const LineParser& parser_;
};

std::string TextFile::describe(Place place) const {
  std::int64_t lines = 0;
  for (const Place& last : pieces_) lines += last.piece < place.piece ? last.item : 0;
  return fmt::format("{}, line {}", path_, lines_before_ + comm_.sum(lines) + place.item);
}

TextFile::TextFile(const parallel::Comm& comm, std::string path)
    : comm_(comm), path_(std::move(path)) {
  parallel::on_root(comm_, [&] { read_head(); });
  comm_.broadcast_range(head_);
  plain_size_ = comm_.broadcast(plain_size_);
  mark_bytes_ = check_is_text(path_, head_);
}

void TextFile::read_head() {
  OpenedFile file = open_file(path_);
  plain_size_ = file.plain_size.value_or(-1);
  stream_.emplace(std::move(file.content), path_);
  for (std::int64_t lines = 0; lines < kHeadLines && head_.size() < kMostHeadBytes;) {
    const std::string_view piece = stream_->next(kHeadPieceBytes);
    if (piece.empty()) break;
    head_ += piece;
    for (LineCursor cursor(piece); cursor.advance_to_content();) {
      const bool is_dimacs_comment = cursor.line().starts_with("c ");
      lines += is_dimacs_comment ? 0 : 1;
    }
  }
}

std::size_t TextFile::expected_lines() const {
  if (plain_size_ <= 0) return 0;
  return plain_size_ / comm_.size() / (std::ssize(head_) / count_lines(head_));
}

void TextFile::parse_lines(std::size_t start, const LineParser& parse) {
  Tally tally(*this, parse);
  lines_before_ = count_lines(head().substr(0, start));
  parallel::fail_together(comm_, [&] {
    if (plain_size_ >= 0) {
      parse_range(static_cast<std::int64_t>(mark_bytes_ + start), tally);
    } else if (comm_.is_root()) {
      deal_pieces(head().substr(start), tally);
    } else {
      receive_pieces(tally);
    }
  });
  fail_at_first(comm_, tally.fault);
}

void TextFile::parse_range(std::int64_t start, Tally& tally) const {
  auto file = std::make_unique<RawFile>(path_);
  if (file->size() != plain_size_) {
    fail(ErrorKind::input_output,
         "{}: rank {} sees another file than rank 0; put it on a shared file system, and do not "
         "change it while it is read",
         path_, comm_.rank());
  }
  const auto range_start = [&](int rank) {
    const std::int64_t position = start + (plain_size_ - start) * rank / comm_.size();
    return position == start ? start : line_start_from(path_, position, plain_size_);
  };
  file->select(range_start(comm_.rank()), range_start(comm_.rank() + 1));
  PieceReader reader(std::move(file), path_);
  for (std::string_view piece; !(piece = reader.next(kPieceBytes)).empty();) {
    tally.parse(comm_.rank(), piece);
  }
}

void TextFile::deal_pieces(std::string_view first, Tally& tally) {
  const auto send = [&](int rank, std::string_view piece) {
    MPI_Send(piece.data(), static_cast<int>(piece.size()), MPI_CHAR, rank, kPieceTag, comm_.raw());
  };
  const auto release_others = [&] {
    for (int rank = 1; rank < comm_.size(); ++rank) send(rank, {});
  };
  try {
    tally.parse(0, first);
    std::int64_t order = 1;
    for (std::string_view piece; !(piece = stream_->next(kPieceBytes)).empty(); ++order) {
      const auto rank = static_cast<int>(order % comm_.size());
      rank == 0 ? tally.parse(order, piece) : send(rank, piece);
    }
  } catch (...) {
    release_others();
    throw;
  }
  release_others();
}

void TextFile::receive_pieces(Tally& tally) const {
  std::string piece;
  const auto receive = [&] {
    MPI_Status status;
    int bytes = 0;
    MPI_Probe(0, kPieceTag, comm_.raw(), &status);
    MPI_Get_count(&status, MPI_CHAR, &bytes);
    piece.resize(bytes);
    MPI_Recv(piece.data(), bytes, MPI_CHAR, 0, kPieceTag, comm_.raw(), MPI_STATUS_IGNORE);
    return bytes > 0;
  };
  try {
    for (std::int64_t order = comm_.rank(); receive(); order += comm_.size()) {
      tally.parse(order, piece);
    }
  } catch (...) {
    // The root would wait for ever to be rid of its next piece.
    while (receive()) {
    }
    throw;
  }
}

std::string read_small_text(const parallel::Comm& comm, const std::string& path) {
  std::string text;
  parallel::on_root(comm, [&] {
    PieceReader reader(open_file(path).content, path);
    for (std::string_view piece; !(piece = reader.next(kPieceBytes)).empty();) text += piece;
    text.erase(0, check_is_text(path, text));
  });
  comm.broadcast_range(text);
  return text;
}

}  // namespace groundwire::io

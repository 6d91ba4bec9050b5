#include "io/text/source.hpp"

#include <limits>

namespace groundwire::io {

std::optional<std::string> Source::first_of(const parallel::Comm& comm,
                                            const std::optional<Remark>& mine) const {
  constexpr std::int64_t kNever = std::numeric_limits<std::int64_t>::max();
  const std::int64_t piece = comm.min(mine ? mine->place.piece : kNever);
  if (piece == kNever) return std::nullopt;
  const bool is_mine = mine && mine->place.piece == piece;
  const int owner = comm.min(is_mine ? comm.rank() : comm.size());
  Remark first = mine.value_or(Remark{});
  comm.broadcast_range(first.text, owner);
  return fmt::format("{}: {}", describe(comm.broadcast(first.place, owner)), first.text);
}

void Source::fail_at_first(const parallel::Comm& comm, const std::optional<Remark>& mine) const {
  if (const auto message = first_of(comm, mine)) throw Error(kind_of_faults(), *message);
}

}  // namespace groundwire::io

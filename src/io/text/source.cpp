#include "io/text/source.hpp"

#include <limits>

#include "parallel/agreement.hpp"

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

void CallersItems::go_through(const parallel::Comm& comm,
                              const std::function<void(std::int64_t&)>& visit) {
  place_ = {comm.rank(), 0};
  std::optional<Remark> fault;
  parallel::fail_together(comm, [&] {
    try {
      visit(place_.item);
    } catch (const LineFault& cause) {
      remark(fault, cause.what());
    }
  });
  fail_at_first(comm, fault);
}

std::string CallersItems::describe(Place place) const {
  return fmt::format("{}, {} {}{}", name_, noun_, place.item,
                     place.piece == 0 ? "" : fmt::format(" on rank {}", place.piece));
}

}  // namespace groundwire::io

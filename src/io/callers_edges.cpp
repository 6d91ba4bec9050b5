#include "io/callers_edges.hpp"

#include "io/lines.hpp"
#include "parallel/agreement.hpp"

namespace groundwire::io {
namespace {

struct CallersItems final : Source {
  CallersItems(int rank, std::string_view word) : place{rank, 0}, noun(word) {}

  [[nodiscard]] const std::string& name() const override { return noun; }
  [[nodiscard]] Place here() const override { return place; }
  [[nodiscard]] std::string describe(Place at) const override {
    return fmt::format("{} {} on rank {}", noun, at.item, at.piece);
  }
  [[nodiscard]] ErrorKind kind_of_faults() const override { return ErrorKind::usage; }

  Place place;
  std::string noun;
};

}  // namespace

graph::EdgeList collect_edges(const parallel::Comm& comm, const ReadOptions& options,
                              std::string_view noun,
                              const std::function<void(Entries&, std::int64_t&)>& add) {
  CallersItems items(comm.rank(), noun);
  Entries entries(items, options);
  std::optional<Remark> fault;
  parallel::fail_together(comm, [&] {
    try {
      add(entries, items.place.item);
    } catch (const LineFault& cause) {
      items.remark(fault, cause.what());
    }
  });
  items.fail_at_first(comm, fault);
  return std::move(entries).finish(comm);
}

}  // namespace groundwire::io

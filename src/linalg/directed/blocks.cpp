#include "linalg/directed/blocks.hpp"

#include <absl/container/flat_hash_map.h>

namespace groundwire::linalg {

template <class T, class Operation>
std::vector<T> StrongBlocks::combine_at_homes(const std::vector<T>& values,
                                              const Operation& operation) const {
  std::vector<T> parts = route_->send<T>(values);
  for (LocalIndex part = 0; part < parts.size(); ++part) {
    const LocalIndex first = first_arrival_[part];
    if (first != part) parts[first] = operation(parts[first], parts[part]);
  }
  for (LocalIndex part = 0; part < parts.size(); ++part) parts[part] = parts[first_arrival_[part]];
  return route_->reply(std::move(parts));
}

StrongBlocks::StrongBlocks(const parallel::Comm& comm, std::span<const std::int64_t> names)
    : comm_(comm) {
  constexpr GlobalIndex kMostSharedForEachRank = 8;
  std::ranges::unique_copy(names, std::back_inserter(names_));
  std::ranges::sort(names_);
  names_.erase(std::unique(names_.begin(), names_.end()), names_.end());
  of_row_.reserve(names.size());
  for (const std::int64_t name : names) of_row_.push_back(find(name));

  route_to_homes(names_);
  const std::vector<int> ranks = combine_at_homes(std::vector(size(), 1), std::plus<>());
  std::vector<std::int64_t> shared_names;
  for (LocalIndex block = 0; block < size(); ++block) {
    if (ranks[block] > 1) shared_names.push_back(names_[shared_.emplace_back(block)]);
  }
  if (comm.max(std::ssize(shared_)) > kMostSharedForEachRank) {
    route_to_homes(shared_names);
    return;
  }
  route_.reset();
  std::vector<std::int64_t> all = comm.gather_everywhere(shared_names);
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());
  all_shared_ = all.size();
  for (const std::int64_t name : shared_names)
    places_.push_back(std::ranges::lower_bound(all, name) - all.begin());
}

void StrongBlocks::route_to_homes(const std::vector<std::int64_t>& names) {
  std::vector<int> homes;
  homes.reserve(names.size());
  for (const std::int64_t name : names)
    homes.push_back(static_cast<int>(static_cast<std::uint64_t>(name) % comm_.size()));
  route_.emplace(comm_, homes);
  absl::flat_hash_map<std::int64_t, LocalIndex> firsts;
  first_arrival_.clear();
  for (const std::int64_t name : route_->send<std::int64_t>(names))
    first_arrival_.push_back(firsts.try_emplace(name, first_arrival_.size()).first->second);
}

LocalIndex StrongBlocks::find(std::int64_t name) const {
  const auto found = std::ranges::lower_bound(names_, name);
  return found != names_.end() && *found == name ? found - names_.begin() : kNoIndex;
}

Values StrongBlocks::sum(Values values) const {
  const auto place = [&](std::size_t turn) { return route_ ? turn : places_[turn]; };
  Values parts(route_ ? shared_.size() : all_shared_);
  for (std::size_t turn = 0; turn < shared_.size(); ++turn)
    parts[place(turn)] = values[shared_[turn]];
  if (route_) parts = combine_at_homes(parts, std::plus<>());
  if (all_shared_ > 0) comm_.sum_each(parts);
  for (std::size_t turn = 0; turn < shared_.size(); ++turn)
    values[shared_[turn]] = parts[place(turn)];
  return values;
}

// With the lower ends negated, one maximum gives both.
BlockRanges StrongBlocks::hull_over_ranks(BlockRanges range) const {
  using Ends = std::array<double, 2>;
  const auto place = [&](std::size_t turn) { return route_ ? turn : places_[turn]; };
  std::vector<Ends> parts(route_ ? shared_.size() : all_shared_, {-kInfinity, -kInfinity});
  for (std::size_t turn = 0; turn < shared_.size(); ++turn)
    parts[place(turn)] = {-range.least[shared_[turn]], range.most[shared_[turn]]};
  if (route_) {
    parts = combine_at_homes(parts, [](const Ends& left, const Ends& right) {
      return Ends{std::max(left[0], right[0]), std::max(left[1], right[1])};
    });
  } else if (all_shared_ > 0) {
    MPI_Allreduce(MPI_IN_PLACE, parts.data(), narrow<int>(2 * parts.size()), MPI_DOUBLE, MPI_MAX,
                  comm_.raw());
  }
  for (std::size_t turn = 0; turn < shared_.size(); ++turn) {
    range.least[shared_[turn]] = -parts[place(turn)][0];
    range.most[shared_[turn]] = parts[place(turn)][1];
  }
  return range;
}

}  // namespace groundwire::linalg

#include "linalg/directed/blocks.hpp"

#include <absl/container/flat_hash_map.h>

namespace groundwire::linalg {

StrongBlocks::StrongBlocks(const parallel::Comm& comm, std::span<const std::int64_t> names) {
  std::ranges::unique_copy(names, std::back_inserter(names_));
  std::ranges::sort(names_);
  names_.erase(std::unique(names_.begin(), names_.end()), names_.end());
  of_row_.reserve(names.size());
  for (const std::int64_t name : names) of_row_.push_back(find(name));

  std::vector<int> homes;
  for (const std::int64_t name : names_)
    homes.push_back(static_cast<int>(static_cast<std::uint64_t>(name) % comm.size()));
  route_.emplace(comm, homes);
  absl::flat_hash_map<std::int64_t, LocalIndex> firsts;
  for (const std::int64_t name : route_->send<std::int64_t>(names_))
    first_arrival_.push_back(firsts.try_emplace(name, first_arrival_.size()).first->second);
}

LocalIndex StrongBlocks::find(std::int64_t name) const {
  const auto found = std::ranges::lower_bound(names_, name);
  return found != names_.end() && *found == name ? found - names_.begin() : kNoIndex;
}

Values StrongBlocks::combine(const Values& values,
                             const std::function<double(double, double)>& operation) const {
  Values parts = route_->send<double>(values);
  for (LocalIndex part = 0; part < parts.size(); ++part) {
    const LocalIndex first = first_arrival_[part];
    if (first != part) parts[first] = operation(parts[first], parts[part]);
  }
  for (LocalIndex part = 0; part < parts.size(); ++part) parts[part] = parts[first_arrival_[part]];
  return route_->reply(std::move(parts));
}

}  // namespace groundwire::linalg

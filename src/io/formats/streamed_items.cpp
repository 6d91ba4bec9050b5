// An id's hash picks the rank that hears of every use of it, and so can check that it is declared.
#include "io/formats/streamed_items.hpp"

#include <absl/container/flat_hash_map.h>

#include <fmt/ranges.h>
#include <array>
#include <cstring>

#include "graph/hash.hpp"
#include "io/entries.hpp"
#include "io/limits.hpp"
#include "io/table/table.hpp"
#include "io/text/lines.hpp"
#include "parallel/agreement.hpp"
#include "parallel/exchange.hpp"

namespace groundwire::io {
namespace {

enum class ItemKind : std::uint32_t { node, arc, edge, mention };

// Three texts follow it.
struct ItemHead {
  std::int64_t line;
  ItemKind kind;
  std::array<std::uint32_t, 3> lengths;
};
using ItemTexts = std::array<std::string_view, 3>;

std::size_t pack_item(std::int64_t line, ItemKind kind, const ItemTexts& texts,
                      std::vector<std::string>& parcels) {
  std::string& parcel = parcels[graph::bucket(graph::hash_text(texts[0]), parcels.size())];
  ItemHead head{line, kind, {}};
  std::ranges::transform(texts, head.lengths.begin(), &std::string_view::size);
  const std::size_t start = parcel.size();
  parcel.append(reinterpret_cast<const char*>(&head), sizeof head);
  for (const std::string_view text : texts) parcel += text;
  return parcel.size() - start;
}

class ItemTaker final : public Source {
 public:
  ItemTaker(const InputFile& input, const ReadOptions& options)
      : entries(*this, options),
        input_(input),
        uses_names_(node_labels_of(options) == NodeLabels::name) {}

  [[nodiscard]] const std::string& name() const override { return input_.shown; }
  [[nodiscard]] Place here() const override { return {line_, 0}; }
  [[nodiscard]] std::string describe(Place place) const override {
    return fmt::format("{}, line {}", input_.shown, place.piece);
  }

  void take(std::string_view parcel) {
    while (!parcel.empty() && !fault) {
      ItemHead head{};
      std::memcpy(&head, parcel.data(), sizeof head);
      parcel.remove_prefix(sizeof head);
      ItemTexts texts;
      for (std::size_t i = 0; i < texts.size(); ++i) {
        texts.at(i) = parcel.substr(0, head.lengths.at(i));
        parcel.remove_prefix(head.lengths.at(i));
      }
      line_ = head.line;
      try {
        take_item(head.kind, texts);
      } catch (const LineFault& cause) {
        remark(fault, cause.what());
      }
    }
  }

  void find_undeclared() {
    const auto first = std::ranges::min_element(
        undeclared_, {}, [](const auto& use) { return std::tie(use.second.line, use.second.id); });
    if (first == undeclared_.end()) return;
    line_ = first->second.line;
    remark(fault, fmt::format("the edge ends at {}, but no node has that id; add the node",
                              excerpt(first->second.id)));
  }

  Entries entries;
  std::optional<Remark> fault;

 private:
  struct Use {
    std::int64_t line;
    std::string id;
  };

  void take_item(ItemKind kind, const ItemTexts& texts) {
    const auto& [id, other, weight] = texts;
    const graph::Key node = entries.token(id);
    if (kind == ItemKind::node) {
      entries.check_encoding(id);
      if (const auto [earlier, is_new] = declared_.try_emplace(node, line_); !is_new) {
        throw LineFault("the id {} is taken by the node in line {}; give each node its own",
                        excerpt(id), earlier->second);
      }
      undeclared_.erase(node);
      return uses_names_ ? entries.rename(node, other.empty() ? id : other)
                         : entries.declare_node(node);
    }
    if (!declared_.contains(node)) undeclared_.try_emplace(node, Use{line_, std::string(id)});
    if (kind == ItemKind::mention) return;
    entries.set_undirected(kind == ItemKind::edge);
    entries.add(node, entries.token(other), weight);
  }

  const InputFile& input_;
  bool uses_names_;
  std::int64_t line_ = 0;
  absl::flat_hash_map<graph::Key, std::int64_t> declared_;
  absl::flat_hash_map<graph::Key, Use> undeclared_;
};

}  // namespace

WeightFinder::Known& WeightFinder::look_up(std::string_view name) {
  auto known = names_.find(name);
  if (known == names_.end())
    known = names_
                .emplace(name, Known{match_weight(name, options_.weight),
                                     {excerpt(name), std::string(name)}})
                .first;
  best_ = std::max(best_, known->second.match);
  return known->second;
}

void WeightFinder::offer(std::string_view name, std::string_view value, Attribute& weight) {
  Known& known = look_up(name);
  const std::optional<double> number = to_weight(value);
  // Only the very name makes a word a faulty weight.
  if (known.match >= Match::other_case || (known.match != Match::none && number))
    weight.offer(known.match, value);
  const std::optional<double> amount = number ? number : to_amount(value);
  if (!amount || names_an_id(name)) return;
  known.numbers.see(*amount);
  if (asks_for_weights(options_) && options_.weight.empty()) weight.offer(Match::unnamed, value);
}

std::string_view WeightFinder::take(const Attribute& weight) {
  if (weight.value.empty() || weight.match < std::min(best_, Match::other_case)) return {};
  best_taken_ = std::max(best_taken_, weight.match);
  worst_taken_ = std::min(worst_taken_, weight.match);
  return weight.value;
}

void WeightFinder::ask_of_attributes(const std::string& name, Questions& questions) const {
  // With --weighted any number serves, and so there may be only one kind.
  const bool is_mixed = worst_taken_ < best_taken_;
  const bool are_taken = is_mixed || best_taken_ == Match::unnamed;
  std::vector<NumberColumn> columns;
  for (const auto& [attribute, known] : names_) {
    if (are_taken ? known.numbers.least <= known.numbers.most : known.numbers.varies())
      columns.push_back(known.numbers);
  }
  if (are_taken ? columns.size() < 2 : best_taken_ != Match::none) return;
  ask_of_numbers(name, columns, options_, questions);
  if (is_mixed) questions.back().text = name + ": the weights of the edges go by several names";
}

void WeightFinder::conclude(const InputFile& input, Entries& entries) const {
  std::string& name = entries.origin.weight_name;
  std::vector<std::string> others;
  for (const auto& [attribute, known] : names_) {
    if (known.numbers.least > known.numbers.most && known.match < Match::other_case) continue;
    if (std::max(known.match, Match::unnamed) == best_taken_) name = attribute;
    others.push_back(attribute);
  }
  input.comm.broadcast_range(name);
  parallel::on_root(input.comm, [&] {
    if (options_.weight.empty() || !name.empty()) return;
    fail(ErrorKind::usage,
         "{}: --weight names {}, but no edge has that attribute; those with numbers are: {:.200}",
         input.shown, excerpt(options_.weight),
         others.empty() ? "none" : fmt::to_string(fmt::join(others, ", ")));
  });
  if (uses_weights(options_)) ask_of_attributes(input.shown, entries.origin.questions);
  broadcast_questions(input.comm, entries.origin.questions);
}

void ItemDealer::node(std::int64_t line, std::string_view id, std::string_view name) {
  bytes_ += pack_item(line, ItemKind::node, {id, name, {}}, parcels_);
}

void ItemDealer::edge(std::int64_t line, std::string_view source, std::string_view target,
                      std::string_view weight, bool is_undirected) {
  const ItemKind kind = is_undirected ? ItemKind::edge : ItemKind::arc;
  bytes_ += pack_item(line, kind, {source, target, weight}, parcels_);
  bytes_ += pack_item(line, ItemKind::mention, {target, {}, {}}, parcels_);
}

bool ItemDealer::is_full() const { return bytes_ >= kMiB; }

std::string ItemDealer::deal(const parallel::Comm& comm) {
  std::vector<int> ranks(comm.is_root() ? comm.size() : 0);
  std::iota(ranks.begin(), ranks.end(), 0);
  bytes_ = 0;
  const std::vector<std::string> parcels =
      std::exchange(parcels_, std::vector<std::string>(comm.size()));
  return parallel::send_strings(comm, std::span(parcels).first(ranks.size()), ranks).front();
}

graph::EdgeList read_streamed(const InputFile& input, const ReadOptions& options,
                              const std::function<bool(ItemDealer&)>& parse_more) {
  const parallel::Comm& comm = input.comm;
  check_is_text(input.shown, input.start);
  ItemDealer dealer(comm.size(), options);
  ItemTaker taker(input, options);
  for (bool has_more = true; has_more; has_more = comm.broadcast(has_more)) {
    parallel::on_root(comm, [&] {
      while (has_more && !dealer.is_full()) has_more = parse_more(dealer);
    });
    const std::string parcel = dealer.deal(comm);
    parallel::fail_together(comm, [&] { taker.take(parcel); });
    taker.fail_at_first(comm, taker.fault);
  }
  taker.find_undeclared();
  taker.fail_at_first(comm, taker.fault);
  taker.entries.direction = comm.broadcast(dealer.direction);
  taker.entries.is_multigraph = comm.broadcast(dealer.is_multigraph);
  dealer.weights.conclude(input, taker.entries);
  return std::move(taker.entries).finish(comm);
}

}  // namespace groundwire::io

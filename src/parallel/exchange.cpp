#include "parallel/exchange.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstring>
#include <utility>

namespace groundwire::parallel {
namespace {

using Length = std::uint32_t;

template <class Emit>
void pack(const std::string& text, const Emit& emit) {
  const auto prefix = std::bit_cast<std::array<char, sizeof(Length)>>(narrow<Length>(text.size()));
  for (const char byte : prefix) emit(byte);
  for (const char byte : text) emit(byte);
}

std::vector<std::string> unpack(const std::vector<char>& bytes) {
  std::vector<std::string> strings;
  for (std::size_t at = 0; at < bytes.size();) {
    Length length = 0;
    std::memcpy(&length, bytes.data() + at, sizeof length);
    at += sizeof length;
    strings.emplace_back(bytes.data() + at, length);
    at += length;
  }
  return strings;
}

}  // namespace

Layout incoming_layout(const Comm& comm, const Layout& outgoing) {
  std::vector<int> counts(comm.size());
  MPI_Alltoall(outgoing.counts.data(), 1, MPI_INT, counts.data(), 1, MPI_INT, comm.raw());
  return Layout(std::move(counts));
}

// MPI_Alltoallv may take a round for every rank, though a part of a road map has some six partners.
void send_to_partners(const Comm& comm, const ItemType& type, const void* items,
                      const Layout& outgoing, void* received, const Layout& incoming) {
  constexpr int kTag = 0x6777;
  MPI_Count item_bytes = 0;
  MPI_Type_size_x(type.raw(), &item_bytes);
  const auto source = [&](int rank) {
    return static_cast<const std::byte*>(items) + item_bytes * outgoing.offsets[rank];
  };
  const auto target = [&](int rank) {
    return static_cast<std::byte*>(received) + item_bytes * incoming.offsets[rank];
  };
  // Each rank starts with its own successor, so that not all send to one at once.
  std::vector<MPI_Request> requests;
  for (int distance = 1; distance < comm.size(); ++distance) {
    const int from = (comm.rank() + comm.size() - distance) % comm.size();
    if (incoming.counts[from] == 0) continue;
    MPI_Irecv(target(from), incoming.counts[from], type.raw(), from, kTag, comm.raw(),
              &requests.emplace_back());
  }
  for (int distance = 1; distance < comm.size(); ++distance) {
    const int to = (comm.rank() + distance) % comm.size();
    if (outgoing.counts[to] == 0) continue;
    MPI_Isend(source(to), outgoing.counts[to], type.raw(), to, kTag, comm.raw(),
              &requests.emplace_back());
  }
  std::copy_n(source(comm.rank()), item_bytes * outgoing.counts[comm.rank()], target(comm.rank()));
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
}

Route::Route(const Comm& comm, std::span<const int> destinations)
    : comm_(comm), slots_(narrow<int>(destinations.size())) {
  std::vector<int> counts(comm.size());
  for (const int rank : destinations) ++counts[rank];
  outgoing_ = Layout(std::move(counts));
  incoming_ = incoming_layout(comm, outgoing_);
  std::vector<int> next = outgoing_.offsets;
  for (std::size_t i = 0; i < destinations.size(); ++i) slots_[i] = next[destinations[i]]++;
}

std::vector<std::string> send_strings(const Comm& comm, std::span<const std::string> strings,
                                      std::span<const int> destinations) {
  return unpack(exchange<char>(comm, [&](const auto& send) {
    for (std::size_t i = 0; i < strings.size(); ++i) {
      pack(strings[i], [&](char byte) { send(destinations[i], byte); });
    }
  }));
}

std::vector<std::string> gather_strings(const Comm& comm, std::span<const std::string> mine) {
  std::vector<char> bytes;
  for (const std::string& text : mine) pack(text, [&](char byte) { bytes.push_back(byte); });
  return unpack(comm.gather_everywhere(bytes));
}

}  // namespace groundwire::parallel

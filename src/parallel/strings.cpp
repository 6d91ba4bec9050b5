#include "parallel/strings.hpp"

#include <array>
#include <bit>
#include <cstring>

#include "parallel/exchange.hpp"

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

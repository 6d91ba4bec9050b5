// Hashes that are the same on every machine and in every release: seeds and generators rest on
// them.
#pragma once

#include <cstdint>
#include <string_view>

namespace groundwire::graph {

/// The finaliser of SplitMix64 (Steele, Lea and Flood, 2014). It is a bijection.
constexpr std::uint64_t mix(std::uint64_t bits) {
  bits += 0x9e3779b97f4a7c15ULL;
  bits = (bits ^ (bits >> 30U)) * 0xbf58476d1ce4e5b9ULL;
  bits = (bits ^ (bits >> 27U)) * 0x94d049bb133111ebULL;
  return bits ^ (bits >> 31U);
}

constexpr std::uint64_t mix(std::uint64_t first, std::uint64_t second) {
  return mix(mix(first) ^ second);
}

/// A number between −1 and 1 that depends on these two alone, and so not on who owns a node.
constexpr double random_entry(std::uint64_t seed, std::uint64_t key) {
  return 0x1p-63 * static_cast<double>(static_cast<std::int64_t>(mix(seed, key)));
}

constexpr std::uint64_t hash_text(std::string_view text) {
  std::uint64_t bits = 0;
  for (const char byte : text) bits = mix(bits ^ static_cast<unsigned char>(byte));
  return bits;
}

/// Maps a hash evenly to 0 .. count − 1, by its high bits.
constexpr std::uint32_t bucket(std::uint64_t hash, std::uint32_t count) {
  return static_cast<std::uint32_t>(((hash >> 32U) * count) >> 32U);
}

/// The rank that is in charge of a key while nothing better is known.
constexpr int home_rank(std::int64_t key, int ranks) {
  return static_cast<int>(bucket(mix(key), ranks));
}

}  // namespace groundwire::graph

// What input may ask for. docs/formats.md lists these.
#pragma once

#include <cstddef>
#include <cstdint>

namespace groundwire::io {

inline constexpr std::size_t kMiB = std::size_t{1} << 20U;

inline constexpr std::size_t kLongestLineBytes = 64 * kMiB;
inline constexpr std::size_t kLongestLabelBytes = std::size_t{64} << 10U;
inline constexpr std::size_t kMostHeadBytes = 64 * kMiB;
inline constexpr std::int64_t kLargestWholeListBytes = 256 * kMiB;
inline constexpr std::size_t kMostColumns = 100'000;
inline constexpr std::size_t kDeepestNesting = 256;

inline constexpr std::int64_t kMostLoneNodes = 50'000'000;

inline constexpr int kMostPackings = 4;
inline constexpr std::int64_t kMostExpansion = 200;

// A fuzzer would spend its time on the largest inputs that these allow.
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
inline constexpr std::int64_t kFreelyUnpackedBytes = 1 << 16;
inline constexpr std::int64_t kMostStoredLoneNodes = 1000;
#else
inline constexpr std::int64_t kFreelyUnpackedBytes = 64 * kMiB;
inline constexpr std::int64_t kMostStoredLoneNodes = 1'000'000;
#endif

}  // namespace groundwire::io

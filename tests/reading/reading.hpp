// What the tests of reading share.
#pragma once

#include <fmt/ranges.h>

#include <string>

#include "support/world.hpp"

namespace groundwire::test {

/// Collective. All of a network as text: its edges "a-b" or "a-b:WEIGHT" and its lone nodes, with
/// the ends and the items in bytewise order.
std::string contents(const Network& network);

/// Collective. The network of a file with that content.
Network read(const std::string& content, const std::string& name = "graph.txt",
             const ReadOptions& options = {});

/// Collective. Reading that content must fail, or leave a question, with a message that has this
/// part.
void expect_fault(const std::string& content, const std::string& part,
                  const std::string& name = "graph.txt", const ReadOptions& options = {});

using Members = std::vector<std::pair<std::string, std::string>>;
/// An archive as libarchive writes it. The format "raw" is just the one member, compressed.
std::string pack(const char* format, const char* filter, const Members& members);
inline std::string compress(const char* filter, const std::string& text) {
  return pack("raw", filter, {{"data", text}});
}

/// The lines "1 2", "2 3" and so on.
std::string path_text(std::int64_t edges, const std::string& line_end = "\n");

/// All that are open on the network, one in each line.
std::string questions(const Network& network);

inline std::string notice(const Network& network) { return to_text(network.info().input); }

}  // namespace groundwire::test

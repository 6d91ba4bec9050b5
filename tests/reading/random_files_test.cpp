// Random graphs, written here in each format with random layout, must read back. With several
// ranks the ends of the byte ranges fall everywhere: in CRLFs, quotes, comments and characters.
#include <fmt/ranges.h>

#include <algorithm>
#include <map>
#include <set>

#include "reading/reading.hpp"
#include "support/graphs.hpp"

namespace groundwire::test {
namespace {

class RandomFile {
 public:
  RandomFile(std::uint64_t seed, Id nodes) : random_(seed), nodes_(nodes) {
    line_end_ = pick({"\n", "\r\n", "\r"});
    for (Id i = 0; i < 2 * nodes_; ++i) {
      const Id first = 2 + draw(random_, nodes_ - 1);
      weights_[{first, 1 + draw(random_, first - 1)}] = 1 + draw(random_, 9);
    }
    for (Id node = 0; node <= nodes_; ++node) {
      names_.push_back(
          fmt::format("{}{}", pick({"n", "é€😀", "a b", "x,y;", "#", "%", "it's"}), node));
    }
  }

  [[nodiscard]] std::string expected(bool by_name) const {
    const auto label = [&](Id node) { return by_name ? names_[node] : std::to_string(node); };
    std::set<Id> joined;
    std::vector<std::string> items;
    for (const auto& [ends, weight] : weights_) {
      joined.insert({ends.first, ends.second});
      const std::pair<std::string, std::string> labels =
          std::minmax(label(ends.first), label(ends.second));
      items.push_back(fmt::format("{}-{}{}", labels.first, labels.second,
                                  weight == 1 ? "" : fmt::format(":{}", weight)));
    }
    for (Id node = 1; node <= nodes_; ++node) {
      if (!joined.contains(node)) items.push_back(label(node));
    }
    std::ranges::sort(items);
    return fmt::format("{}", fmt::join(items, " "));
  }

  std::string table() {
    const std::string separator = pick({",", ";", "\t"});
    const std::string note = pick({"", "plain", R"("a ""b""")", "\"one\r\n1,2,3\n\"\"two\"\"\""});
    line(fmt::format("Weight{0}Source{0}Target{0}Note", separator), "#");
    const auto row = [&](Id first, Id second, Id weight) {
      line(fmt::format(R"({1}{0}"{2}"{0} "{3}" {0}{4})", separator, weight, names_[first],
                       names_[second], note),
           "#");
    };
    for (const auto& [ends, weight] : weights_) row(ends.first, ends.second, weight);
    for (Id node = 1; node <= nodes_; ++node) row(node, node, 1);
    return text_;
  }

  std::string edge_list() {
    edge_lines("{}{}{} {}", "#");
    for (Id node = 1; node <= nodes_; ++node) line(fmt::format("{0} {0}", node), "%");
    return text_;
  }

  std::string coordinates() {
    line("%%MatrixMarket matrix coordinate integer symmetric", "%");
    line(fmt::format("{0} {0} {1}", nodes_, weights_.size()), "%");
    return edge_lines("{}{}{} {}", "%");
  }

  std::string array() {
    line("%%MatrixMarket matrix array real symmetric", "%");
    line(fmt::format("{0} {0}", nodes_), "%");
    for (Id column = 1; column <= nodes_; ++column) {
      for (Id row = column; row <= nodes_; ++row) line(std::to_string(weight(row, column)), "%");
    }
    return text_;
  }

  std::string dense() {
    std::string header;
    for (Id node = 1; node <= nodes_; ++node) header += fmt::format(",\"{}\"", names_[node]);
    line(header, "#");
    for (Id row = nodes_; row >= 1; --row) {
      std::string values = fmt::format("\"{}\"", names_[row]);
      for (Id column = 1; column <= nodes_; ++column)
        values += fmt::format(",{}", weight(row, column));
      line(values, "#");
    }
    return text_;
  }

  std::string dimacs() {
    line(fmt::format("p sp {} {}", nodes_, weights_.size()), "c");
    return edge_lines("a {}{}{} {}", "c");
  }

  std::string metis() {
    std::vector<std::string> rows(nodes_ + 1);
    for (const auto& [ends, weight] : weights_) {
      rows[ends.first] += fmt::format(" {} {}", ends.second, weight);
      rows[ends.second] += fmt::format(" {} {}", ends.first, weight);
    }
    rows[0] = fmt::format("{} {} 1", nodes_, weights_.size());
    for (const std::string& row : rows) line(row, "%");
    return text_;
  }

  std::string pajek() {
    line(fmt::format("*Vertices {}", nodes_), "%");
    for (Id node = 1; node <= nodes_; ++node)
      line(fmt::format("{} \"{}\" 0.5", node, names_[node]), "%");
    if (nodes_ < 100 && draw(random_, 3) == 0) {
      line("*Matrix", "%");
      for (Id i = 0; i < nodes_ * nodes_; ++i) {
        line(std::to_string(weight(1 + i / nodes_, 1 + i % nodes_)), "%");
      }
      return text_;
    }
    line("*Edges", "%");
    for (const auto& [ends, weight] : weights_) {
      if (draw(random_, 5) == 0) line(pick({"*Arcs", "*Edges"}), "%");
      line(fmt::format("{} {} {}", ends.first, ends.second, weight), "%");
    }
    return text_;
  }

  std::string gml() {
    line("graph [", "#");
    edge_lines("edge [ source {}{}target {} weight {} ]", "#");
    for (Id node = 1; node <= nodes_; ++node)
      line(fmt::format("node [ id {} label \"{}\" ]", node, names_[node]), "#");
    return text_ + ']';
  }

  std::string graphml() {
    line("<graphml><key id='w' attr.name='weight'/><key id='n' attr.name='name'/><graph>", "");
    for (Id node = 1; node <= nodes_; ++node) {
      line(fmt::format("<node id='{}'><data key='n'>{}</data></node>", node, names_[node]), "");
    }
    return edge_lines("<edge source='{}'{}target='{}'><data key='w'>{}</data></edge>", "") +
           "</graph></graphml>";
  }

 private:
  std::string pick(const std::vector<std::string>& choices) {
    return choices[random_() % choices.size()];
  }

  [[nodiscard]] Id weight(Id row, Id column) const {
    const auto found = weights_.find({row, column});
    return found == weights_.end() ? 0 : found->second;
  }

  void line(const std::string& content, const std::string& comment) {
    text_ += content + line_end_;
    if (draw(random_, 6) != 0) return;
    text_ += fmt::format("{} 1 2 \"é{}{}", comment, std::string(draw(random_, 30), 'x'), line_end_);
  }

  std::string edge_lines(const char* pattern, const std::string& comment) {
    for (const auto& [ends, weight] : weights_) {
      line(fmt::format(fmt::runtime(pattern), ends.first, pick({" ", "\t", "  "}), ends.second,
                       weight),
           comment);
    }
    return text_;
  }

  Random random_;
  Id nodes_;
  std::map<std::pair<Id, Id>, Id> weights_;
  std::vector<std::string> names_;
  std::string line_end_;
  std::string text_;
};

struct Writer {
  std::string (RandomFile::*write)();
  const char* name;
  bool has_names;
  Id large;  // So many nodes fill several of the pieces that the root deals out.
};

const std::vector<Writer> kWriters = {
    {&RandomFile::table, "g", true, 8000},          {&RandomFile::edge_list, "g", false, 20'000},
    {&RandomFile::coordinates, "g", false, 20'000}, {&RandomFile::array, "g", false, 500},
    {&RandomFile::dimacs, "g", false, 20'000},      {&RandomFile::metis, "g.graph", false, 20'000},
    {&RandomFile::pajek, "g", true, 12'000},        {&RandomFile::gml, "g", true, 12'000},
    {&RandomFile::graphml, "g", true, 12'000},      {&RandomFile::dense, "g", true, 600},
};

void expect_to_read_back(const Writer& writer, std::uint64_t seed, Id nodes, bool is_compressed) {
  RandomFile file(seed, nodes);
  const std::string text = (file.*writer.write)();
  SCOPED_TRACE(fmt::format("seed {}: {}", seed, text.substr(0, 200)));
  const Network network = read(is_compressed ? compress("zstd", text) : text, writer.name,
                               {.weighted = true, .labels = "name"});
  EXPECT_TRUE(contents(network) == file.expected(writer.has_names));
  EXPECT_EQ(network.info().input.merged_edges, 0);
}

TEST(RandomFiles, SmallOnesReadBack) {
  for (const Writer& writer : kWriters) {
    for (std::uint64_t seed = 0; seed < 60; ++seed)
      expect_to_read_back(writer, seed, 2 + static_cast<Id>(seed) / 4, seed % 10 == 0);
  }
}

TEST(RandomFiles, LargeOnesReadBackFromRangesAndFromPieces) {
  for (const Writer& writer : kWriters) {
    for (const bool is_compressed : {false, true})
      expect_to_read_back(writer, is_compressed ? 1 : 2, writer.large, is_compressed);
  }
}

TEST(RandomFiles, WhatConvertWritesReadsBack) {
  const Folder folder;
  const ReadOptions weighted{.weighted = true};
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    const bool has_names = seed % 2 == 0;
    RandomFile file(seed, seed < 2 ? 5000 : static_cast<Id>(seed));
    const Network network =
        read(has_names ? file.table() : file.dimacs(), "g", {.weighted = true, .undirected = true});
    for (const std::string name : {"g.txt", "g.csv", "g.gwb", "g.mtx", "g.graph"}) {
      const bool keeps_labels = network.write(folder.path(name)).empty();
      EXPECT_EQ(keeps_labels, !has_names || (name != "g.mtx" && name != "g.graph"));
      if (!keeps_labels) continue;
      const std::string text = read_file(folder.path(name));
      const Network again = read(seed % 3 == 0 ? compress("gzip", text) : text, name, weighted);
      EXPECT_TRUE(contents(again) == file.expected(has_names)) << name << seed;
    }
  }
}

}  // namespace
}  // namespace groundwire::test

#include "catalogue.hpp"

#include <algorithm>
#include <array>
#include <cctype>

namespace groundwire::paper {
namespace {

constexpr std::array<std::string_view, 21> kEndings = {
    "gz",  "xz",  "bz2", "zst",   "zip",   "tar", "tgz", "mtx",     "edges", "edgelist", "txt",
    "tsv", "csv", "gr",  "graph", "metis", "net", "gml", "graphml", "osm",   "ungraph"};

std::string letters_and_digits(std::string_view name) {
  std::string kept;
  for (const unsigned char byte : name)
    if (std::isalnum(byte) != 0) kept += static_cast<char>(std::tolower(byte));
  return kept;
}

std::string bare_name(std::filesystem::path file) {
  while (std::ranges::count(kEndings, letters_and_digits(file.extension().string())) > 0)
    file = file.stem();
  std::string name = file.filename();
  for (const std::string_view konect_prefix : {"out.", "download.tsv."})
    if (name.starts_with(konect_prefix)) name.erase(0, konect_prefix.size());
  return letters_and_digits(name);
}

}  // namespace

std::vector<Entry> entries() {
  using M = Measured;
  // clang-format off
  return {
      {"Dolphins", {"soc-dolphins"}, 62, 159},
      {"Tribes", {"soc-tribes", "ucidata-gama"}, 16, 58},
      {"Karate", {"soc-karate", "ucidata-zachary"}, 34, 78},
      {"FirmHiTech", {"soc-firm-hi-tech"}, 33, 147},
      {"Minnesota", {"road-minnesota"}, 2642, 3303, M{2.63, 99.4e-4}, M{9931, 105e-4}, 1.064},
      {"USGrid", {"power-US-Grid", "opsahl-powergrid", "USpowerGrid", "inf-power", "power"},
       4941, 6594, M{3.88, 66.8e-4}, M{20283, 68.7e-4}, 1.028},
      {"Bcspwr10", {"power-bcspwr10"}, 5300, 8271, M{5.01, 67.3e-4}, M{27127, 69.1e-4}, 1.026},
      {"RealityCall", {"ia-reality", "ia-reality-call"},
       6809, 51247, M{3.21, 71.9e-4}, M{37219, 74.8e-4}, 1.040},
      {"Eurqsa", {}, 7245, 20509, M{7.49, 69.3e-4}, M{61009, 73.5e-4}, 1.062},
      {"WHOIS", {"tech-WHOIS"}, 7476, 56943, M{8.04, 65.8e-4}, M{67233, 66.1e-4}, 1.003},
      {"Rajat06", {}, 10922, 18061, M{11.8, 27.9e-4}},
      {"Indochina2004", {"web-indochina-2004", "indochina"}, 11358, 47606, M{10.5, 40.3e-4}},
      {"Amazon", {"rec-amazon"}, 91813, 125704, M{179, 0.23e-4}},
      {"Luxembourg", {"road-luxembourg-osm", "luxembourg_osm"}, 114599, 119666, M{151, 0.25e-4}},
      {"Sk2005", {"web-sk-2005"}, 121422, 334419, M{740, 2.58e-4}},
      {"Caida", {"tech-RL-caida"}, 190914, 607610, M{294, 2.52e-4}},
      {"Pwtk", {"sc-pwtk"}, 217891, 5653221, M{1278, 2.03e-4}},
      {"DBLP2010", {"ca-dblp-2010", "dblp"}, 226413, 716460, M{398, 2.17e-4}},
      {"TwitterFollows", {"soc-twitter-follows", "twitter"}, 404719, 713319, M{270, 1.22e-4}},
      {"Delicious", {"soc-delicious"}, 536108, 1365961, M{729, 0.93e-4}},
      {"FourSquare", {"soc-FourSquare"}, 639014, 3214986, M{873, 0.78e-4}},
      {"BerkStan", {"web-BerkStan", "web-BerkStan-dir"}, 685230, 7600595, M{5138, 0.67e-4}},
      {"RoadNetPA", {"road-roadNet-PA", "inf-roadNet-PA"}, 1088092, 3083796, M{3001, 0.27e-4}},
      {"YoutubeSnap", {"soc-youtube-snap", "com-youtube"}, 1134890, 2987624, M{2757, 0.44e-4}}};
  // clang-format on
}

std::vector<Figure> figures() {
  return {
      {"Figure 3: small networks, 1 grounded node",
       {"Dolphins", "Tribes", "Karate", "FirmHiTech"},
       {"fast", "greedy", "optimum"}},
      {"Figure 4: mid-size networks, 5 grounded nodes",
       {"Indochina2004", "Rajat06", "USGrid", "Bcspwr10", "Eurqsa", "Minnesota"},
       {"fast", "degree", "eigenvector", "betweenness", "closeness", "k-center", "eigen-approx"}},
      {"Figure 5: large networks, 5 grounded nodes",
       {"Amazon", "Sk2005", "BerkStan", "RoadNetPA"},
       {"fast", "degree", "eigenvector", "k-center", "eigen-approx"}}};
}

bool is_file_of(const Entry& entry, const std::filesystem::path& file) {
  const std::string bare = bare_name(file);
  const auto is_alike = [&](const std::string& name) { return letters_and_digits(name) == bare; };
  return is_alike(entry.name) || std::ranges::any_of(entry.other_names, is_alike);
}

}  // namespace groundwire::paper

// The tables that name nodes of a network: lists of labels, of edges, of coordinates and of masses.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "graph/coordinates.hpp"
#include "graph/network.hpp"
#include "groundwire/options.hpp"
#include "io/questions.hpp"
#include "io/table/list_share.hpp"

namespace groundwire::io {

/// What becomes of a list's costs. Those that are `needed` must leave no doubt.
enum class Costs { ignored, noted, read, needed };

/// Reads the lists that go with a network, in the way that it was read: the items that a caller
/// gives, and then the file, which only the root opens, or the frame. All is collective.
struct ListReader {
  ListShare read_nodes(const GivenNodes& given, Costs costs = Costs::ignored);
  /// Weights become strengths. Without a default for them they are not read.
  ListShare read_edges(const GivenEdges& given, std::optional<double> default_weight = 1,
                       Costs costs = Costs::ignored);
  /// Degrees are projected. Rows that name no node, and nodes without a row, get a note.
  graph::Coordinates read_coordinates(const GivenCoordinates& given, const graph::Network& network);
  /// The same for rows that have been read, with x as their weight and y as their cost.
  graph::Coordinates index_coordinates(const ListShare& list, bool are_degrees,
                                       const graph::Network& network);
  /// A row that names no node gets a note, or is an error if the other nodes have a default mass.
  graph::Directory<double> read_masses(const GivenMasses& given, bool has_default,
                                       const graph::Network& network);

  parallel::Comm comm;
  ReadOptions options{};
  graph::Origin origin{};     ///< The lists' questions follow the network's in here.
  std::string list_weight{};  ///< These two are those of Options.
  std::string cost{};
  std::vector<std::string> unused_names{list_weight, cost};  ///< Those that no list has had.
  std::vector<std::string> notes{};
};

/// Whether a follower may have this mass.
bool is_a_mass(double mass);

/// Labels separated by commas, with CSV's quoting.
std::vector<std::string> split_label_list(std::string_view list);

/// Whether a spreadsheet would run a label as a formula. Our CSV files guard such a label with a
/// leading apostrophe, which ListReader takes off again.
bool is_like_a_formula(std::string_view label);

}  // namespace groundwire::io

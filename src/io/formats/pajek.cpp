// Pajek networks (Batagelj and Mrvar, Pajek manual): "*Vertices N [N1]", and then sections of arcs,
// edges, lists or matrices. In a project file, partitions and vectors may follow.
#include <optional>

#include "io/formats/formats.hpp"
#include "io/text/lines.hpp"

namespace groundwire::io {
namespace {

enum class Section { vertices, arcs, edges, arcs_list, edges_list, matrix, other_data, unknown };

bool is_pajek_data(std::string_view line) {
  return has_content(line) && !trim(line).starts_with("/*");
}

// The word after the star in lower case, or nothing. It is taken off the line.
std::optional<std::string> take_keyword(std::string_view& line) {
  line = trim(line);
  if (!line.starts_with('*')) return std::nullopt;
  line.remove_prefix(1);
  const std::string_view word = take_word(line);
  return to_lower(word.substr(0, word.find(':')));
}

Section section_of(const std::string& keyword) {
  if (keyword == "arcs") return Section::arcs;
  if (keyword == "edges") return Section::edges;
  if (keyword == "arcslist") return Section::arcs_list;
  if (keyword == "edgeslist") return Section::edges_list;
  if (keyword == "matrix") return Section::matrix;
  return is_one_of(keyword, "partition vector permutation cluster hierarchy vertices")
             ? Section::other_data
             : Section::unknown;
}

void scan_pajek_line(std::string_view line, Context& context) {
  if (const std::optional<std::string> keyword = take_keyword(line)) {
    context = {static_cast<std::int64_t>(section_of(*keyword)), 0};
  } else if (is_pajek_data(line)) {
    context.items += count_words(line);
  }
}

// Leaves the cursor on the line that should be *Vertices, and returns what follows that word.
std::optional<std::string_view> find_vertices_line(LineCursor& cursor) {
  while (cursor.advance()) {
    std::string_view line = cursor.line();
    if (!is_pajek_data(line)) continue;
    const std::optional<std::string> keyword = take_keyword(line);
    if (keyword == "vertices") return line;
    if (!keyword || !is_one_of(*keyword, "network description")) break;
  }
  return std::nullopt;
}

class PajekBody {
 public:
  PajekBody(std::int64_t nodes, std::int64_t first_mode, bool uses_names, Entries& entries)
      : nodes_(nodes),
        rows_(first_mode > 0 ? first_mode : nodes),
        skipped_columns_(first_mode),
        uses_names_(uses_names),
        entries_(entries) {}

  void parse(std::string_view line, const Context& context) {
    if (!is_pajek_data(line)) return;
    const auto section = static_cast<Section>(context.section);
    if (const std::optional<std::string> keyword = take_keyword(line)) {
      return check_new_section(*keyword, context);
    }
    if (section == Section::other_data) return;
    ++items;
    entries_.set_undirected(section == Section::edges || section == Section::edges_list ||
                            (section == Section::matrix && skipped_columns_ > 0));
    if (section == Section::vertices) return parse_vertex(line);
    if (section == Section::matrix) return parse_matrix_values(line, context.items);
    std::string_view first = take_word(line);
    const bool names_a_relation = first.ends_with(':');
    if (names_a_relation) first = take_word(line);
    if (section == Section::arcs || section == Section::edges)
      return parse_link(parse_node_number(first, nodes_), line);
    // In a list, a minus gives the line the value -1.
    const auto node_of = [&](std::string_view word) {
      return parse_node_number(word.substr(word.starts_with('-') ? 1 : 0), nodes_);
    };
    const std::int64_t tail = node_of(first);
    for (std::string_view head; !(head = take_word(line)).empty(); ++items) {
      entries_.add(tail, node_of(head), head.starts_with('-') ? "-1" : "");
    }
  }

  void check_end_of_section(const Context& context) const {
    if (static_cast<Section>(context.section) != Section::matrix) return;
    if (columns() > 0 && context.items / columns() == rows_) return;
    throw LineFault("the matrix ends after {} of its {} by {} values; is the file cut short?",
                    context.items, rows_, columns());
  }

  std::int64_t items = 0;

 private:
  [[nodiscard]] std::int64_t columns() const { return nodes_ - skipped_columns_; }

  void check_new_section(const std::string& keyword, const Context& before) const {
    check_end_of_section(before);
    const Section section = section_of(keyword);
    const bool is_after_network = static_cast<Section>(before.section) == Section::other_data;
    if (keyword == "network" || (keyword == "vertices" && !is_after_network) ||
        (is_after_network && section < Section::other_data)) {
      throw LineFault("a second network starts here; save each in a file of its own");
    }
    if (section == Section::unknown) {
      throw LineFault(
          "the section {} is none of *Arcs, *Edges, *Arcslist, *Edgeslist and *Matrix; remove it",
          excerpt(keyword));
    }
  }

  void parse_vertex(std::string_view line) {
    const std::int64_t node = parse_node_number(take_word(line), nodes_);
    if (!uses_names_) return;
    line = trim(line);
    const std::size_t closing = line.find('"', 1);
    if (line.starts_with('"') && closing == std::string_view::npos) {
      throw LineFault("the quote in {} is never closed; mend the line", excerpt(line));
    }
    const std::string_view name =
        line.starts_with('"') ? line.substr(1, closing - 1) : take_word(line);
    if (!name.empty()) entries_.rename(node, name);
  }

  void parse_link(std::int64_t tail, std::string_view rest) {
    const std::string_view head = take_word(rest);
    if (head.empty()) throw LineFault("expected two node numbers; is the file cut short?");
    // Without a weight, the next word is an attribute such as a colour's c, or a time in brackets.
    const std::string_view next = take_word(rest);
    const bool is_weight = next.find_first_of("+-.0123456789") == 0 || to_real(next);
    entries_.add(tail, parse_node_number(head, nodes_), is_weight ? next : "");
  }

  void parse_matrix_values(std::string_view line, std::int64_t index) {
    for (std::string_view word; !(word = take_word(line)).empty(); ++index, ++items) {
      if (columns() == 0 || index / columns() >= rows_) {
        throw LineFault("the matrix has more than {} by {} values; correct *Vertices", rows_,
                        columns());
      }
      const double value = parse_weight(word);
      if (value == 0) continue;
      entries_.add_matrix_entry(index / columns() + 1, skipped_columns_ + index % columns() + 1,
                                value);
    }
  }

  std::int64_t nodes_;
  std::int64_t rows_;
  std::int64_t skipped_columns_;  // A two-mode matrix has columns for the second mode only.
  bool uses_names_;
  Entries& entries_;
};

}  // namespace

bool is_pajek(const Clues& clues) {
  LineCursor cursor(clues.start);
  return find_vertices_line(cursor).has_value();
}

graph::EdgeList read_pajek(InputFile& input, const ReadOptions& options) {
  TextFile file(input, "#%/");
  LineCursor cursor(file.head());
  std::string_view counts = find_vertices_line(cursor).value_or("");
  const std::int64_t nodes = to_count(take_word(counts));
  const std::int64_t first_mode = has_content(counts) ? to_count(take_word(counts)) : 0;
  if (first_mode < 0 || first_mode > nodes) {
    fail_at_line(file.name(), cursor.number(),

                 "expected Pajek's line '*Vertices NODES [NODES OF THE FIRST MODE]'; add it, or {}",
                 kOrAnEdgeList);
  }

  Entries entries(file, options);
  entries.direction = graph::Direction::directed;
  entries.has_default_weight = true;
  PajekBody body(nodes, first_mode, node_labels_of(options) == NodeLabels::name, entries);
  const Context end =
      file.parse_in_context(cursor.next(), scan_pajek_line,
                            [&](std::string_view line) { body.parse(line, file.context()); });
  try {
    body.check_end_of_section(end);
  } catch (const LineFault& fault) {
    fail(ErrorKind::input_output, "{}: {}", file.name(), fault.what());
  }
  if (static_cast<Section>(end.section) == Section::vertices) {
    fail(ErrorKind::input_output,
         "{}: no *Edges, *Arcs or *Matrix follow the vertices; is the file cut short?",
         file.name());
  }
  declare_nodes(file, cursor.number(), file.comm().sum(body.items), nodes, {}, entries);
  return std::move(entries).finish(file.comm());
}

}  // namespace groundwire::io

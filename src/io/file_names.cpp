#include "io/file_names.hpp"

#include <array>
#include <filesystem>

#include "io/fields.hpp"

namespace groundwire::io {

std::string extension_of(std::string_view name) {
  std::filesystem::path path = to_lower(name);
  if (is_compressors_extension(path.extension().native())) path.replace_extension();
  return path.extension();
}

std::string_view format_of_extension(std::string_view extension) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 8> kExtensions = {{
      {"edges", ".edges .edgelist .el .konect .txt .csv .tsv"},
      {"mtx", ".mtx .mm"},
      {"metis", ".graph .mgraph .metis"},
      {"dimacs", ".gr .col .clq .dimacs"},
      {"pajek", ".net .paj"},
      {"gml", ".gml"},
      {"graphml", ".graphml"},
      {"binary", ".gwb"},
  }};
  for (const auto& [format, extensions] : kExtensions) {
    if (is_one_of(extension, extensions)) return format;
  }
  return {};
}

bool is_compressors_extension(std::string_view extension) {
  return is_one_of(extension, ".gz .xz .bz2 .zst .zstd");
}

}  // namespace groundwire::io

#include "io/file_names.hpp"

#include <array>
#include <filesystem>

#include "io/text/lines.hpp"

namespace groundwire::io {

std::string extension_of(std::string_view name) {
  std::filesystem::path path = to_lower(name);
  if (is_compressors_extension(path.extension().native())) path.replace_extension();
  return path.extension();
}

std::string_view format_of_extension(std::string_view extension) {
  constexpr std::array<std::pair<std::string_view, std::string_view>, 9> kExtensions = {{
      {"edges", ".edges .edgelist .el .konect .txt .csv .tsv"},
      {"mtx", ".mtx .mm"},
      {"metis", ".graph .mgraph .metis"},
      {"dimacs", ".gr .col .clq .dimacs"},
      {"pajek", ".net .paj"},
      {"gml", ".gml"},
      {"graphml", ".graphml"},
      {"g2o", ".g2o"},
      {"binary", ".gwb"},
  }};
  for (const auto& [format, extensions] : kExtensions) {
    if (is_one_of(extension, extensions)) return format;
  }
  return {};
}

char separator_for(std::string_view name) {
  return is_one_of(extension_of(name), ".tsv .tab") ? '\t' : ',';
}

std::string doubt_name(const std::string& name, std::string_view written) {
  const std::string extension = to_lower(std::filesystem::path(name).extension().native());
  std::string_view promised = format_of_extension(extension);
  if (is_one_of(extension,
                ".json .html .htm .xml .dot .gv .gexf .xls .xlsx .ods .parquet .pdf .svg .png .md "
                ".m .mat .npy .npz .yaml .zip .tar .tgz") ||
      is_compressors_extension(extension)) {
    promised = std::string_view(extension).substr(1);
  }
  const bool fits = promised.empty() || extension == ".txt" || promised == written ||
                    (promised == "htm" && written == "html") ||
                    (promised == "edges" && written == "csv");
  return fits ? ""
              : fmt::format("'{}' is written as {}, not as {} suggests", name, written, extension);
}

bool is_compressors_extension(std::string_view extension) {
  return is_one_of(extension, ".gz .xz .bz2 .zst .zstd");
}

}  // namespace groundwire::io

#include "report/plots/png.hpp"

#include <absl/strings/escaping.h>
#include <zlib.h>

#include <new>
#include <vector>

namespace groundwire::report {
namespace {

using Bytes = std::vector<Bytef>;

void append_number(std::size_t number, Bytes& bytes) {
  for (const int shift : {24, 16, 8, 0}) bytes.push_back(static_cast<Bytef>(number >> shift));
}

void append_chunk(std::string_view type, const Bytes& content, Bytes& file) {
  append_number(content.size(), file);
  const std::size_t start = file.size();
  for (const char letter : type) file.push_back(static_cast<Bytef>(letter));
  file.insert(file.end(), content.begin(), content.end());
  append_number(crc32_z(0, &file[start], file.size() - start), file);
}

Bytes deflated(const Bytes& bytes) {
  uLongf size = compressBound(bytes.size());
  Bytes packed(size);
  if (compress(packed.data(), &size, bytes.data(), bytes.size()) != Z_OK) throw std::bad_alloc();
  packed.resize(size);
  return packed;
}

}  // namespace

std::string png_address(std::span<const std::uint8_t> pixels, std::size_t columns,
                        std::span<const Colour> palette) {
  Bytes header;
  append_number(columns, header);
  append_number(pixels.size() / columns, header);
  for (const Bytef field : {8, 3, 0, 0, 0}) header.push_back(field);  // 8 bits, with a palette.
  Bytes colours;
  for (const Colour& colour : palette) colours.insert(colours.end(), colour.begin(), colour.end());
  Bytes rows;
  for (std::size_t i = 0; i < pixels.size(); ++i) {
    if (i % columns == 0) rows.push_back(0);  // The row has no filter.
    rows.push_back(pixels[i]);
  }
  Bytes file = {0x89, 'P', 'N', 'G', '\r', '\n', 0x1a, '\n'};
  append_chunk("IHDR", header, file);
  append_chunk("PLTE", colours, file);
  append_chunk("tRNS", {0}, file);
  append_chunk("IDAT", deflated(rows), file);
  append_chunk("IEND", {}, file);
  return "data:image/png;base64," + absl::Base64Escape(std::string(file.begin(), file.end()));
}

}  // namespace groundwire::report

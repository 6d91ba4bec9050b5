#pragma once

#include <string>
#include <string_view>

namespace groundwire::io {

/// In lower case, with its dot, and without a compressor's.
std::string extension_of(std::string_view name);

/// The format that usually goes by an extension, as --format names it, or nothing.
std::string_view format_of_extension(std::string_view extension);

bool is_compressors_extension(std::string_view extension);

}  // namespace groundwire::io

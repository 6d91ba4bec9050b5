#pragma once

#include <string>
#include <string_view>

namespace groundwire::io {

/// In lower case, with its dot, and without a compressor's.
std::string extension_of(std::string_view name);

/// The format that usually goes by an extension, as --format names it, or nothing.
std::string_view format_of_extension(std::string_view extension);

/// Of a table that is written under this name: a tab for .tsv, else a comma.
char separator_for(std::string_view name);

/// A notice if the name promises another format than the one that is written, else nothing. That is
/// `csv`, `json`, `html` or one that --to names.
std::string doubt_name(const std::string& name, std::string_view written);

bool is_compressors_extension(std::string_view extension);

}  // namespace groundwire::io

#pragma once

#include <cstdint>
#include <span>
#include <string>

#include "report/plots/marks.hpp"

namespace groundwire::report {

/// A PNG image as a data: address. The pixels, row by row, are places in the palette. The
/// first colour is transparent.
std::string png_address(std::span<const std::uint8_t> pixels, std::size_t columns,
                        std::span<const Colour> palette);

}  // namespace groundwire::report

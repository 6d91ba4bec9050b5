#pragma once

namespace groundwire::parallel {

/// The most memory that this process has had resident.
double peak_memory_mib();

}  // namespace groundwire::parallel

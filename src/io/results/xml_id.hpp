#pragma once

#include <string>
#include <string_view>

namespace groundwire::io {

/// A label as a name token (NMTOKEN), which GraphML's schema requires of an id. Letters, digits and
/// `.-_:` stay. Any other character is spelled by its code, as in SQL/XML: `a b` becomes
/// `a_x0020_b`. Different labels give different ids.
std::string as_xml_id(std::string_view label);

}  // namespace groundwire::io

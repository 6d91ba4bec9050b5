#include "api/state.hpp"
#include "groundwire/network.hpp"
#include "io/output_file.hpp"
#include "io/write_graph.hpp"

namespace groundwire {

std::string Network::write(const std::string& path, const std::string& format) const {
  const std::string_view chosen = io::choose_output_format(path, format);
  io::CollectiveFile file(detail::Access::comm(*this), path);
  std::string note = io::write_network(state_->network, path, chosen,
                                       [&](std::string_view mine) { file.append(mine); });
  file.publish();
  return note;
}

}  // namespace groundwire

#include "groundwire/network.hpp"
#include "io/output_file.hpp"
#include "io/write_graph.hpp"
#include "run/state.hpp"

namespace groundwire {

std::string Network::write(const std::string& path, const std::string& format) const {
  const std::string_view chosen = io::choose_output_format(path, format);
  std::string note;
  io::write_collectively(detail::Access::comm(*this), path, [&](const io::Append& append) {
    note = io::write_network(state_->network, path, chosen, append);
  });
  return note;
}

}  // namespace groundwire

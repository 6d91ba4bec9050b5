#include "api/call.hpp"
#include "groundwire/network.hpp"
#include "io/questions.hpp"
#include "io/stream/output_file.hpp"
#include "io/write_graph.hpp"
#include "run/state.hpp"

namespace groundwire {

std::string Network::write(const std::string& path, const std::string& format) const {
  const parallel::Comm& comm = detail::Access::comm(*this);
  std::string note;
  detail::guarded(comm, [&] {
    const std::string_view chosen = io::choose_output_format(path, format);
    io::ask(state_->network.origin.questions);
    io::write_collectively(comm, path, [&](const io::Append& append) {
      note = io::write_network(state_->network, path, chosen, append);
    });
  });
  return note;
}

}  // namespace groundwire

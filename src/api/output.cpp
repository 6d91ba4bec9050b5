#include "groundwire/output.hpp"

#include "api/call.hpp"
#include "groundwire/detail/files.hpp"
#include "io/file_names.hpp"
#include "io/results/csv.hpp"
#include "io/results/graphml.hpp"
#include "io/results/json.hpp"
#include "io/stream/output_file.hpp"
#include "parallel/agreement.hpp"
#include "report/html/comparison_page.hpp"
#include "report/html/result_page.hpp"
#include "report/text/comparison_table.hpp"
#include "report/text/summary.hpp"
#include "run/state.hpp"

namespace groundwire {
namespace {

template <class Document>
std::string summary_of(const Document& document) {
  return detail::printable(report::summarise(document));
}

}  // namespace

std::string to_json(const Result& result) { return io::format_json(result); }
std::string to_json(const Comparison& comparison) { return io::format_json(comparison); }
std::string to_json(const NetworkInfo& info) { return io::format_json(info); }

std::string to_text(const Result& result) { return summary_of(result); }
std::string to_text(const Comparison& comparison) { return summary_of(comparison); }
std::string to_text(const NetworkInfo& info) { return summary_of(info); }
std::string to_text(const InputCounts& input) { return summary_of(input); }

std::string to_csv(const Result& result, char separator) {
  return io::format_design(result, separator);
}
std::string to_csv(const Comparison& comparison, char separator) {
  return io::format_curves(comparison, separator);
}
std::string summary_to_csv(const Comparison& comparison, char separator) {
  return report::method_table_as_csv(comparison, separator);
}
char detail::separator_for(const std::string& path) { return io::separator_for(path); }
std::string detail::doubt_name(const std::string& path, std::string_view format) {
  return io::doubt_name(path, format);
}

std::string to_html(const Result& result) { return report::result_page(result); }
std::string to_html(const Comparison& comparison) { return report::comparison_page(comparison); }

void check_writable(const Session& session, const std::string& path) {
  const parallel::Comm& comm = detail::Access::state(session).comm;
  detail::guarded(comm, [&] { parallel::on_root(comm, [&] { io::check_writable(path); }); });
}

void write_file(const Session& session, const std::string& path, std::string_view text) {
  const parallel::Comm& comm = detail::Access::state(session).comm;
  detail::guarded(comm,
                  [&] { parallel::on_root(comm, [&] { io::write_atomically(path, text); }); });
}

bool detail::is_stream(const std::string& path) { return io::is_written_in_place(path); }

void detail::write_file_alone(const std::string& path, std::string_view text) {
  io::write_atomically(path, text);
}

void write_eigenvector(const Session& session, const std::string& path, const Result& result) {
  const parallel::Comm& comm = detail::Access::state(session).comm;
  detail::guarded(comm, [&] {
    if (!result.settings.options.keep_eigenvector)
      fail(ErrorKind::usage, "the result has no eigenvector; set Options::keep_eigenvector");
    io::write_eigenvector(comm, path, result.eigenvector);
  });
}

void write_graphml(const Network& network, const std::string& path, const Result& result) {
  const parallel::Comm& comm = detail::Access::comm(network);
  const graph::Network& whole = detail::Access::state(network).network;
  detail::guarded(comm, [&] {
    if (comm.any(!result.annotation))
      fail(ErrorKind::usage, "the result has nothing to export; set Options::keep_export");
    if (comm.any(!result.annotation->is_for(whole.graph)))
      fail(ErrorKind::usage, "the result is from another network; give the one that was solved");
    io::write_graphml(path, whole, result);
  });
}

}  // namespace groundwire

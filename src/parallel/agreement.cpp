#include "parallel/agreement.hpp"

#include <new>
#include <optional>
#include <string>

namespace groundwire::parallel {

void fail_together(const Comm& comm, const std::function<void()>& local_work) {
  std::optional<ErrorKind> kind;
  std::string message;
  try {
    local_work();
  } catch (const Error& error) {
    kind = error.kind();
    message = error.what();
  } catch (const std::bad_alloc&) {
    kind = ErrorKind::internal;
    message = "memory ran out; use more ranks on more nodes, or ask for more memory";
  } catch (const std::exception& error) {
    kind = ErrorKind::internal;
    message = fmt::format("internal failure: {}", error.what());
  }
  const int first = comm.min(kind ? comm.rank() : comm.size());
  if (first == comm.size()) return;
  comm.broadcast_range(message, first);
  throw Error(comm.broadcast(kind.value_or(ErrorKind::internal), first), message);
}

void on_root(const Comm& comm, const std::function<void()>& work) {
  fail_together(comm, [&] {
    if (comm.is_root()) work();
  });
}

}  // namespace groundwire::parallel

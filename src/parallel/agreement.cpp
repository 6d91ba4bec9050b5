#include "parallel/agreement.hpp"

#include <petscsys.h>

#include <array>
#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <exception>
#include <new>
#include <optional>
#include <string>
#include <thread>
#include <utility>
#include <vector>

namespace groundwire::parallel {
namespace {

using namespace std::chrono_literals;

// One run of run_in_step. A callback may start another inside it.
class Call {
 public:
  explicit Call(const Comm& comm) : ranks_(comm.size()), outer_(current) {
    // The list grows while memory may have run out.
    constexpr std::size_t kUsualObjects = 256;
    put_off_.reserve(kUsualObjects);
    current = this;
  }
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call() { current = outer_; }

  // Nothing outside a call, or for what only some of its ranks do.
  static Call* spanning(MPI_Comm ranks) {
    return current != nullptr && Comm(ranks).size() == current->ranks_ ? current : nullptr;
  }

  [[nodiscard]] bool is_unwinding() const { return std::uncaught_exceptions() > hosts_exceptions_; }
  [[nodiscard]] int count_put_off() const { return static_cast<int>(put_off_.size()); }
  void put_off(std::function<void()> free) { put_off_.push_back(std::move(free)); }
  // Collective.
  void catch_up() {
    while (!put_off_.empty()) {
      const std::function<void()> free = std::move(put_off_.front());
      put_off_.erase(put_off_.begin());
      free();
    }
  }

 private:
  static inline thread_local Call* current = nullptr;

  int ranks_;
  Call* outer_;
  int hosts_exceptions_ = std::uncaught_exceptions();
  std::vector<std::function<void()>> put_off_;
};

std::optional<Error> lone_error;

// For a catch block.
Error present_error() {
  try {
    throw;
  } catch (const Error& error) {
    return error;
  } catch (const std::bad_alloc&) {
    return {ErrorKind::internal,
            "memory ran out; use more ranks on more nodes, or ask for more memory"};
  } catch (const std::exception& error) {
    return {ErrorKind::internal, fmt::format("internal failure: {}", error.what())};
  }
}

// Only an internal error is likely to be one rank's alone. Of the ranks that have failed, the root
// gives up first, so that its message is the only one.
std::chrono::milliseconds patience(const Comm& comm, const std::exception& cause, ErrorKind kind) {
  const bool is_agreed = dynamic_cast<const AgreedError*>(&cause) != nullptr;
  return (kind == ErrorKind::internal && !is_agreed ? 3s : 30s) + (comm.is_root() ? 0s : 2s);
}

// Whether all ranks come in time, with as many objects to free. Short sleeps are counted instead of
// the clock, which also runs while a job is suspended.
bool all_ranks_arrive(const Comm& comm, int objects, std::chrono::milliseconds patience) {
  // MPI may still write here after we have given up.
  static std::array<int, 2> extremes;
  extremes = {objects, -objects};
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Iallreduce(MPI_IN_PLACE, extremes.data(), 2, MPI_INT, MPI_MAX, comm.raw(), &request);
  for (; patience > 0ms; patience -= 1ms) {
    int is_complete = 0;
    MPI_Test(&request, &is_complete, MPI_STATUS_IGNORE);
    if (is_complete != 0) return extremes[0] == -extremes[1];
    std::this_thread::sleep_for(1ms);
  }
  return false;
}

// A host that finalises PETSc or MPI while it still has a Session would wait for ever too.
void strand(const Error& error) {
  lone_error = error;
  static_cast<void>(PetscRegisterFinalize([] {
    end_job_if_stranded();
    return PetscErrorCode{};
  }));
  const auto on_finalise = [](MPI_Comm /*comm*/, int /*key*/, void* /*value*/, void* /*state*/) {
    end_job_if_stranded();
    return int{MPI_SUCCESS};
  };
  int key = MPI_KEYVAL_INVALID;
  MPI_Comm_create_keyval(MPI_COMM_NULL_COPY_FN, on_finalise, &key, nullptr);
  MPI_Comm_set_attr(MPI_COMM_SELF, key, nullptr);
}

}  // namespace

void fail_together(const Comm& comm, const std::function<void()>& local_work) {
  std::optional<ErrorKind> kind;
  std::string message;
  try {
    local_work();
  } catch (const std::exception&) {
    const Error error = present_error();
    kind = error.kind();
    message = error.what();
  }
  const int first = comm.min(kind ? comm.rank() : comm.size());
  if (first == comm.size()) {
    if (Call* const call = Call::spanning(comm.raw())) call->catch_up();
    return;
  }
  comm.broadcast_range(message, first);
  throw AgreedError(comm.broadcast(kind.value_or(ErrorKind::internal), first), message);
}

void on_root(const Comm& comm, const std::function<void()>& work) {
  fail_together(comm, [&] {
    if (comm.is_root()) work();
  });
}

void run_in_step(const Comm& comm, const std::function<void()>& work) {
  end_job_if_stranded();
  // Here the ranks that have failed can meet, whatever the others are waiting for.
  const DuplicateComm aside(comm.raw());
  Call call(comm);
  try {
    work();
  } catch (const std::exception& cause) {
    const Error error = present_error();
    if (!all_ranks_arrive(aside.view(), call.count_put_off(),
                          patience(comm, cause, error.kind()))) {
      strand(error);
      throw LoneError(error.kind(), error.what());
    }
    call.catch_up();
    throw Error(error.kind(), error.what());
  }
  call.catch_up();
}

void free_in_step(MPI_Comm ranks, std::function<void()> free) {
  Call* const call = Call::spanning(ranks);
  if (call == nullptr) return free();
  call->put_off(std::move(free));
  if (!call->is_unwinding()) call->catch_up();
}

bool is_stranded() { return lone_error.has_value(); }

void end_job_if_stranded() {
  if (!lone_error) return;
  std::fflush(stdout);
  std::fprintf(stderr, "groundwire: error: on rank %d, %s\n", Comm(MPI_COMM_WORLD).rank(),
               lone_error->what());
  MPI_Abort(MPI_COMM_WORLD, static_cast<int>(lone_error->kind()));
  std::_Exit(static_cast<int>(lone_error->kind()));  // MPICH's may return.
}

}  // namespace groundwire::parallel

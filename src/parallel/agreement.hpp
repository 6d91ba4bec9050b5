// How the ranks come to agree on an error, and what becomes of one that they do not agree on.
//
// A rank that fails alone must not wait for the others: they are in some collective call of their
// own. But freeing a hypre or MUMPS object, or finalising, is collective. So what an exception
// would free is put off until the ranks are known to be in step, and a rank that finds itself alone
// frees nothing and ends the job.
#pragma once

#include <functional>

#include "parallel/comm.hpp"

namespace groundwire::parallel {

/// An Error that all ranks have told each other of.
class AgreedError : public Error {
 public:
  using Error::Error;
};

/// Collective. Runs work that may throw on some ranks only, but not while another rank awaits its
/// message. Then every rank throws the error of the first of them, so that none is left waiting.
void fail_together(const Comm& comm, const std::function<void()>& local_work);

/// Collective. The same for work that the root does alone.
void on_root(const Comm& comm, const std::function<void()>& work);

/// Collective. Runs collective work. If that throws, waits a while for the other ranks to fail too,
/// and throws an Error if they do. Otherwise it throws a LoneError, and this rank is stranded.
void run_in_step(const Comm& comm, const std::function<void()>& work);

/// Frees an object that lives on `ranks`: now, or later if an exception is leaving its scope.
void free_in_step(MPI_Comm ranks, std::function<void()> free);

/// Whether this rank has failed alone. It can then take part in no collective call.
bool is_stranded();

/// On a stranded rank, says what went wrong and aborts all ranks.
void end_job_if_stranded();

}  // namespace groundwire::parallel

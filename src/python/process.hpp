// How the library lives in an interpreter, among its threads and its other users of MPI and PETSc.
// All of this is called with Python's lock held.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "groundwire/error.hpp"
#include "groundwire/session.hpp"

namespace groundwire::python {

/// Lets other Python threads run meanwhile, but none of them into the library.
void exclusively(const std::function<void()>& work);

template <class Work>
auto exclusive_result(const Work& work) {
  std::optional<decltype(work())> result;
  exclusively([&] { result.emplace(work()); });
  return std::move(*result);
}

/// Owns an object that has handles of MPI or PETSc. Python may never free it, or only after mpi4py
/// has finalised MPI. So all that are left are freed when the interpreter ends, just before that.
class Keeper {
 public:
  explicit Keeper(const std::function<std::shared_ptr<void>()>& make);
  Keeper(const Keeper&) = delete;
  Keeper& operator=(const Keeper&) = delete;
  ~Keeper() { close(); }  // NOLINT(bugprone-exception-escape): only if Python has no thread state.

  void close() const;

 protected:
  /// For use in `exclusively`. Throws if it has been closed.
  [[nodiscard]] std::shared_ptr<void> object() const;

 private:
  std::int64_t number_ = 0;
};

template <class T>
class Kept : public Keeper {
 public:
  /// `make` runs in `exclusively`.
  template <class Make>
  explicit Kept(const Make& make) : Keeper([&] { return std::make_shared<T>(make()); }) {}

  [[nodiscard]] std::shared_ptr<T> get() const { return std::static_pointer_cast<T>(object()); }
};

/// A session, and a communicator on which the Python code of its ranks can agree.
class Ranks {
 public:
  /// Collective, in `exclusively`. `comm` is a Fortran handle, or nothing for the world.
  Ranks(std::optional<MPI_Fint> comm, const std::vector<std::string>& petsc_options);

  /// Collective. Each rank's bytes, in rank order.
  [[nodiscard]] std::vector<std::string> gather(const std::string& mine) const;

  Session session;

 private:
  std::shared_ptr<MPI_Comm> comm_;
};

}  // namespace groundwire::python

// Owners of PETSc handles, and the one place where PETSc's return codes become exceptions.
#pragma once

#include <petscmat.h>

#include <optional>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "parallel/agreement.hpp"
#include "parallel/comm.hpp"

/// Calls PETSc or SLEPc, and throws an Error that names the call if it fails.
#define GROUNDWIRE_PETSC(call) ::groundwire::parallel::check_petsc((call), #call)

namespace groundwire::parallel {

void check_petsc(PetscErrorCode code, const char* call);

/// Whether the code says that a computation broke down, and not that the call was wrong.
bool is_numerical_failure(PetscErrorCode code);

/// Whether the PETSc in use was built with that package.
bool petsc_has(const char* package);

/// While it lives, PETSc keeps its error messages for check_petsc and prints no banner.
/// PETSc must be running.
class QuietPetscErrors {
 public:
  QuietPetscErrors();
  QuietPetscErrors(const QuietPetscErrors&) = delete;
  QuietPetscErrors& operator=(const QuietPetscErrors&) = delete;
  ~QuietPetscErrors();
};

/// SlepcInitialize, whose errors are as quiet.
void start_slepc_quietly(int* count, char*** arguments);

/// Owns one PETSc object. Creating and destroying it are collective. If an exception ends the
/// handle, the object outlives it for a while, so destroying it must need nothing of its owner's.
template <class Raw, PetscErrorCode (*Destroy)(Raw*)>
class Handle {
 public:
  Handle() = default;
  Handle(Handle&& other) noexcept : raw_(std::exchange(other.raw_, nullptr)) {}
  Handle& operator=(Handle&& other) noexcept {
    std::swap(raw_, other.raw_);
    return *this;
  }
  ~Handle() {
    if (raw_ == nullptr) return;
    free_in_step(PetscObjectComm(reinterpret_cast<PetscObject>(raw_)),
                 [raw = raw_]() mutable { static_cast<void>(Destroy(&raw)); });
  }

  [[nodiscard]] Raw raw() const { return raw_; }
  /// For the PETSc call that creates the object.
  [[nodiscard]] Raw* out() { return &raw_; }

 private:
  Raw raw_ = nullptr;
};

using Matrix = Handle<Mat, MatDestroy>;
using Vector = Handle<Vec, VecDestroy>;

/// Collective.
void finish_assembly(const Matrix& matrix);

/// Collective. A distributed Vec without storage of its own, for use with Borrowed.
Vector empty_vector(const Comm& comm, LocalIndex local_size);

/// Lets an empty_vector stand for an array of ours for a while, with no copy.
class Borrowed {
 public:
  Borrowed(const Vector& vector, std::span<const double> values);
  Borrowed(const Borrowed&) = delete;
  Borrowed& operator=(const Borrowed&) = delete;
  ~Borrowed() { static_cast<void>(VecResetArray(raw_)); }

  [[nodiscard]] Vec raw() const { return raw_; }

 private:
  Vec raw_;
};

/// The value of `-PREFIXname` in the options database, if it is there.
std::optional<std::string> option_value(const std::string& prefix, const std::string& name);

/// Puts our defaults into the options database for a while, where the user has set nothing.
/// PETSc offers no other way to set many of them.
class DefaultOptions {
 public:
  struct Option {
    std::string name;
    std::string value;
  };

  DefaultOptions(const std::string& prefix, const std::vector<Option>& defaults);
  DefaultOptions(const DefaultOptions&) = delete;
  DefaultOptions& operator=(const DefaultOptions&) = delete;
  ~DefaultOptions();

 private:
  std::vector<std::string> inserted_;
};

}  // namespace groundwire::parallel

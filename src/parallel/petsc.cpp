#include "parallel/petsc.hpp"

#include <absl/cleanup/cleanup.h>
#include <slepcsys.h>

#include <string_view>

namespace groundwire::parallel {
namespace {

static_assert(std::is_same_v<PetscScalar, double>, "groundwire needs a real, double PETSc");

thread_local std::string last_message;

PetscErrorCode keep_message(MPI_Comm /*comm*/, int /*line*/, const char* /*function*/,
                            const char* /*file*/, PetscErrorCode code, PetscErrorType type,
                            const char* message, void* /*context*/) {
  if (type == PETSC_ERROR_INITIAL) last_message = message == nullptr ? "" : message;
  return code;
}

bool is_starting = false;

// Once PETSc has started, this does what PETSc does when it has no handler.
PetscErrorCode keep_message_of_start(MPI_Comm comm, int line, const char* function,
                                     const char* file, PetscErrorCode code, PetscErrorType type,
                                     const char* message, void* context) {
  const auto handle = is_starting ? keep_message : PetscTraceBackErrorHandler;
  return handle(comm, line, function, file, code, type, message, context);
}

// Our own settings are valid, so these come from an option that the user passed through.
bool is_usage_error(PetscErrorCode code) {
  return code == PETSC_ERR_ARG_UNKNOWN_TYPE || code == PETSC_ERR_ARG_OUTOFRANGE ||
         code == PETSC_ERR_ARG_WRONG || code == PETSC_ERR_USER || code == PETSC_ERR_USER_INPUT ||
         code == PETSC_ERR_SUP || code == PETSC_ERR_FILE_OPEN || code == PETSC_ERR_MISSING_FACTOR;
}

}  // namespace

void check_petsc(PetscErrorCode code, const char* call) {
  if (code == 0) return;
  const std::string_view text = call;
  const std::string_view function = text.substr(0, text.find('('));
  const std::string cause = std::exchange(last_message, {});
  if (code == PETSC_ERR_MEM) {
    fail(ErrorKind::internal, "memory ran out in {}; use more ranks on more nodes", function);
  }
  if (is_usage_error(code)) {
    fail(ErrorKind::usage, "PETSc refused {}: {}; check the single-dash options", function, cause);
  }
  fail(ErrorKind::internal, "{} failed with PETSc error {}: {}", function, static_cast<int>(code),
       cause);
}

bool is_numerical_failure(PetscErrorCode code) {
  return code == PETSC_ERR_LIB || code == PETSC_ERR_CONV_FAILED ||
         code == PETSC_ERR_NOT_CONVERGED || code == PETSC_ERR_FP ||
         code == PETSC_ERR_MAT_CH_ZRPVT || code == PETSC_ERR_MAT_LU_ZRPVT;
}

bool petsc_has(const char* package) {
  PetscBool has = PETSC_FALSE;
  GROUNDWIRE_PETSC(PetscHasExternalPackage(package, &has));
  return has == PETSC_TRUE;
}

QuietPetscErrors::QuietPetscErrors() {
  GROUNDWIRE_PETSC(PetscPushErrorHandler(keep_message, nullptr));
}

QuietPetscErrors::~QuietPetscErrors() { static_cast<void>(PetscPopErrorHandler()); }

void start_slepc_quietly(int* count, char*** arguments) {
  PetscBool petsc_runs = PETSC_FALSE;
  GROUNDWIRE_PETSC(PetscInitialized(&petsc_runs));
  std::optional<QuietPetscErrors> quiet;
  if (petsc_runs == PETSC_TRUE) {
    quiet.emplace();
  } else {
    // This one is never popped. As PETSc starts it may change its allocator, which would then be
    // handed memory of the old one, and it may push handlers of its own on top.
    GROUNDWIRE_PETSC(PetscPushErrorHandler(keep_message_of_start, nullptr));
  }
  is_starting = true;
  const absl::Cleanup started = [] { is_starting = false; };
  GROUNDWIRE_PETSC(SlepcInitialize(count, arguments, nullptr, nullptr));
}

void finish_assembly(const Matrix& matrix) {
  GROUNDWIRE_PETSC(MatAssemblyBegin(matrix.raw(), MAT_FINAL_ASSEMBLY));
  GROUNDWIRE_PETSC(MatAssemblyEnd(matrix.raw(), MAT_FINAL_ASSEMBLY));
}

Vector empty_vector(const Comm& comm, LocalIndex local_size) {
  Vector vector;
  const auto size = narrow<PetscInt>(local_size);
  if (comm.size() == 1) {
    GROUNDWIRE_PETSC(VecCreateSeqWithArray(comm.raw(), 1, size, nullptr, vector.out()));
  } else {
    GROUNDWIRE_PETSC(
        VecCreateMPIWithArray(comm.raw(), 1, size, PETSC_DETERMINE, nullptr, vector.out()));
  }
  return vector;
}

Borrowed::Borrowed(const Vector& vector, std::span<const double> values) : raw_(vector.raw()) {
  GROUNDWIRE_PETSC(VecPlaceArray(raw_, values.data()));
}

std::optional<std::string> option_value(const std::string& prefix, const std::string& name) {
  const std::string option = fmt::format("-{}{}", prefix, name);
  const char* value = nullptr;
  PetscBool found = PETSC_FALSE;
  GROUNDWIRE_PETSC(PetscOptionsFindPair(nullptr, nullptr, option.c_str(), &value, &found));
  if (found == PETSC_FALSE) return std::nullopt;
  return value == nullptr ? "" : value;
}

DefaultOptions::DefaultOptions(const std::string& prefix, const std::vector<Option>& defaults) {
  for (const Option& option : defaults) {
    if (option_value(prefix, option.name)) continue;
    inserted_.push_back(fmt::format("-{}{}", prefix, option.name));
    GROUNDWIRE_PETSC(PetscOptionsSetValue(nullptr, inserted_.back().c_str(), option.value.c_str()));
  }
}

DefaultOptions::~DefaultOptions() {
  for (const std::string& name : inserted_) {
    static_cast<void>(PetscOptionsClearValue(nullptr, name.c_str()));
  }
}

}  // namespace groundwire::parallel

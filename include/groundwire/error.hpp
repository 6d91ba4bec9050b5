#pragma once

#include <stdexcept>
#include <string>

#include "groundwire/detail/printable.hpp"

namespace groundwire {

/// The values are the command's exit codes.
enum class ErrorKind : int {
  internal = 1,        ///< A fault of ours, a library's or a callback's; or memory ran out.
  usage = 2,           ///< Wrong usage or an impossible request.
  input_output = 3,    ///< Unreadable or malformed input, or output that cannot be written.
  no_convergence = 4,  ///< An eigenvalue could not be found to the accuracy asked for.
  cancelled = 130,     ///< Callbacks::cancel ended a call of a System, which has no partial result.
};

/// What collective calls throw, on every rank. The message names the cause and the remedy.
/// It is safe to print: control characters that it quotes are spelled out.
class Error : public std::runtime_error {
 public:
  Error(ErrorKind kind, const std::string& message)
      : std::runtime_error(detail::printable(message)), kind_(kind) {}

  [[nodiscard]] ErrorKind kind() const noexcept { return kind_; }

 private:
  ErrorKind kind_;
};

/// An error that only some ranks met in the middle of a computation, while the others wait for
/// them. The program cannot go on. It may save its own state, and then the job is aborted as soon
/// as it ends its sessions, finalises PETSc or MPI, or makes another collective call of groundwire.
class LoneError : public Error {
 public:
  using Error::Error;
};

}  // namespace groundwire

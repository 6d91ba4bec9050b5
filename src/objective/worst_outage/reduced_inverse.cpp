#include "objective/worst_outage/reduced_inverse.hpp"

#include "objective/worst_outage/screen.hpp"

namespace groundwire::objective {
namespace {

Eigen::Map<Eigen::VectorXd> as_column(Values& values) {
  return {values.data(), std::ssize(values)};
}

}  // namespace

ReducedInverse::ReducedInverse(LowestEigenvalue& lambda, double shift, Eigen::Index terminals,
                               Eigen::Index most_modes)
    : pencil_(lambda.pencil()),
      inverse_(lambda.inverse({}, -shift, /*tolerance=*/1e-8)),
      terminals_(terminals, {.node = {0, kNoIndex}}),
      basis_(lambda.graph().graph().owned(), most_modes),
      drops_(terminals, 0),
      between_terminals_(Eigen::MatrixXd::Zero(terminals, terminals)) {
  add_mode(inverse_.solve(pencil_.times_masses(pencil_.ones())));
}

Eigen::VectorXd ReducedInverse::on_terminals(const Values& vector) const {
  Eigen::VectorXd drops(terminals_.size());
  for (Eigen::Index terminal = 0;
       const auto& [entry, far_entry] : at_ends_of(pencil_.comm(), terminals_, vector))
    drops[terminal++] = entry - far_entry;
  return drops;
}

// Of a vector that is scaled by M^½, on the first modes.
Eigen::VectorXd ReducedInverse::on_modes(const Values& scaled, Eigen::Index count) const {
  Values parts(count);
  as_column(parts).noalias() = basis_.leftCols(count).transpose() *
                               Eigen::Map<const Eigen::VectorXd>(scaled.data(), basis_.rows());
  pencil_.comm().sum_each(parts);
  return as_column(parts);
}

void ReducedInverse::set_terminal(Eigen::Index terminal, const matrix::Update& ends) {
  terminals_[terminal] = ends;
  Values response;
  inverse_.solve(ends, response);
  const Eigen::VectorXd couplings = on_terminals(response);
  between_terminals_.col(terminal) = couplings;
  between_terminals_.row(terminal) = couplings;
  drops_.row(terminal) = on_modes(pencil_.times_root_masses(std::move(response)), modes());
}

Values ReducedInverse::respond(const Load& load) {
  Values vector(basis_.rows());
  as_column(vector).noalias() = basis_.leftCols(load.on_modes.size()) * load.on_modes;
  vector = pencil_.times_root_masses(std::move(vector));
  const auto inject = [&](Address node, double current) {
    if (node.rank == pencil_.comm().rank() && node.index != kNoIndex) vector[node.index] += current;
  };
  for (const auto& [terminal, current] : load.currents) {
    inject(terminals_[terminal].node, current);
    inject(terminals_[terminal].other, -current);
  }
  return inverse_.solve(vector);
}

bool ReducedInverse::add_mode(Values vector) {
  // An eigenvalue errs by the square of the part of its vector that the modes lack.
  constexpr double kLeastPart = 1e-2;
  if (free_modes() == 0) return false;
  const parallel::Comm& comm = pencil_.comm();
  const Eigen::Index last = modes();
  vector = pencil_.times_root_masses(std::move(vector));
  const double whole = std::sqrt(dot(comm, vector, vector));
  for (int pass = 0; pass < 2; ++pass) {
    const Eigen::VectorXd known = on_modes(vector, last);
    as_column(vector).noalias() -= basis_.leftCols(last) * known;
  }
  const double lacking = std::sqrt(dot(comm, vector, vector));
  if (const bool matters = lacking > kLeastPart * whole; !matters) return false;
  basis_.col(last) = as_column(vector) / lacking;
  Values response = respond({Eigen::VectorXd::Unit(last + 1, last), {}});
  drops_.conservativeResize(Eigen::NoChange, last + 1);
  drops_.col(last) = on_terminals(response);
  const Eigen::VectorXd column = on_modes(pencil_.times_root_masses(std::move(response)), last + 1);
  between_modes_.conservativeResize(last + 1, last + 1);
  between_modes_.col(last) = column;
  between_modes_.row(last) = column;
  return true;
}

void ReducedInverse::keep_modes(const std::vector<Eigen::VectorXd>& combinations) {
  constexpr double kLeastPart = 1e-2;
  Eigen::MatrixXd turn(modes(), 0);
  for (Eigen::VectorXd column : combinations) {
    column.normalize();
    for (int pass = 0; pass < 2; ++pass) column -= turn * (turn.transpose() * column).eval();
    if (column.norm() < kLeastPart) continue;
    turn.conservativeResize(Eigen::NoChange, turn.cols() + 1);
    turn.rightCols(1) = column.normalized();
  }
  basis_.leftCols(turn.cols()) = (basis_.leftCols(modes()) * turn).eval();
  drops_ = (drops_ * turn).eval();
  between_modes_ = (turn.transpose() * (between_modes_ * turn).eval()).eval();
}

}  // namespace groundwire::objective

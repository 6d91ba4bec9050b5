#include "api/call.hpp"

#include <fmt/ranges.h>

#include <bit>
#include <cfenv>

#include "graph/hash.hpp"
#include "io/results/json.hpp"
#include "parallel/agreement.hpp"
#include "parallel/petsc.hpp"

namespace groundwire::detail {
namespace {

// The JSON has every setting, so a new one cannot be forgotten here. `rest` is what it leaves out.
void require_same_settings(const parallel::Comm& comm, Result::Settings settings,
                           std::string_view rest, std::string_view what) {
  require_same_text(comm, io::format_json(Result{.settings = std::move(settings)}).append(rest),
                    what);
}

// While it lives, nothing traps floating-point exceptions: we compute with infinities.
class WithoutTraps {
 public:
  // PETSc must be told too, or it would turn its traps on again after each call of LAPACK.
  WithoutTraps() {
    std::feholdexcept(&hosts_);
    GROUNDWIRE_PETSC(PetscFPTrapPush(PETSC_FP_TRAP_OFF));
  }
  WithoutTraps(const WithoutTraps&) = delete;
  WithoutTraps& operator=(const WithoutTraps&) = delete;
  ~WithoutTraps() {
    std::feclearexcept(FE_ALL_EXCEPT);
    static_cast<void>(PetscFPTrapPop());
    std::fesetenv(&hosts_);
  }

 private:
  std::fenv_t hosts_{};
};

}  // namespace

void guarded(const parallel::Comm& comm, const std::function<void()>& work) {
  const parallel::QuietPetscErrors quiet;
  const WithoutTraps without_traps;
  parallel::run_in_step(comm, work);
}

void require_same_text(const parallel::Comm& comm, std::string_view text, std::string_view what) {
  const auto hash = std::bit_cast<std::int64_t>(graph::hash_text(text));
  if (comm.any(hash != comm.broadcast(hash)))
    fail(ErrorKind::usage, "{} differ between the ranks; give the same on all", what);
}

void require_same(const parallel::Comm& comm, const ReadOptions& reading,
                  const std::string& graph) {
  require_same_settings(comm, {.graph = graph, .reading = reading}, {},
                        "the network's name or its ReadOptions");
}

void require_same(const parallel::Comm& comm, const Grounding& grounding, const Options& options,
                  const ComparisonPlan& plan) {
  require_same_settings(
      comm, {.grounding = grounding, .options = options},
      fmt::format("{} {} {} {} {} {} {} {} {} {} {}", options.masses.has_value(),
                  options.outage_edges.has_value(), options.keep_export,
                  options.candidates.has_value(), options.candidate_edges.has_value(), plan.leaders,
                  options.petsc_prefix, options.keep_eigenvector, options.keep_drawing, plan.trials,
                  plan.methods),
      "the grounded nodes or the options");
}

}  // namespace groundwire::detail

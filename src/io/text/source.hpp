// Places in an input that the ranks go through together.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "io/text/lines.hpp"
#include "parallel/comm.hpp"

namespace groundwire::io {

/// One rank knows this of a line without knowing how many lines the others have.
struct Place {
  std::int64_t piece = 0;  ///< Where the piece stands among all ranks' pieces.
  std::int64_t item = 0;   ///< From 1 in the piece.
};

/// What a rank has to say about a place.
struct Remark {
  Place place;
  std::string text;
};

class Source {
 public:
  virtual ~Source() = default;

  /// What messages call the whole.
  [[nodiscard]] virtual const std::string& name() const = 0;
  /// What this rank is reading now.
  [[nodiscard]] virtual Place here() const = 0;
  /// Collective, with the same place on all ranks. Such as "roads.txt, line 12".
  [[nodiscard]] virtual std::string describe(Place place) const = 0;
  [[nodiscard]] virtual ErrorKind kind_of_faults() const { return ErrorKind::input_output; }

  /// Keeps a remark on the present place, unless there is an earlier one.
  void remark(std::optional<Remark>& first, std::string_view text) const {
    if (!first) first = Remark{here(), std::string(text)};
  }
  /// Collective. The first of all ranks' remarks, after its place.
  [[nodiscard]] std::optional<std::string> first_of(const parallel::Comm& comm,
                                                    const std::optional<Remark>& mine) const;
  /// Collective. Throws the first of all ranks' remarks, if there is one.
  void fail_at_first(const parallel::Comm& comm, const std::optional<Remark>& mine) const;
};

/// The edges or rows that a caller of the library holds in memory.
class CallersItems final : public Source {
 public:
  /// The whole is called `name`, and each item `noun`.
  CallersItems(std::string name, std::string noun, ErrorKind faults = ErrorKind::usage)
      : name_(std::move(name)), noun_(std::move(noun)), faults_(faults) {}

  /// Collective. `visit` keeps its argument at the index of the present item. The first LineFault
  /// becomes an Error on all ranks.
  void go_through(const parallel::Comm& comm, const std::function<void(std::int64_t&)>& visit);

  [[nodiscard]] const std::string& name() const override { return name_; }
  [[nodiscard]] Place here() const override { return place_; }
  [[nodiscard]] std::string describe(Place place) const override;
  [[nodiscard]] ErrorKind kind_of_faults() const override { return faults_; }

 private:
  std::string name_;
  std::string noun_;
  ErrorKind faults_;
  Place place_;
};

}  // namespace groundwire::io

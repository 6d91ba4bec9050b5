// The ranks that run the tests, and files that they share.
#pragma once

#include <gmock/gmock.h>

#include <filesystem>
#include <functional>
#include <string>

#include "groundwire/groundwire.hpp"
#include "parallel/comm.hpp"
#include "tuning.hpp"

namespace groundwire::test {

void set_session(const Session* session);
const Session& session();
parallel::Comm world();

/// Has the session use other thresholds for a while.
class Tuned {
 public:
  explicit Tuned(const Tuning& tuning);
  Tuned(const Tuned&) = delete;
  Tuned& operator=(const Tuned&) = delete;
  ~Tuned();
};

/// A folder that all ranks see, removed at the end of the scope. Collective.
class Folder {
 public:
  Folder();
  Folder(const Folder&) = delete;
  Folder& operator=(const Folder&) = delete;
  ~Folder();

  [[nodiscard]] std::string path(const std::string& name) const { return path_ / name; }
  /// Returns the path.
  [[nodiscard]] std::string write(const std::string& name, const std::string& content) const;

 private:
  std::filesystem::path path_;
};

std::string read_file(const std::string& path);

/// Collective. The network of a file with that content.
Network read_text(const std::string& content, const std::string& name = "graph.txt");

void expect_error(ErrorKind kind, const std::string& part, const std::function<void()>& call);

}  // namespace groundwire::test

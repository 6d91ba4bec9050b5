// Runs the command as a user does, in a folder of its own.
#pragma once

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <sstream>

namespace groundwire::test {

namespace fs = std::filesystem;
using nlohmann::json;
using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

// The address sanitizer maps terabytes as a process starts, and must be the first library.
#ifdef __SANITIZE_ADDRESS__
inline constexpr bool kCanCapMemory = false;
inline constexpr bool kCanPreload = false;
#else
inline constexpr bool kCanCapMemory = true;
inline constexpr bool kCanPreload = true;
#endif

struct Outcome {
  int code = 0;
  std::string out;
  std::string err;
};

inline std::size_t occurrences(const std::string& text, const std::string& part) {
  std::size_t count = 0;
  for (auto at = text.find(part); at != std::string::npos; at = text.find(part, at + 1)) ++count;
  return count;
}

inline const std::string kSolve = "solve gen:road:3000 --random-grounded 2 -k 3 ";

class Command : public testing::Test {
 protected:
  void SetUp() override {
    std::string name = fs::temp_directory_path() / "groundwire-XXXXXX";
    ASSERT_NE(mkdtemp(name.data()), nullptr);
    folder_ = name;
  }
  void TearDown() override { fs::remove_all(folder_); }

  [[nodiscard]] std::string read(const std::string& name) const {
    std::ostringstream text;
    text << std::ifstream(folder_ / name).rdbuf();
    return text.str();
  }
  void write(const std::string& name, const std::string& text) const {
    std::ofstream(folder_ / name) << text;
  }
  [[nodiscard]] bool exists(const std::string& name) const { return fs::exists(folder_ / name); }

  [[nodiscard]] Outcome shell(const std::string& line) const {
    const std::string whole =
        fmt::format("cd '{}' && ({}) >.out 2>.err </dev/null", folder_.string(), line);
    const int status = std::system(whole.c_str());
    return {WEXITSTATUS(status), read(".out"), read(".err")};
  }
  /// With 0 ranks, without a launcher.
  static std::string command(int ranks) {
    return fmt::format("timeout 60 {} '{}' ",
                       ranks == 0 ? "" : fmt::format("'{}' -n {}", LAUNCHER_PATH, ranks),
                       COMMAND_PATH);
  }
  [[nodiscard]] bool launcher_sets(const std::string& variable) const {
    return shell(fmt::format("'{}' -n 1 printenv {}", LAUNCHER_PATH, variable)).code == 0;
  }
  [[nodiscard]] bool is_mpich() const { return launcher_sets("MPI_LOCALNRANKS"); }
  [[nodiscard]] Outcome run(const std::string& arguments, int ranks = 2) const {
    return shell(command(ranks) + arguments);
  }

  /// Runs on `ranks`, and carries out `action` once the shell's `condition` holds. The action finds
  /// the ranks' process ids in the files pid0, pid1, ..., and `prelude` runs in each rank's shell.
  [[nodiscard]] Outcome disturb(const std::string& arguments, int ranks, const std::string& action,
                                const std::string& condition = "[ -e saved ]",
                                const std::string& prelude = ":") const {
    write("rank.sh",
          fmt::format("rank=${{OMPI_COMM_WORLD_RANK:-${{PMI_RANK:-0}}}}\necho $$ >pid$rank\n{}\n"
                      "exec '{}' {}\n",
                      prelude, COMMAND_PATH, arguments));
    return shell(fmt::format(
        "rm -f pid*; timeout 60 {} sh rank.sh & job=$!; "
        "until {} || ! kill -0 $job 2>/dev/null; do sleep 0.005; done; {}; wait $job",
        ranks == 0 ? "" : fmt::format("'{}' -n {}", LAUNCHER_PATH, ranks), condition, action));
  }

  [[nodiscard]] json finish(const std::string& arguments, int ranks = 0) const {
    const Outcome outcome = run(arguments, ranks);
    EXPECT_EQ(outcome.code, 0) << outcome.err;
    return json::parse(outcome.out);
  }

  void expect_error(const std::string& arguments, int code, const std::string& part) const {
    for (const int ranks : {0, 3}) {
      SCOPED_TRACE(fmt::format("{} on {} ranks", arguments, ranks));
      const Outcome outcome = run(arguments, ranks);
      EXPECT_EQ(outcome.code, code);
      EXPECT_EQ(outcome.out, "");
      EXPECT_EQ(occurrences(outcome.err, "groundwire: error: "), 1) << outcome.err;
      EXPECT_THAT(outcome.err, AllOf(HasSubstr(part), Not(HasSubstr("PETSC ERROR")),
                                     Not(HasSubstr("MPI_ABORT"))));
    }
  }

 private:
  fs::path folder_;
};

}  // namespace groundwire::test

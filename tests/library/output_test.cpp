#include <sys/resource.h>

#include <csignal>

#include "support/graphs.hpp"
#include "support/world.hpp"

namespace groundwire::test {
namespace {

namespace fs = std::filesystem;

TEST(Output, EdgesWithAwkwardLabelsReadBack) {
  const Folder folder;
  const Network network = read_text(
      "from,to\n\"#a\",\"b,c\"\n\"b,c\",\" d \"\n\" d \",\"e\"\"f\"\n\"e\"\"f\",g;h\ng;h,source\n");
  const Grounding grounding{.labels = {"#a"}};
  const Result solved = solve(network, grounding, {.k = 4});
  write_file(session(), folder.path("edges.csv"), to_csv(solved));
  const Result evaluated =
      evaluate(network, grounding, {.edges = {.file = folder.path("edges.csv")}});
  EXPECT_EQ(to_csv(evaluated), to_csv(solved));
  EXPECT_NEAR(evaluated.lambda_final / solved.lambda_final, 1, 1e-6);
}

TEST(Output, AVersion1EdgeFileOpens) {
  const Result result = evaluate(Network::read(session(), "gen:road:100"), ground({0, 99}),
                                 {.edges = {.file = STORED_DIR "/edges-v1.csv"}});
  EXPECT_EQ(to_csv(result), read_file(STORED_DIR "/edges-v1.csv"));
}

TEST(Output, AFailedWriteLeavesTheOldFileAndNothingElse) {
  const Folder folder;
  const std::string path = folder.write("result", "old");
  rlimit original{};
  getrlimit(RLIMIT_FSIZE, &original);
  const rlimit small{100, original.rlim_max};
  std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  expect_error(ErrorKind::input_output, "File too large",
               [&] { write_file(session(), path, std::string(1000, 'x')); });
  setrlimit(RLIMIT_FSIZE, &original);
  check_writable(session(), folder.path("other"));
  EXPECT_EQ(read_file(path), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder.path("")), {}), 1);
}

TEST(Output, ALinkAndTheModeOfAFileSurvive) {
  const Folder folder;
  const std::string target = folder.write("target", "old");
  if (session().rank() == 0) {
    fs::permissions(target, fs::perms::owner_read | fs::perms::owner_write);
    fs::create_symlink("target", folder.path("link"));
  }
  write_file(session(), folder.path("link"), "new");
  EXPECT_EQ(read_file(target), "new");
  EXPECT_EQ(fs::status(target).permissions(), fs::perms::owner_read | fs::perms::owner_write);
}

TEST(Output, UnwritablePlacesAreFoundBeforehand) {
  const Folder folder;
  expect_error(ErrorKind::input_output, "No such file",
               [&] { check_writable(session(), folder.path("no/file")); });
  expect_error(ErrorKind::input_output, "Is a directory",
               [&] { check_writable(session(), folder.path("")); });
}

TEST(Output, TheSummarySaysWhatLambdaMeans) {
  const Result result{.lambda_initial = 0.001, .lambda_final = 0.1, .added = {{"a", "b"}}};
  EXPECT_THAT(to_text(result),
              testing::HasSubstr("falls to 1% within 46.1 time units, instead of 4,605"));
}

}  // namespace
}  // namespace groundwire::test

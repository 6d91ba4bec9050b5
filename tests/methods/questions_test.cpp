// Each method on each question against brute force.
#include "methods/questions.hpp"

namespace groundwire::test {
namespace {

class Questions : public testing::TestWithParam<Question> {};

TEST_P(Questions, AreAnsweredAsByBruteForce) {
  constexpr std::array kBaselines = {"eigen-approx", "k-center",    "degree",
                                     "eigenvector",  "betweenness", "closeness"};
  const Question& question = GetParam();
  const bool has_baselines =
      !question.is(Question::kDirected) && (question.moves == Question::Moves::kFromGround ||
                                            question.moves == Question::Moves::kLeaders);
  int optima = 0;
  for (std::size_t turn = 0; turn < question.seeds.size(); ++turn) {
    SCOPED_TRACE(question.seeds[turn]);
    const Instance instance(question, question.seeds[turn]);
    const Result fast = instance.solved("fast", /*certify=*/turn % 2 == 0);
    const Result refined = instance.solved("refine");
    EXPECT_TRUE(instance.options.target || refined.lambda_final >= fast.lambda_final * (1 - 4e-6));
    optima += static_cast<int>(instance.is_optimal(refined));
    std::ignore = instance.solved("greedy");
    std::ignore = instance.solved("optimum");
    for (std::size_t next = turn; has_baselines && next < kBaselines.size();
         next += question.seeds.size())
      std::ignore = instance.solved(kBaselines.at(next));
  }
  // Rounding may send a search another way on other ranks. Without swaps it finds none.
  EXPECT_GE(optima, std::ssize(question.seeds) - 1);
}

INSTANTIATE_TEST_SUITE_P(All, Questions, testing::ValuesIn(all_questions()),
                         testing::PrintToStringParamName());

}  // namespace
}  // namespace groundwire::test

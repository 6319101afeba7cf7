#include "solvers/numeric/parallel.h"

#include <stdexcept>
#include <vector>

#include <gmock/gmock.h>

namespace kerf {
namespace {

TEST(Parallel, ChunksCoverTheRangeOnce) {
  const ThreadScope threads(3);
  std::vector<int> visits(103);
  parallel_chunks(103, 10, [&](Index begin, Index end) {
    for (Index i = begin; i < end; ++i) ++visits[i];
  });
  EXPECT_THAT(visits, ::testing::Each(1));
}

TEST(Parallel, RethrowsTheFailureOfTheLowestIndex) {
  const ThreadScope threads(3);
  const auto run = [] {
    parallel_for(100, [](Index i) {
      if (i >= 17) throw std::runtime_error(std::to_string(i));
    });
  };
  EXPECT_THAT(run, ::testing::ThrowsMessage<std::runtime_error>(::testing::StrEq("17")));
}

TEST(Parallel, JobsFinishAllTheirLoops) {
  for (const int threads : {1, 2, 5}) {
    const ThreadScope scope(threads);
    std::vector<std::vector<int>> visits(3, std::vector<int>(600));
    const auto job = [](std::vector<int>& counts) {
      return [&counts] {
        for (int repeat = 0; repeat < 20; ++repeat) {
          parallel_for(60,
                       [&](Index i) { parallel_for(10, [&](Index j) { ++counts[10 * i + j]; }); });
        }
      };
    };
    concurrently({job(visits[0]), [&] { concurrently({job(visits[1]), job(visits[2])}); }});
    EXPECT_THAT(visits, ::testing::Each(::testing::Each(20)));
    EXPECT_EQ(with_standing_threads(thread_count), threads);
  }
}

TEST(Parallel, TheFirstFailingJobGivesTheException) {
  const ThreadScope scope(3);
  const auto fail = [](Index i) { throw std::runtime_error(std::to_string(i)); };
  const auto run = [&] {
    concurrently({[] {}, [&] { parallel_for(9, fail); }, [&] { fail(99); }});
  };
  EXPECT_THAT(run, ::testing::ThrowsMessage<std::runtime_error>(::testing::StrEq("0")));
}

}  // namespace
}  // namespace kerf

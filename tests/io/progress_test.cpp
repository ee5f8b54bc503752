#include "report/progress.hpp"

#include <gmock/gmock.h>

#include "text/text.hpp"

namespace catmood::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::Not;

TEST(Progress, IsSparseAndPlainInALog) {
  Settings settings;
  settings.grid.cells = 1000;
  settings.time.final_time = 1;
  Console console{Comm(MPI_COMM_SELF)};
  testing::internal::CaptureStdout();
  ProgressLine progress(settings, 0, 0, console);
  for (int second = 1; second <= 2000; ++second) progress.update(second / 2000.0, second, second);
  const std::string log = testing::internal::GetCapturedStdout();

  // After 5, 10, 20, ... 640 seconds, and then every 600.
  const std::vector<std::string> lines = split(trimmed(log), '\n');
  ASSERT_EQ(lines.size(), 10) << log;
  EXPECT_THAT(lines[7], AllOf(HasSubstr("32.0%"), HasSubstr("step 640"), HasSubstr("0:22:")));
  EXPECT_THAT(lines[9], HasSubstr("step 1840"));
  EXPECT_THAT(log, AllOf(Not(HasSubstr("\r")), Not(HasSubstr("\033"))));
}

}  // namespace
}  // namespace catmood::test

#include <fmt/format.h>

#include <cmath>
#include <functional>

#include "common/files.hpp"
#include "common/runs.hpp"
#include "tables/time_table.hpp"

namespace catmood::test {
namespace {

using testing::HasSubstr;
using testing::Not;

std::string messages_on_profile(const std::string& rows, int cells = 200) {
  const ScratchFile file("t.csv", "x,u\n" + rows);
  return warnings_of(
      fmt::format("-model xin-jin -max_steps 0 -cells {} -init_file {}", cells, file.path));
}

std::string messages_on_boundary(const std::string& table) {
  const ScratchFile file("b.csv", table);
  return warnings_of(
      "-model xin-jin -init_u 0 -max_steps 0 -bc dirichlet -bc_left_v 0 -bc_left_file " +
      file.path);
}

std::string sampled(const std::function<double(double)>& u, int rows) {
  std::string text;
  for (int row = 0; row <= rows; ++row)
    text += fmt::format("{},{}\n", 1000.0 * row / rows, u(1000.0 * row / rows));
  return text;
}

TEST(TableWarnings, NameTheLineOfAMarkForMissingData) {
  for (const char* mark :
       {"-9999", "-999.9", "-999.900024", "-99.99", "-99", "9999", "999.9", "-8888", "-32768",
        "-999.25", "1e20", "-1.0D+30", "9.96921e36", "-3.4028235e38"}) {
    const std::string rows = fmt::format("0,1.25\n250,1\n600,{0}\n700,{0}\n2500,0\n", mark);
    for (const std::string& text :
         {messages_on_profile(rows), messages_on_boundary("t,u\n" + rows)})
      EXPECT_THAT(text, testing::ContainsRegex("line 4: .* missing data, here and 1 more")) << mark;
  }
  EXPECT_THAT(messages_on_profile("0,-5000\n1,-9999\n2,20000\n"), HasSubstr("line 3: -9999"));
  EXPECT_THAT(messages_on_profile("0,0\n1,-99\n2,500\n"), HasSubstr("line 3: -99"));
  EXPECT_THAT(messages_on_profile("-9999,1\n1,1\n2,1\n"), HasSubstr("line 2: -9999 in column x"));
}

TEST(TableWarnings, SpareSuchNumbersAmongTheirLike) {
  for (const char* rows : {"0,-9800\n1,-9999\n2,-9900\n", "0,999\n9999,999\n", "0,0\n1,99\n2,70\n",
                           "0,3e19\n1,1e20\n2,2e20\n", "0,1000\n1,0.01\n2,990\n"}) {
    EXPECT_THAT(messages_on_profile(rows), Not(HasSubstr("missing data"))) << rows;
  }
}

TEST(TableWarnings, NameAFeatureThatTheGridMisses) {
  const std::string dike = "0,0\n500,0\n500,2\n502,2\n502,0\n1000,0\n";
  for (const auto& [rows, line] : std::vector<std::pair<std::string, int>>{
           {dike, 4},
           {"1000,0\n502,0\n501,-2\n500,0\n0,0\n", 4},
           {"0,200\n500,100\n501,102\n502,99.6\n1000,0\n", 4},  // small beside the fall
           {"0,0\n498,0\n501,2\n504,0\n1000,0\n", 4},           // a centre on its flank
           {"0,0\n998,0\n999,2\n1000,0\n", 4},
           {"0,2\n1,0\n1000,0\n", 2}}) {
    EXPECT_THAT(messages_on_profile(rows), HasSubstr(fmt::format("line {}: the grid misses", line)))
        << rows;
  }
  EXPECT_THAT(messages_on_profile(dike, 1000), Not(HasSubstr("misses")));
}

TEST(TableWarnings, SpareWhatTheGridResolves) {
  const auto rough_slope = [](double x) { return x / 100 + 0.05 * std::sin(1e4 * x * x); };
  for (const std::string& rows :
       {std::string("0,0\n500,1\n500,0\n1000,3\n"),
        std::string("0,0\n450,0\n500,1\n550,0\n1000,0\n"),
        sampled([](double x) { return std::sin(x / 20); }, 3000),
        sampled([](double x) { return std::exp(-x / 50); }, 3000), sampled(rough_slope, 3000)}) {
    EXPECT_THAT(messages_on_profile(rows), Not(HasSubstr("misses"))) << rows.substr(0, 60);
  }
  EXPECT_THAT(messages_on_profile("0,0\n1,1\n", 4), Not(HasSubstr("misses")));
}

TEST(TableWarnings, NoteAUnitOfTimeOtherThanSeconds) {
  for (const char* header : {"t [h],u", "Time (h),u (m/s)", "# t/(h) u", R"("time [h]";"u")",
                             "t,u\nh,m/s", "t,u\n# [h], [m]", "t u\n[h] [kg m^-3]"}) {
    EXPECT_THAT(messages_on_boundary(fmt::format("{}\n0,0\n2,1\n", header)),
                HasSubstr("gives its times in 'h'"))
        << header;
  }
  for (const char* header : {"t,u [h]", "t [s],u", "time (Seconds),u", "t,u\ns,m", "t [-],u",
                             "# [1]=t [2]=u", "t,u\n# a gauge", "t,u\n# measured, then smoothed"}) {
    EXPECT_THAT(messages_on_boundary(fmt::format("{}\n0,0\n2,1\n", header)),
                Not(HasSubstr("times")))
        << header;
  }
}

TEST(TableWarnings, ABoundaryTableThatIsTooLargeIsBlamed) {
  const ScratchFile file("b.csv", "t,u\n" + sampled([](double t) { return t; }, 1000));
  EXPECT_THAT(refusal([&] { return TimeTable(file.path, {"u"}, 1e4); }),
              HasSubstr(file.path + " is too large"));
}

}  // namespace
}  // namespace catmood::test

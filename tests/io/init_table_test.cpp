#include <cmath>
#include <utility>

#include "common/files.hpp"
#include "common/runs.hpp"

namespace catmood::test {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;

Table initial_state(const std::string& bytes, const std::string& options = "-model xin-jin") {
  const ScratchFile file("t.csv", bytes);
  return Case(options + " -cells 4 -max_steps 0 -init_file " + file.path).state();
}

const std::string clean = "x,u,v\n0.125,1.5,-0.001\n0.375,2,0\n0.625,3,0.25\n0.875,4,1\n";

TEST(InitTable, ReadsTheSameHoweverItIsSaved) {
  const Table expected{{1.5, 2, 3, 4}, {-0.001, 0, 0.25, 1}};
  const std::string annotated =
      "Mesure d'\xE9t\xE9: u against x\n\n\"x [m]\",\"u (m/s)\",note,v\nm,m/s,,\n"
      "\"0.125\",\"1.5\",\"a, b\",-0.001\n# pause\n0.375,2,,0\n\n0.625,3,,0.25\n0.875,4,,1,\n";
  for (const std::string& saved : std::vector<std::string>{
           clean,
           "\xEF\xBB\xBF" + clean,
           as_utf16(clean),
           "V\tX\tU\r\n-0.001\t0.125\t1.5\r\n0\t0.375\t2\r\n0.25\t0.625\t3\r\n1\t0.875\t4",
           "# x u v\n  1.25D-1  1.5d0 -1.0D-3\n.375 2. 0\n+.625 3 25E-2\n.875 4 1.0+000\n",
           "x;u;v\n0,125;1,5;-1,0E-03\n0,375;2;0\n;;\n0,625;3;0,25\n0,875;4;1\n",
           "x,u,v\n0.875,4,1\n0.625,3,0.25\n0.375,2,0\n0.125,1.5,-0.001\n",
           annotated,
           ",x,u,v\n0,0.125,1.5,-0.001\n1,0.375,2,0\n2,0.625,3,0.25\n3,0.875,4,1\n",
       }) {
    EXPECT_EQ(initial_state(saved), expected) << saved;
  }
}

TEST(InitTable, InterpolatesFromAnotherGrid) {
  EXPECT_THAT(initial_state("x,u\n-1,0\n0.25,5\n2,-2\n")[0],
              ElementsAre(DoubleEq(4.5), DoubleEq(4.5), DoubleEq(3.5), DoubleEq(2.5)));
  EXPECT_THAT(initial_state("x,u\n0,0\n0.5,4\n", "-model xin-jin -bc periodic")[0],
              ElementsAre(1, 3, 3, 1));
}

TEST(InitTable, TakesQuantitiesAndLeavesRoomForFormulas) {
  const Table gas = initial_state("x,rho,pressure\n0,2,0.4\n1,2,0.4\n",
                                  "-model euler -model_gamma 1.4 -init_velocity 3");
  EXPECT_DOUBLE_EQ(gas[1][0], 6);
  EXPECT_DOUBLE_EQ(gas[2][0], 10);
  EXPECT_EQ(initial_state("x,u\n0,2\n1,2\n", "-model xin-jin -model_a 0.25")[1][0], 0.5);
}

TEST(InitTable, NamesTheRowOfAnError) {
  for (const auto& entry : std::vector<std::pair<std::string, std::string>>{
           {"x,v\n0,1\n1,1\n", "the column u is missing"},
           {"0,1\n1,1\n", "no header row"},
           {"x,u,U\n0,1,1\n1,1,1\n", "line 1: there are two columns named u"},
           {"x,u\n0,1\n", "at least two"},
           {"x,u\n0,1\n0.5,\n1,1\n", "line 3: a gap"},
           {"x u v\n0 1 1\n0.5 1\n1 1 1\n", "line 3: a gap"},
           {"x,u\n0,1\n0.5,NaN\n1,1\n", "line 3: 'NaN' in column u"},
           {"x,u\n0,1\n#N/A,1\n1,1\n", "line 3: '#N/A' in column x"},
           {"x,u\n0,1\n0.5,1e999\n1,1\n", "line 3: '1e999'"},
           {"x,u\n0,1\n0.7,1\n0.5,1\n1,1\n", "line 4: x = 0.5 follows x = 0.7"},
           {"x,u\n0,1\n0.1,1\n0.6,1\n", "line 4: the data end at x = 0.6"},
           {"x,u\n0.4,1\n0.5,1\n1,1\n", "line 2: the data end at x = 0.4"},
           {"x,u\n0,1\n0,5,1\n1,1\n", "line 3: the row has 3 cells"},
           {"x\tu\n0\t1,250\n1\t1\n", "line 2: the comma in '1,250' may mark"},
           {"x;u\n0;1,5\n1;1.250\n", "line 3: '1.250': the table has both"},
           {std::string("PK\3\4\0\0", 6), "not a text file"},
           {as_utf16(clean) + "1", "cut short"},
       }) {
    EXPECT_THAT(refusal([&] { initial_state(entry.first); }), HasSubstr(entry.second));
  }
}

// An accepted table has set every cell: none is left at the zero that it starts from.
TEST(InitTableFuzz, GivesAStateOrAMessage) {
  std::mt19937 random(2);  // NOLINT(cert-msc51-cpp): the same cases each time
  const std::vector<std::string> seeds{"x,rho,m\n0.125,1.5,1\n0.375,2,0\n0.625,3,1\n0.875,4,1\n",
                                       "title\n\"x\";rho;m\n1,5;2;1\n0,5;3;0\n-1;1;0\n",
                                       as_utf16("# x rho m\n0 1 0\n0.3 1D0 0\n1 2 0\n")};
  int accepted = 0;
  constexpr int trials = 900;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string text = mutated(seeds[trial % 3], random);
    refusal([&] {
      const Table state = initial_state(text, "-model broadwell -init_z 1e3 -epsilon inf");
      for (const double rho : state[0]) EXPECT_TRUE(rho > 0 && std::isfinite(rho)) << text;
      ++accepted;
    });
  }
  EXPECT_GT(accepted, trials / 20);
  EXPECT_LT(accepted, trials / 2);
}

}  // namespace
}  // namespace catmood::test

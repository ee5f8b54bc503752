#include <fmt/format.h>

#include <cmath>
#include <numbers>
#include <utility>

#include "common/files.hpp"
#include "common/runs.hpp"
#include "text/text.hpp"

namespace catmood::test {
namespace {

using testing::DoubleEq;
using testing::ElementsAre;
using testing::HasSubstr;

Table initial_state(const std::string& bytes, const std::string& options = "-model xin-jin") {
  const ScratchFile file("t.csv", bytes);
  return Case(options + " -cells 4 -max_steps 0 -init_file " + file.path).state();
}

const std::string on_unit_interval = "-model xin-jin -x_min 0 -x_max 1";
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

/// The rows of `clean`, each in this format. {0} counts from 0, and {1} from 1.
std::string rows_as(const std::string& format) {
  const std::vector<std::string> rows = split(clean, '\n');
  std::string text;
  for (int row = 0; row < 4; ++row) {
    const std::vector<std::string> cells = split(rows[row + 1], ',');
    text += fmt::format(fmt::runtime(format + "\n"), row, row + 1, cells[0], cells[1], cells[2]);
  }
  return text;
}

TEST(InitTable, ReadsWhatRealToolsWrite) {
  const Table expected = initial_state(clean);
  for (const auto& [header, row] : std::vector<std::pair<std::string, std::string>>{
           {"# x u v", "{2},{3},{4}"},
           {"# x u v", "{2}, {3}, {4}"},
           {"x u v", "{2};{3};{4}"},
           {"# x, u, v", "{2} {3} {4}"},
           {"x,u,v", "{2}\t{3}\t{4}"},
           {"x\tu\tv", "  {2}   {3}   {4}"},
           {"# x [m]  u [kg m^-3]  v [kg m^-2 s^-1]", "{2} {3} {4}"},
           {"x(m) u/(kg m^-3) v{W/(m K)}", "{2} {3} {4}"},
           {"x [m], u [kg, dry], v", "{2},{3},{4}"},
           {"x u v\n[m] [kg m^-3] [1]", "{2} {3} {4}"},
           {"# columns: x u v", "{2} {3} {4}"},
           {"# [1]=x [2]=u [3]=v", "{2} {3} {4}"},
           {"VARIABLES = \"x\", \"u\", \"v\"\nZONE I=4", "{2} {3} {4}"},
           {" x u v", "{0} {2} {3} {4}"},
           {R"("x" "u" "v")", "\"{1}\" {2} {3} {4}"},
           {R"("x","u","v")", "\"cell {1}\",{2},{3},{4}"},
           {"x\tu\tv", "{1}\t{2}\t{3}\t{4}"},
       }) {
    EXPECT_EQ(initial_state(header + "\n" + rows_as(row)), expected) << header << '\n' << row;
  }
  EXPECT_EQ(initial_state("x,u,v\n0,125;1,5;-0,001\n0,375;2;0\n0,625;3;0,25\n0,875;4;1\n"),
            expected);
}

TEST(InitTable, TakesItsColumnsFromAnOption) {
  const Table expected = initial_state(clean);
  const std::string model = "-model xin-jin -init_columns ";
  EXPECT_EQ(initial_state(rows_as("{2},{3},{4}"), model + "x,u,v"), expected);
  EXPECT_EQ(
      initial_state("Run 3 of 5\nno. a b c\n" + rows_as("{1} {4} {2} {3}"), model + "_,V,x,u"),
      expected);
  EXPECT_EQ(initial_state(rows_as("{2},{3},{4},"), model + "x,u,v,_"), expected);
  EXPECT_EQ(initial_state("u;x;v;w\n" + rows_as("{2};{3};{4};a b"), model + "x,u,v,_"), expected);
  for (const auto& entry : std::vector<std::pair<std::string, std::string>>{
           {"x,u", "line 1: the row has 3 cells, and -init_columns names 2"},
           {"x,u,v,_", "line 1: the row has 3 cells, and -init_columns names 4"},
           {"u,v,_", "must be x"},
           {"x,u,u", "listed twice"},
           {"x,u,rho", "not one of x, _, u, v"},
           {"x,_,_", "names no field"},
       }) {
    EXPECT_THAT(refusal([&] { initial_state(rows_as("{2},{3},{4}"), model + entry.first); }),
                HasSubstr(entry.second));
  }
  EXPECT_THAT(refusal([&] { initial_state("0 ?\n1 1\n2 1\n", model + "x,u"); }),
              HasSubstr("line 1: '?' in column u"));
}

TEST(InitTable, TakesARepeatedXAsAJump) {
  EXPECT_THAT(initial_state("x,u\n0,2\n0.5,2\n0.5,1\n1,1\n")[0], ElementsAre(2, 2, 1, 1));
  // On a centre, and at an end.
  for (const char* table :
       {"x,u\n0,9\n0,0\n0.375,3\n0.375,7\n1,7\n", "x,u\n1,7\n0.375,7\n0.375,3\n0,0\n0,9\n"}) {
    EXPECT_THAT(initial_state(table)[0], ElementsAre(DoubleEq(1), 7, 7, 7));
  }
}

TEST(InitTable, GivesItsDomainWhereNoOptionDoes) {
  const auto domain_of = [](double first, double spacing, int rows, const char* options = "") {
    std::string text = "x u\n";
    for (int row = 0; row < rows; ++row) text += fmt::format("{:.7g} 1\n", first + row * spacing);
    const ScratchFile file("t.txt", text);
    const Grid grid =
        Case(fmt::format("-model xin-jin -max_steps 0 -init_file {} {}", file.path, options))
            .solver.settings()
            .grid;
    return std::vector{grid.x_min, grid.x_max};
  };
  constexpr double turn = 2 * std::numbers::pi;
  EXPECT_THAT(domain_of(-1, 0.1, 21), ElementsAre(-1, 1));
  EXPECT_THAT(domain_of(0, 0.1, 7), ElementsAre(0, 0.6));
  EXPECT_THAT(domain_of(-1 + 1.0 / 30, 1.0 / 15, 30), ElementsAre(-1, 1));
  EXPECT_THAT(domain_of(turn / 128, turn / 64, 64), ElementsAre(0, turn));
  EXPECT_THAT(domain_of(0, turn / 64, 64, "-bc periodic"), ElementsAre(0, turn));
  EXPECT_THAT(domain_of(0, 0.5, 21, "-bc periodic"), ElementsAre(0, 10));
  EXPECT_THAT(domain_of(-1, 0.1, 31, "-x_min 0.5"), ElementsAre(0.5, 2));
}

TEST(InitTable, InterpolatesFromAnotherGrid) {
  EXPECT_THAT(initial_state("x,u\n-1,0\n0.25,5\n2,-2\n", on_unit_interval)[0],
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
           {"0,1\n1,1\n", "with -init_columns x,u"},
           {"position,speed\n0,1\n1,1\n", "line 1 is 'position,speed'"},
           {"x u my v\n0 1 1\n1 1 1\n", "line 2: the row has 3 cells, and the header 4"},
           {"x u\n0.1 1 1\n0.9 1 1\n",
            "line 2: the row has 3 cells, and the header 2. The first is no"},
           {"x,u\n0,0,1\n0,5,1\n1,0,1\n", "decimal commas"},
           {"x u\n1 0 1\n0.5 1\n3 1 1\n", "line 3: a gap"},
           {"x,u\n0,1\n0.5,1\n0.5,2\n0.5,3\n1,1\n", "line 5: x = 0.5 stands in three rows"},
           {"x,u,v\n0,0.1,1,\n1,0.5,1,\n2,0.9,1,\n", "line 4: the first column counts the rows"},
           {"x,u\n0,1\n0,2\n", "both its rows at x = 0"},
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
           {"x;u\n0;1,5\n1;1.25\n", "line 3: '1.25': the table has both"},
           {std::string("PK\3\4\0\0", 6), "not a text file"},
           {as_utf16(clean) + "1", "cut short"},
       }) {
    EXPECT_THAT(refusal([&] { initial_state(entry.first, on_unit_interval); }),
                HasSubstr(entry.second));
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

#include <fmt/format.h>

#include <algorithm>
#include <deque>
#include <numbers>
#include <utility>

#include "common/files.hpp"
#include "common/runs.hpp"
#include "options/sources.hpp"
#include "options/syntax.hpp"
#include "settings/read_settings.hpp"
#include "text/text.hpp"

namespace catmood::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;
using testing::IsSupersetOf;
using Pairs = std::vector<std::pair<std::string, std::string>>;

Settings settings_of(const std::vector<std::string>& arguments) {
  const Comm comm(MPI_COMM_SELF);
  Console console(comm);
  return read_settings(comm, with_option_files(comm, parse_arguments(arguments), console), console,
                       "none");
}

Settings sod_with(const std::string& words) {
  return settings_of(split("-problem sod " + words, ' '));
}

NamedValues from_file(const std::string& name, const std::string& bytes) {
  const ScratchFile file(name, bytes);
  return settings_of({"-options_file", file.path}).resolved;
}

std::string replaced(std::string text, const std::string& from, const std::string& to) {
  for (auto at = text.find(from); at != std::string::npos; at = text.find(from, at + to.size()))
    text.replace(at, from.size(), to);
  return text;
}

const std::string plain = R"(# A wave
-model xin-jin
-model_a 0.25  # slow
-x_min -1
-init_u "x < 0 ? 1 : 2"
-init_v -sin(x)
-final_time 1e-1
)";

const std::string yaml = R"(# A wave
model: xin-jin
model_a: 0.25  # slow
x_min: -1
init:
  u: "x < 0 ? 1 : 2"
  v: -sin(x)
final_time: 1e-1
)";

TEST(OptionFiles, ReadTheSameHoweverTheyAreSaved) {
  const NamedValues expected =
      settings_of({"-model", "xin-jin", "-model_a", ".25", "-x_min", "-1", "-init_u",
                   "x < 0 ? 1 : 2", "-init_v", "-sin(x)", "-final_time", "0.1"})
          .resolved;
  ASSERT_EQ(expected.at("model_a"), Value(0.25));
  for (const auto& [name, text] : Pairs{{"a.opts", plain}, {"a.yaml", yaml}}) {
    for (const std::string& saved :
         {text, "\xEF\xBB\xBF" + text, as_utf16(text), as_utf16(text, true),
          as_utf16(text).substr(2), replaced(text, "slow", "l\xE9ger"),
          replaced(text, "\n", "\r\n"), replaced(text, "\n", "\r"), replaced(text, "  ", "\t"),
          replaced(text, " xin-jin", "\tXIN-JIN"), replaced(text, "model", "MODEL"),
          replaced(text, " -1", "\u00A0\u22121"), replaced(text, "1e-1", "1.0D-1"),
          text.substr(0, text.size() - 1)}) {
      EXPECT_EQ(from_file(name, saved), expected) << saved;
    }
  }
}

TEST(OptionFiles, NameTheLineAndTheCauseOfAnAmbiguity) {
  const auto check = [](const std::string& name, const std::string& text, const Pairs& lines) {
    const std::string place = fmt::format("{}, line {}", name, std::ranges::count(text, '\n') + 1);
    for (const auto& entry : lines) {
      EXPECT_THAT(refusal([&] { from_file(name, text + entry.first); }),
                  AllOf(HasSubstr(place), HasSubstr(entry.second)));
    }
  };
  check("a.opts", plain,
        {{"-cfl 0,9", "decimals with a point"},
         {"-epsilon 0,9", "decimals with a point"},
         {"-output_times 0,05", "decimals with a point"},
         {"-cells 1.000", "thousands"},
         {"cfl = 0.9", "without = or :"},
         {"-cfl = 0.9", "without = or :"},
         {"-cfl=0.9", "without = or :"},
         {"\u2013cfl 0.9", "typographic dash"},
         {"-epsilon 1 + x", "plain quotes"},
         {"-epsilon \"1 + x", "quote is not closed"},
         {"-output a#1.h5", "comment"},
         {"-cfl", "needs a value"}});
  check("a.yaml", yaml,
        {{"cfl: 0,9", "decimals with a point"},
         {"cfl = 0.9", "name: value"},
         {"cfl:0.9", "name: value"},
         {"final time: 1", "not the name of an option"},
         {"epsilon: x<0 ? 1 : 2", "in quotes"},
         {"epsilon: !x 1", "in quotes"},
         {"cfl:", "needs a value"}});
  check("a.yaml", yaml + "bc:\n\tleft: outflow\n", {{"  right: outflow", "tabs and blanks"}});
}

TEST(OptionFiles, KeepAHashInQuotesAndALongValue) {
  const std::string path = std::string(3000, 'a') + " #1.csv";
  EXPECT_EQ(from_file("a.opts", plain + "-init_file '" + path + "'").at("init_file"), Value(path));
}

TEST(OptionFiles, CannotIncludeThemselves) {
  const std::string path = ScratchFile("loop.opts", "").path;
  EXPECT_THAT(refusal([&] { from_file("loop.opts", "-options_file " + path); }),
              HasSubstr("include each other"));
}

TEST(OptionFiles, NestDeeply) {
  std::deque<ScratchFile> files;
  files.emplace_back("0.opts", "-cells 7");
  while (files.size() < 20)
    files.emplace_back(std::to_string(files.size()) + ".opts",
                       "-options_file " + files.back().path);
  EXPECT_EQ(sod_with("-options_file " + files.back().path).grid.cells, 7);
}

TEST(Options, TakeConstantFormulas) {
  const Settings settings = sod_with(
      "-model_gamma 5/3 -x_min -pi -x_max 2*pi -cells 2^10 -output_times 1/10,min(1,1/8) "
      "-max_wall_time 2*3600");
  EXPECT_EQ(settings.resolved.at("model_gamma"), Value(5.0 / 3));
  EXPECT_EQ(settings.grid.length(), 3 * std::numbers::pi);
  EXPECT_EQ(settings.grid.cells, 1024);
  EXPECT_THAT(settings.output.times, testing::ElementsAre(0.1, 0.125));
  EXPECT_EQ(settings.output.max_wall_time, 7200);
  const std::string snes = "-problem broadwell-smooth -cells 20 -source_snes_rtol ";
  EXPECT_EQ(solve(snes + "1/2 -source_snes_max_it 5*4"),
            solve(snes + "0.5 -source_snes_max_it 20"));
}

TEST(Options, BlameNoLineOfTheDefaults) {
  const auto message = [](const std::string& options) {
    return refusal(
        [&] { settings_of(split("-model xin-jin -init_u 1 -max_steps 1 " + options, ' ')); });
  };
  EXPECT_THAT(message("-x_min 1e15 -x_max 1e15+1"), testing::StartsWith("200 cells of width"));
  EXPECT_THAT(message("-da_refine 60"), testing::StartsWith("-cells 200 (the default): "));
}

TEST(Options, PrecedenceDoesNotDependOnTheOrderTyped) {
  const ScratchFile file("a.opts", "-cells 50 -final_time 3 -dt 1e-3");
  std::vector<std::string> parts{"-cells 60 -cfl 0.5", "-options_file " + file.path,
                                 "-problem sod"};
  do {
    const Settings settings = settings_of(split(joined(parts, " "), ' '));
    EXPECT_THAT(
        settings.resolved,
        IsSupersetOf(NamedValues{
            {"cells", std::int64_t{60}}, {"final_time", 3.0}, {"cfl", 0.5}, {"model", "euler"}}));
    EXPECT_FALSE(settings.time.dt);
  } while (std::ranges::next_permutation(parts).found);
}

TEST(Options, TakeTheSpellingsOfTheManual) {
  EXPECT_EQ(sod_with("-cells 1e6").grid.cells, 1'000'000);
  EXPECT_EQ(sod_with("-da_grid_x 10 -da_refine 3").grid.cells, 80);
  EXPECT_EQ(sod_with("--CELLS 7").grid.cells, 7);
  EXPECT_EQ(sod_with("-scheme IMEX-RK2").method.scheme, Scheme::imex_rk2);
  EXPECT_EQ(sod_with("-max_wall_time 1-02:03:04").output.max_wall_time, 93784);
  EXPECT_EQ(sod_with("-init_velocity -x").resolved.at("init_velocity"), Value("-x"));
  EXPECT_EQ(sod_with("-prefix_push x_ -max 3 -prefix_pop").grid.x_max, 3);
  EXPECT_EQ(settings_of({"-options_string_yaml", "{problem: sod, cells: 9}"}).grid.cells, 9);
  EXPECT_EQ(settings_of(split("-problem xin-jin-box -epsilon inf", ' ')).model.epsilon, never);
}

TEST(Options, RefuseWhatPetscWouldMisread) {
  for (const auto& entry : Pairs{
           {"-cells 4294967496", "limit"},         {"-cells 1e30", "limit"},
           {"-cells 10.5", "whole number"},        {"-cells decide", "not a number"},
           {"-cfl default", "not a number"},       {"-cfl nan", "not a number"},
           {"-cfl 0.9x", "not a number"},          {"-cfl x/2", "depends on x"},
           {"-cfl 0/0", "not a number"},           {"-cfl 1/0", "finite"},
           {"-x_min 1e-999", "range of a double"}, {"-cells 100/3", "whole number"},
           {"-max_wall_time 2-1", "HH:MM:SS"},     {"-cfl 0", "above 0"},
           {"-final_time inf", "finite"},          {"-cfl -cells 10", "needs a value"},
           {"-cells 10 20", "stray word '20'"},    {"-x=2", "stray word"},
           {"-overwrite a.h5", "takes no value"},  {"-max_wall_time 10:30", "HH:MM:SS"},
       }) {
    EXPECT_THAT(refusal([&] { sod_with(entry.first); }), HasSubstr(entry.second)) << entry.first;
  }
}

TEST(Options, RefuseWhatIsMisspeltUnusedOrPastALimit) {
  for (const auto& entry : Pairs{
           {"-scheme cat2-au", "Did you mean cat2-ua?"},
           {"-model_gama 1.3", "Did you mean -model_gamma?"},
           {"-init_presure 1", "Did you mean -init_pressure?"},
           {"-init_m 0 -init_velocity 0", "one of the two"},
           {"-cfl 0.5 -dt 1e-3", "one of the two"},
           {"-bc_left periodic", "both ends"},
           {"-bc_left_rho 1", "needs -bc_left dirichlet"},
           {"-mood off -mood_eps2 1", "unused"},
           {"-scheme imex-rk2 -mood paper", "unused"},
           {"-ts_monitor", "needs -scheme petsc-ts"},
           {"-levels 3", "another command"},
           {"-probe_every 2", "needs -probes"},
           {"-restart_snapshot 1", "needs -restart"},
           {"-probes 0.5 -output a.csv", "only an .h5"},
           {"-probes 1.5 -output a.h5", "outside the domain"},
           {"-output a.txt", "must end in"},
           {"-output a.checkpoint.h5", "kept for checkpoints"},
           {"-summary a.h5", "would replace"},
           {"-output_times 0.3", "past -final_time"},
           {"-output_interval 1e-7", "the limit is 1000000"},
           {"-cells 1", "each rank needs"},
           {"-x_min 1", "must lie above"},
           {"-x_min 1e15 -x_max 1.00000000000001e15", "cannot be told apart"},
           {"-init_rho " + std::string(4097, '1'), "4096 characters"},
       }) {
    EXPECT_THAT(refusal([&] { sod_with(entry.first); }), HasSubstr(entry.second)) << entry.first;
  }
}

TEST(Options, ForPetscSolversAreCheckedToo) {
  for (const auto& entry : Pairs{
           {"-source_snes_rtoll 1e-3", "Did you mean -source_snes_rtol?"},
           {"-source_snes_rtol nan", "not a number"},
           {"-source_snes_rtol", "needs a value"},
           {"-source_snes_max_it 4294967297", "limit"},
           {"-source_snes_linesearch_damping decide", "not a number"},
           {"-source_snes_type newtonxx", "newtonxx"},
           {"-source_pc_type " + std::string(300, 'a'), "255 characters"},
           {"-scheme petsc-ts -ts_init_time 0.1", "starts at t = 0"},
           {"-scheme petsc-ts -ts_time_span 0,0.1", "Use -output_times"},
           {"-scheme petsc-ts -ts_exact_final_time stepover", "always ends on -final_time"},
           {"-scheme petsc-ts -ts_exact_final_time matchstep", "accepted"},
           {"-scheme petsc-ts -ts_foo_view", "unknown option"},
           {"-scheme petsc-ts -ts_adapt_dt_max nan", "not a number"},
       }) {
    EXPECT_THAT(refusal([&] { Case("-problem xin-jin-box " + entry.first); }),
                HasSubstr(entry.second));
  }
}

void expect_sound_settings(const std::string& text, bool is_yaml) {
  const Comm comm(MPI_COMM_SELF);
  Console console(comm);
  OptionSet options;
  options.add(is_yaml ? parse_options_yaml(text, "f") : parse_options_text(text, "f", Layer::file));
  const Settings settings = read_settings(comm, options, console, "none");
  EXPECT_TRUE(settings.grid.dx() > 0 && settings.time.final_time < never) << text;
}

// Any other exception fails the test, and so does a sanitizer's finding.
TEST(OptionFuzz, GivesSettingsOrAMessage) {
  std::mt19937 random(1);  // NOLINT(cert-msc51-cpp): the same cases each time
  const std::string more = "-bc dirichlet -bc_left_u 1+t -output_times 0.01,0.02 -mood_fields u,v";
  int accepted = 0;
  constexpr int trials = 4000;
  for (int trial = 0; trial < trials; ++trial) {
    const std::string text = mutated(trial % 2 == 0 ? plain + more : yaml, random);
    const std::string message = refusal([&] { expect_sound_settings(text, trial % 2 == 1); });
    EXPECT_EQ(as_utf8(message), message) << text;
    accepted += message == "accepted" ? 1 : 0;
  }
  EXPECT_GT(accepted, trials / 20);
  EXPECT_LT(accepted, trials / 2);
}

}  // namespace
}  // namespace catmood::test

#include "text/text.hpp"

#include <bit>
#include <cmath>
#include <numbers>
#include <stdexcept>
#include <utility>

#include "common/files.hpp"
#include "text/formula.hpp"
#include "text/named_values.hpp"
#include "text/text_file.hpp"

namespace catmood::test {
namespace {

using testing::HasSubstr;
using testing::ThrowsMessage;

TEST(Numbers, ReadBackToTheSameBits) {
  std::mt19937_64 random(3);  // NOLINT(cert-msc51-cpp): the same cases each time
  for (int trial = 0; trial < 20000; ++trial) {
    const auto number = std::bit_cast<double>(random() >> (trial % 2 == 0 ? 0U : 12U));
    if (std::isnan(number)) continue;
    ASSERT_EQ(parse_number(value_text(number)), number);
  }
}

TEST(Numbers, AreReadWholeOrNotAtAll) {
  for (const char* text : {"", "1x", "1 2", "0,9", "nan", "1e999", "1e-999", "+-1", "0x10", "1e"})
    EXPECT_FALSE(parse_number(text)) << text;
}

TEST(TextFile, JoinsWhatItsBlocksCutApart) {
  // Among these lengths, a block ends inside CR LF and inside a character of two UTF-16 units.
  const std::string clef("\x34\xD8\x1E\xDD");
  for (std::size_t length = 32760; length < 32770; ++length) {
    const std::string line(length, 'a');
    const ScratchFile file("long.txt", as_utf16(line) + clef + as_utf16("\r\nb").substr(2));
    EXPECT_EQ(read_text_file(file.path), line + "\U0001D11E\nb\n");
  }
}

TEST(Formula, HasTheUsualMeaning) {
  for (const auto& [text, value] : std::vector<std::pair<std::string, double>>{
           {"pi", std::numbers::pi},
           {"_pi", std::numbers::pi},
           {"-x^2", -9},
           {"-2^2", -4},
           {"log2(2^29)", 29},
           {"asinh(1e-20) + atanh(1e-20)", 2e-20},
           {"floor(asinh(-1e9)) + floor(acosh(1e200))", -22 + 461},
           {"2^x^2", 512},
           {"LOG(X)", std::log(3.0)},
           {"x==3 ? 1 : 2", 1},
           {"x<1==0", 1},
           {"x==3==1", 1},
           {"2==x<1", 1},
           {"x>1 && x<=2 ? 1 : -x", -3},
           {"max(x, 4) + pow(x, 2) + floor(x/2) + erf(0)", 14},
           {"0.1*x*0.7", 0.1 * 3 * 0.7},
       }) {
    EXPECT_EQ(Formula(text, "x")(3), value) << text;
  }
}

TEST(Formula, HasTheGrammarOfPythonModels) {
  TextFile file(CATMOOD_SOURCE_DIR "/tests/data/formulas.txt");
  int cases = 0;
  for (std::string line; file.next_line(line);) {
    if (line.empty() || line[0] == '#') continue;
    const std::string text = line.substr(0, line.find(" => "));
    if (const auto value = parse_number(line.substr(text.size() + 4))) {
      EXPECT_DOUBLE_EQ(Formula(text, "x")(3), *value) << text;
    } else {
      EXPECT_THROW(Formula(text, "x"), std::invalid_argument) << text;
    }
    ++cases;
  }
  EXPECT_GT(cases, 80);
  EXPECT_EQ(Formula("\u2212x", "x")(3), -3);
}

TEST(Formula, NamesAMistake) {
  // Each of them doubles the text that muparser gets.
  std::string nested_chains = "x";
  for (int i = 0; i < 100; ++i) nested_chains = fmt::format("0<({})<2", nested_chains);
  for (const auto& entry : std::vector<std::pair<std::string, std::string>>{
           {"0,9", "decimals with a point"},
           {"x<0,5 ? 1 : 2", "decimals with a point"},
           {"x=0.5 ? 1 : 2", "Write =="},
           {"0<x<1 == 0", "Use brackets"},
           {"!(x>1)*2", "needs a condition"},
           {std::string(4000, '('), "formula in x"},
           {nested_chains, "nested too deeply"},
           {"rnd()", "random"},
           {"sin(t)", "formula in x"},
           {"2x", "formula in x"},
           {"$(ls)", "formula in x"},
       }) {
    EXPECT_THAT([&] { Formula(entry.first, "x"); },
                ThrowsMessage<std::invalid_argument>(HasSubstr(entry.second)));
  }
}

TEST(FormulaFuzz, GivesAFunctionOrAMessage) {
  std::mt19937 random(4);  // NOLINT(cert-msc51-cpp): the same cases each time
  int accepted = 0;
  for (int trial = 0; trial < 4000; ++trial) {
    const std::string text = mutated("x<=0.5 && x>0 ? -sin(2*pi*x)^2 : max(1e-3, x/3)", random);
    try {
      const Formula formula(text, "x");
      const auto first = std::bit_cast<std::uint64_t>(formula(0.25));
      formula(0.75);
      EXPECT_EQ(std::bit_cast<std::uint64_t>(formula(0.25)), first) << text;
      ++accepted;
    } catch (const std::invalid_argument& error) {
      EXPECT_EQ(as_utf8(error.what()), error.what());
    }
  }
  EXPECT_GT(accepted, 50);
}

TEST(Text, StaysTextInACsvCell) {
  EXPECT_EQ(csv_cell("min(x,1) \"a\""), "\"min(x,1) \"\"a\"\"\"");
  EXPECT_EQ(csv_cell("1+x"), "1+x");
}

}  // namespace
}  // namespace catmood::test

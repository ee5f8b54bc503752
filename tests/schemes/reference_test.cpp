#include <gtest/gtest.h>

#include <fstream>
#include <iterator>
#include <sstream>

#include "common/runs.hpp"

namespace catmood::test {
namespace {

std::vector<double> numbers_of_next_line(std::istream& file) {
  std::string line;
  std::getline(file, line);
  std::istringstream words(line);
  return {std::istream_iterator<double>(words), {}};
}

TEST(Reference, EverySchemeAgreesWithTheNumpyImplementation) {
  std::ifstream file(CATMOOD_SOURCE_DIR "/tests/data/reference_states.txt");
  int cases = 0;
  for (std::string options; std::getline(file, options);) {
    if (options.starts_with('#')) continue;
    SCOPED_TRACE(options);
    Case run(options);
    const Table state = run.run().state();
    const std::vector<double> counts = numbers_of_next_line(file);
    Table expected;
    while (expected.size() < state.size()) expected.push_back(numbers_of_next_line(file));
    EXPECT_LE(largest_difference(state, expected), 1e-10);
    EXPECT_EQ(run.ledger().step, counts.at(0));
    EXPECT_EQ(run.ledger().flagged_cells, counts.at(1));
    EXPECT_EQ(run.ledger().redone_steps, counts.at(2));
    ++cases;
  }
  EXPECT_GE(cases, 100);
}

}  // namespace
}  // namespace catmood::test

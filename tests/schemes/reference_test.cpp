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

/// Returns the number of its cases.
int expect_states_of(const std::string& name) {
  std::ifstream file(CATMOOD_SOURCE_DIR "/tests/data/" + name);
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
  return cases;
}

TEST(Reference, EverySchemeAgreesWithTheNumpyImplementation) {
  EXPECT_GE(expect_states_of("reference_states.txt"), 100);
  EXPECT_EQ(expect_states_of("reference_planes.txt"), 12);
}

}  // namespace
}  // namespace catmood::test

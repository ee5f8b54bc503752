#include "studies/fetch_cells.hpp"

#include <array>
#include <cstdint>

namespace catmood {
namespace {

/// The parts of one array that go to each rank, or come from it.
struct Pieces {
  void add(Range whole, Range other) {
    const Range shared = whole.within(other);
    const bool any = shared.size() > 0;
    counts.push_back(any ? static_cast<int>(shared.size()) : 0);
    offsets.push_back(any ? static_cast<int>(shared.begin - whole.begin) : 0);
  }

  std::vector<int> counts;
  std::vector<int> offsets;
};

}  // namespace

std::vector<double> fetch_cells(const Comm& comm, FieldPart field, Range wanted, Index period) {
  using Ranges = std::array<std::int64_t, 4>;
  const Ranges mine{field.own.begin, field.own.end, wanted.begin, wanted.end};
  std::vector<Ranges> all(static_cast<std::size_t>(comm.size()));
  check_mpi(MPI_Allgather(mine.data(), 4, MPI_INT64_T, all.data(), 4, MPI_INT64_T, comm.handle()));

  std::vector<double> fetched(static_cast<std::size_t>(wanted.size()));
  for (const Index turns : {-1, 0, 1}) {
    if (turns != 0 && period == 0) continue;
    const Index shift = turns * period;
    Pieces sent;
    Pieces received;
    for (const auto& [own_begin, own_end, wanted_begin, wanted_end] : all) {
      sent.add(field.own, {wanted_begin - shift, wanted_end - shift});
      received.add(wanted, {own_begin + shift, own_end + shift});
    }
    check_mpi(MPI_Alltoallv(field.values.data(), sent.counts.data(), sent.offsets.data(),
                            MPI_DOUBLE, fetched.data(), received.counts.data(),
                            received.offsets.data(), MPI_DOUBLE, comm.handle()));
  }
  return fetched;
}

}  // namespace catmood

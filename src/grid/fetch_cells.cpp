#include "grid/fetch_cells.hpp"

#include <cstdint>

namespace catmood {
namespace {

/// The parts of one array that go to each rank, or come from it.
class Pieces {
 public:
  Pieces() = default;
  Pieces(const Pieces&) = delete;
  Pieces& operator=(const Pieces&) = delete;
  ~Pieces() {
    for (MPI_Datatype& type : types) {
      if (type != MPI_DOUBLE) MPI_Type_free(&type);
    }
  }

  void add(Box whole, Box other) {
    const Box shared = whole.within(other).moved(-whole.columns.begin, -whole.rows.begin);
    counts.push_back(shared.empty() ? 0 : 1);
    types.push_back(MPI_DOUBLE);
    if (shared.empty()) return;
    const auto pair = [](Index rows, Index columns) {
      return std::array{static_cast<int>(rows), static_cast<int>(columns)};
    };
    check_mpi(MPI_Type_create_subarray(2, pair(whole.rows.size(), whole.columns.size()).data(),
                                       pair(shared.rows.size(), shared.columns.size()).data(),
                                       pair(shared.rows.begin, shared.columns.begin).data(),
                                       MPI_ORDER_C, MPI_DOUBLE, &types.back()));
    check_mpi(MPI_Type_commit(&types.back()));
  }

  std::vector<int> counts;
  std::vector<MPI_Datatype> types;
};

std::vector<Index> shifts_of(Index period) {
  return period == 0 ? std::vector<Index>{0} : std::vector<Index>{-period, 0, period};
}

}  // namespace

std::vector<double> fetch_cells(const Comm& comm, FieldPart field, Box wanted,
                                std::array<Index, 2> periods) {
  using Boxes = std::array<Box, 2>;
  const Boxes mine{field.own, wanted};
  std::vector<Boxes> all(static_cast<std::size_t>(comm.size()));
  check_mpi(MPI_Allgather(&mine, sizeof(Boxes), MPI_BYTE, all.data(), sizeof(Boxes), MPI_BYTE,
                          comm.handle()));

  std::vector<double> fetched(static_cast<std::size_t>(wanted.size()));
  const std::vector<int> offsets(all.size());
  for (const Index up : shifts_of(periods[1])) {
    for (const Index right : shifts_of(periods[0])) {
      Pieces sent;
      Pieces received;
      for (const auto& [its_own, its_wanted] : all) {
        sent.add(field.own, its_wanted.moved(-right, -up));
        received.add(wanted, its_own.moved(right, up));
      }
      check_mpi(MPI_Alltoallw(field.values.data(), sent.counts.data(), offsets.data(),
                              sent.types.data(), fetched.data(), received.counts.data(),
                              offsets.data(), received.types.data(), comm.handle()));
    }
  }
  return fetched;
}

}  // namespace catmood

#include "storage/text_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <iterator>
#include <optional>
#include <vector>

#include "runtime/activity.hpp"
#include "runtime/lists.hpp"
#include "storage/files.hpp"

namespace catmood {
namespace {

constexpr Index rows_a_message = 4096;

/// Empty past this rank's last cell.
std::string rows_from(Index first, const Grid& grid, Range own_cells,
                      std::span<const Column::Fill> columns) {
  const auto count =
      static_cast<std::size_t>(std::clamp<Index>(own_cells.size() - first, 0, rows_a_message));
  if (count == 0) return {};
  std::vector<std::vector<double>> values(columns.size(), std::vector<double>(count));
  for (std::size_t c = 0; c < columns.size(); ++c) columns[c](first, values[c]);
  std::string text;
  for (std::size_t row = 0; row < count; ++row) {
    const Index cell = own_cells.begin + first + static_cast<Index>(row);
    fmt::format_to(std::back_inserter(text), "{}", grid.centre(cell % grid.cells));
    if (grid.is_planar())
      fmt::format_to(std::back_inserter(text), ",{}", grid.along(1).centre(cell / grid.cells));
    for (const auto& column : values) fmt::format_to(std::back_inserter(text), ",{}", column[row]);
    text += '\n';
  }
  return text;
}

std::string receive(const Comm& comm, int from) {
  MPI_Status status;
  int length = 0;
  check_mpi(MPI_Probe(from, 0, comm.handle(), &status));
  check_mpi(MPI_Get_count(&status, MPI_CHAR, &length));
  std::string text(static_cast<std::size_t>(length), '\0');
  check_mpi(MPI_Recv(text.data(), length, MPI_CHAR, from, 0, comm.handle(), MPI_STATUS_IGNORE));
  return text;
}

}  // namespace

void write_csv(const Comm& comm, const std::string& path, bool overwrite, const Grid& grid,
               Range own_cells, std::span<const Column> columns, Console& console) {
  const Activity activity("writing " + path);
  std::optional<TextOutput> file;
  comm.on_root([&] {
    file.emplace(path);
    file->write(grid.is_planar() ? "x,y" : "x");
    for (const Column& column : columns) file->write("," + column.name);
    file->write("\n");
  });
  const std::vector fills = mapped(columns, &Column::open);
  double rows = 0;
  const auto write = [&](const std::string& text) {
    file.value().write(text);
    rows += rows_a_message;
    activity.show(std::min(rows / static_cast<double>(grid.count()), 1.0));
  };
  bool stopped = false;
  // Synchronous sends keep the first rank's memory from filling up. An empty one ends a rank's
  // turn.
  for (Index first = 0;; first += rows_a_message) {
    stopped = first < own_cells.size() && activity.must_stop();
    const std::string text = stopped ? "" : rows_from(first, grid, own_cells, fills);
    if (file) {
      write(text);
    } else {
      check_mpi(
          MPI_Ssend(text.data(), static_cast<int>(text.size()), MPI_CHAR, 0, 0, comm.handle()));
    }
    if (text.empty()) break;
  }
  for (int rank = 1; file && rank < comm.size(); ++rank) {
    for (std::string text; !(text = receive(comm, rank)).empty();) write(text);
  }
  if (comm.any(stopped)) throw Stopped("writing " + path);
  comm.together([&] {
    if (file) note_backup(path, file->finish(overwrite), console);
  });
}

void write_text(const Comm& comm, const std::string& path, bool overwrite, const std::string& text,
                Console& console) {
  comm.on_root([&] {
    TextOutput file(path);
    file.write(text);
    note_backup(path, file.finish(overwrite), console);
  });
}

void note_backup(const std::string& path, const std::string& backup, Console& console) {
  if (!backup.empty())
    console.note(fmt::format(
        "moved the existing {} to the backup {} (-overwrite replaces it instead)", path, backup));
}

}  // namespace catmood

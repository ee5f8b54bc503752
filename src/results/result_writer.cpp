#include "results/result_writer.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "catmood/errors.hpp"
#include "results/checksum.hpp"
#include "runtime/activity.hpp"
#include "runtime/lists.hpp"

namespace catmood {

ResultWriter::ResultWriter(const Comm& comm, std::string path, ResultLayout layout, Range own_cells)
    : comm_(comm), path_(std::move(path)), layout_(std::move(layout)), own_cells_(own_cells) {
  require_shared(comm_, path_);
  on_root([&] { open(); });
  snapshots_ = comm_.reduced(snapshots_, MPI_MAX);
}

void ResultWriter::on_root(const std::function<void()>& work) const {
  comm_.on_root([&] {
    const SilentHdf5 silent;
    try {
      work();
    } catch (const LibraryError& error) {
      throw RunError(fmt::format("cannot write {}: {}", path_, error.what()));
    }
  });
}

void ResultWriter::open() {
  file_ = std::make_unique<StagedFile>(path_, StagedFile::Mode::extend);
  auto names = concatenated(layout_.checksummed(), layout_.probe_series());
  if (!layout_.probes.empty()) names.emplace_back("probes/time");
  for (const auto& [name, absent] : optional_datasets) {
    if (has_link(*file_, name)) names.emplace_back(name);
  }
  for (const std::string& name : names) datasets_[name] = file_->dataset(name);
  snapshots_ = rows_of(datasets_.at("time"));
}

void ResultWriter::append(std::span<const Ledger> ledgers, std::span<const Column> columns) {
  const Activity activity("writing " + path_);
  const std::int64_t rows = std::ssize(ledgers);
  std::vector<std::int64_t> addresses(1 + columns.size());
  on_root([&] { addresses = make_room(rows); });
  comm_.reduce(addresses, MPI_MAX);

  std::vector<Column> written(columns.begin(), columns.end());
  std::vector<std::int64_t> checksums;
  // In two dimensions the axes are in the file already.
  if (snapshots_ == 0 && !layout_.grid.is_planar()) {
    written.insert(written.begin(), {"x", [&](std::int64_t cell, std::span<double> values) {
                                       for (double& x : values)
                                         x = layout_.grid.centre(own_cells_.begin + cell++);
                                     }});
  } else {
    addresses.erase(addresses.begin());
    checksums.push_back(0);
  }
  write_in_parallel(comm_, path_, layout_.hints, addresses, [&](std::size_t c, hid_t dataset) {
    std::ranges::copy(write_cells(dataset, written[c], written[c].name == "x" ? 1 : rows),
                      std::back_inserter(checksums));
    activity.show(static_cast<double>(c + 1) / static_cast<double>(written.size() + 1));
  });
  comm_.reduce(checksums, MPI_BXOR);
  on_root([&] { commit(ledgers, checksums); });
  snapshots_ += rows;
}

std::vector<std::int64_t> ResultWriter::make_room(std::int64_t rows) {
  std::vector<hid_t> growing;
  for (const std::string& name : layout_.columns) {
    growing.push_back(datasets_.at(name));
    set_rows(growing.back(), snapshots_ + rows);
  }
  std::vector<std::int64_t> addresses = file_->prepare(growing);
  addresses.insert(addresses.begin(), static_cast<std::int64_t>(address_of(datasets_.at("x"))));
  return addresses;
}

std::vector<std::int64_t> ResultWriter::write_cells(hid_t dataset, const Column& column,
                                                    std::int64_t rows) const {
  // Before anything that may fail on this rank alone.
  const Column::Fill fill = column.open();
  std::vector<Checksum> checksums(static_cast<std::size_t>(rows));
  std::vector<double> buffer;
  const std::int64_t line = layout_.grid.is_planar() ? layout_.grid.cells : 1;
  const std::int64_t most = std::max<std::int64_t>(cells_a_write / line, 1) * line;
  for (std::int64_t first = 0; first < own_cells_.size(); first += most) {
    const std::int64_t count = std::min(own_cells_.size() - first, most);
    const std::int64_t cell = own_cells_.begin + first;
    buffer.resize(static_cast<std::size_t>(rows * count));
    fill(first, buffer);
    add_rows(checksums, buffer);
    write_block(
        dataset,
        column.name == "x" ? Block{cell, count, 0, 1} : Block{snapshots_, rows, cell, count},
        buffer.data());
  }
  const std::int64_t after = layout_.grid.count() - own_cells_.end;
  return mapped(checksums, [&](const Checksum& row) { return row.share(after); });
}

void ResultWriter::commit(std::span<const Ledger> ledgers,
                          std::span<const std::int64_t> checksums) {
  const auto table = datasets_.find(checksums_dataset);
  std::vector of_axes{static_cast<double>(checksums[0])};
  if (layout_.grid.is_planar()) {
    of_axes = {static_cast<double>(checksum_of(layout_.centres(0))),
               static_cast<double>(checksum_of(layout_.centres(1)))};
  } else if (table != datasets_.end() && snapshots_ > 0) {
    read_block(table->second, {0, 1, 0, 1}, of_axes.data());
  }

  // By dataset, in the order of ResultLayout::checksummed().
  std::map<std::string, std::vector<double>> values;
  std::vector<double>& entries = values[checksums_dataset];
  for (std::size_t row = 0; row < ledgers.size(); ++row) {
    std::vector<double> ledger = ledgers[row].row();
    ledger.resize(static_cast<std::size_t>(columns_of(datasets_.at("state/ledger"))));
    std::ranges::copy(of_axes, std::back_inserter(entries));
    const auto add = [&](const char* name, const std::vector<double>& content) {
      std::ranges::copy(content, std::back_inserter(values[name]));
      entries.push_back(static_cast<double>(checksum_of(content)));
    };
    add("time", {ledgers[row].time});
    for (std::size_t c = 0; c < layout_.columns.size(); ++c)
      entries.push_back(static_cast<double>(checksums[1 + c * ledgers.size() + row]));
    add("step", {static_cast<double>(ledgers[row].step)});
    add("state/ledger", ledger);
    for (const auto count : Ledger::counts)
      values[Ledger::counts_dataset].push_back(static_cast<double>(ledgers[row].*count));
    std::ranges::copy(ledgers[row].table_checksums,
                      std::back_inserter(values[Ledger::tables_dataset]));
  }
  for (const char* name : {"step", "state/ledger", "time"})
    write_rows(name, snapshots_, values[name]);
  // The first release may have added snapshots to this file, and left these datasets short.
  for (const auto& [name, absent] : optional_datasets) {
    if (!datasets_.contains(name)) continue;
    const std::int64_t first_row = std::min(rows_of(datasets_.at(name)), snapshots_);
    const auto gap =
        static_cast<std::size_t>((snapshots_ - first_row) * columns_of(datasets_.at(name)));
    values[name].insert(values[name].begin(), gap, absent);
    write_rows(name, first_row, values[name]);
  }
  file_->commit(datasets_.at("time"));
}

void ResultWriter::append(const ProbeSamples& samples) {
  if (samples.times.empty()) return;
  on_root([&] {
    const std::vector<std::string> names = layout_.probe_series();
    for (std::size_t i = 0; i < names.size(); ++i)
      write_rows(names[i], samples.first, samples.series[i]);
    write_rows("probes/time", samples.first, samples.times);
    file_->commit(datasets_.at("probes/time"));
  });
}

std::vector<double> ResultWriter::times() const {
  std::vector<double> all(static_cast<std::size_t>(snapshots_));
  read_block(datasets_.at("time"), {0, snapshots_, 0, 1}, all.data());
  return all;
}

void ResultWriter::write_rows(const std::string& name, std::int64_t first_row,
                              std::span<const double> values) {
  const hid_t dataset = datasets_.at(name);
  const std::int64_t columns = columns_of(dataset);
  if (columns == 0 || std::ssize(values) % columns != 0)
    throw LibraryError(fmt::format("/{} has the wrong shape", name));
  const std::int64_t rows = std::ssize(values) / columns;
  set_rows(dataset, first_row + rows);
  write_block(dataset, {first_row, rows, 0, columns}, values.data());
}

}  // namespace catmood

#include "results/result_check.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "grid/decomposition.hpp"
#include "results/checksum.hpp"
#include "results/result_layout.hpp"
#include "runtime/activity.hpp"
#include "runtime/lists.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::int64_t values_a_read = 1 << 17;

/// This rank's share of the checksum of each row. Throws InputError.
std::vector<std::int64_t> shares_of(const ResultReader& reader, const std::string& name, Block part,
                                    std::int64_t width, const Activity& activity) {
  std::vector<Checksum> checksums(static_cast<std::size_t>(part.rows));
  std::vector<double> values;
  for (std::int64_t done = 0; done < part.columns; done += values_a_read) {
    const std::int64_t count = std::min(part.columns - done, values_a_read);
    values.resize(static_cast<std::size_t>(part.rows * count));
    if (reader.is_axis(name)) {
      reader.read_axis(name, part.first_column + done, values);
    } else {
      reader.read(name, {part.first_row, part.rows, part.first_column + done, count}, values);
    }
    add_rows(checksums, values);
    activity.show_or_stop(static_cast<double>(done + count) / static_cast<double>(part.columns));
  }
  const std::int64_t after = width - part.first_column - part.columns;
  return mapped(checksums, [&](const Checksum& row) { return row.share(after); });
}

}  // namespace

ResultCheck::ResultCheck(const Comm& comm, std::string path) : comm_(comm), path_(std::move(path)) {
  comm_.together([&] {
    reader_ = std::make_unique<ResultReader>(path_);
    snapshots_ = reader_->snapshots();
    list_datasets();
  });
  // A run may be adding more.
  snapshots_ = comm_.reduced(snapshots_, MPI_MIN);
}

void ResultCheck::list_datasets() {
  const ResultReader& reader = *reader_;
  std::vector<std::string> names = reader.checksummed();
  table_width_ = names.size();
  if (names.empty()) {
    names = reader.fields();
    names.insert(names.end(), {"x", "time"});
  }
  for (std::size_t column = 0; column < names.size(); ++column) {
    const std::string& name = names[column];
    if (!reader.has(name) || (table_width_ > 0 && reader.is_rounded(name))) {
      altered_.push_back(name);
    } else {
      datasets_.push_back({name, column, reader.width(name)});
    }
  }
}

std::int64_t ResultCheck::snapshots_a_round() const {
  return std::clamp<std::int64_t>(
      values_a_read / reader_->cells() / std::max<std::int64_t>(reader_->cells_y(), 1), 1, 1024);
}

std::vector<double> ResultCheck::checksums_of(const Dataset& dataset, std::int64_t first,
                                              std::int64_t count) {
  const Range own = share_of(dataset.width, comm_.rank(), comm_.size());
  std::vector<std::int64_t> shares;
  try {
    comm_.together([&] {
      const Activity activity(fmt::format("checking /{} in {}", dataset.name, path_));
      shares = shares_of(*reader_, dataset.name, {first, count, own.begin, own.size()},
                         dataset.width, activity);
    });
  } catch (const InputError&) {
    if (count == 1) return {std::numeric_limits<double>::quiet_NaN()};
    std::vector<double> singly;
    for (std::int64_t row = first; row < first + count; ++row)
      singly.push_back(checksums_of(dataset, row, 1)[0]);
    return singly;
  }
  comm_.reduce(shares, MPI_BXOR);
  return {shares.begin(), shares.end()};
}

std::vector<ResultCheck::Finding> ResultCheck::examine(std::int64_t first, std::int64_t count) {
  std::vector<Finding> findings(static_cast<std::size_t>(count));
  std::vector<double> stored(findings.size() * table_width_);
  comm_.on_root([&] { reader_->read_checksums(first, count, stored); });
  comm_.broadcast(stored, 0);
  for (const Dataset& dataset : datasets_) {
    const bool is_axis = reader_->is_axis(dataset.name);
    if (is_axis && !of_axes_.contains(dataset.name))
      of_axes_[dataset.name] = checksums_of(dataset, 0, 1)[0];
    const std::vector<double> found = is_axis ? std::vector(findings.size(), of_axes_[dataset.name])
                                              : checksums_of(dataset, first, count);
    for (std::size_t row = 0; row < findings.size(); ++row) {
      const double wanted =
          stored.empty() ? no_checksum : stored[row * table_width_ + dataset.column];
      Finding& finding = findings[row];
      finding.snapshot = first + static_cast<std::int64_t>(row);
      finding.has_checksums = finding.has_checksums || wanted != no_checksum;
      if (std::isnan(found[row]) || (wanted != no_checksum && wanted != found[row]))
        finding.damaged.push_back("/" + dataset.name);
    }
  }
  return findings;
}

void ResultCheck::visit_all(const std::function<void(const Finding&)>& visit) {
  for (std::int64_t first = 0; first < snapshots_; first += snapshots_a_round())
    std::ranges::for_each(examine(first, std::min(snapshots_a_round(), snapshots_ - first)), visit);
}

std::optional<std::int64_t> ResultCheck::last_sound_before(std::int64_t snapshot) {
  const Activity activity("looking for a sound snapshot in " + path_);
  for (std::int64_t end = snapshot; end > 0; end -= snapshots_a_round()) {
    const std::int64_t count = std::min(snapshots_a_round(), end);
    std::optional<std::int64_t> sound;
    for (const Finding& finding : examine(end - count, count)) {
      if (finding.damaged.empty()) sound = finding.snapshot;
    }
    if (sound) return sound;
  }
  return std::nullopt;
}

std::string ResultCheck::damage_in(std::int64_t snapshot) {
  if (table_width_ == 0) return {};
  const Finding finding = examine(snapshot, 1)[0];
  if (finding.damaged.empty()) return {};
  return fmt::format("{} is damaged: in snapshot {}, the checksum fails for {}.", path_, snapshot,
                     joined(finding.damaged));
}

void ResultCheck::require_sound(std::int64_t snapshot,
                                const std::function<std::string(std::int64_t)>& remedy) {
  const std::string damage = damage_in(snapshot);
  if (damage.empty()) return;
  std::string outlook = "It has no sound snapshot before that. Use an intact copy.";
  if (const auto sound = last_sound_before(snapshot)) {
    outlook = comm_.from_root([&] {
      double time = 0;
      reader_->read("time", {*sound, 1, 0, 1}, std::span(&time, 1));
      return fmt::format("The last sound one before it is snapshot {}, at t = {:.9g}. {}", *sound,
                         time, remedy(*sound));
    });
  }
  throw InputError(fmt::format("{}\n{}\nIf you changed the values on purpose, delete /{}.", damage,
                               outlook, checksums_dataset));
}

}  // namespace catmood

#include "settings/restart_tables.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <filesystem>
#include <fstream>
#include <iterator>

#include "storage/files.hpp"

namespace catmood {
namespace {

namespace fs = std::filesystem;

std::string table_option(std::size_t side) { return "bc_" + side_names[side] + "_file"; }
std::string full_attribute(std::size_t side) { return side_names[side] + "_table"; }
std::string relative_attribute(std::size_t side) { return side_names[side] + "_table_from_result"; }

fs::path folder_of(const std::string& path) {
  std::error_code unreadable;
  return fs::weakly_canonical(fs::absolute(path), unreadable).parent_path();
}

/// A link to a table keeps its name, since it may be turned to a longer one.
fs::path full_path(const std::string& table) {
  std::error_code unreadable;
  const fs::path path = fs::absolute(table);
  return fs::weakly_canonical(path.parent_path(), unreadable) / path.filename();
}

bool same_bytes(const std::string& a, const std::string& b) {
  std::ifstream first(a, std::ios::binary);
  std::ifstream second(b, std::ios::binary);
  using Bytes = std::istreambuf_iterator<char>;
  return std::equal(Bytes(first), Bytes(), Bytes(second), Bytes());
}

/// A table that has moved or been copied with its result comes before the one that stayed behind.
std::string find_table(const std::string& result, const NamedValues& stored, std::size_t side) {
  const auto text = [&](const std::string& name) { return value_text(stored.at(name)); };
  std::string typed = text(table_option(side));
  const bool knows_place =
      stored.contains(full_attribute(side)) && stored.contains(relative_attribute(side));
  std::vector<std::string> places{
      (folder_of(result) / (knows_place ? text(relative_attribute(side)) : typed))
          .lexically_normal()};
  if (knows_place) places.push_back(text(full_attribute(side)));
  places.push_back(typed);
  const auto found = std::ranges::find_if(places, file_exists);
  if (found == places.end()) {
    throw InputError(fmt::format(
        "{} needs its boundary table, and there is no {}.\nName its new place with -{}.", result,
        places[places.size() - 2], table_option(side)));
  }
  if (same_file(*found, typed)) return typed;
  if (!knows_place && file_exists(typed) && !same_bytes(*found, typed)) {
    throw InputError(fmt::format(
        "{} does not say whether its boundary table is {} or {}, and they differ.\nName the right "
        "one with -{}.",
        result, *found, full_path(typed).string(), table_option(side)));
  }
  return *found;
}

}  // namespace

NamedValues table_places(const Settings& settings) {
  NamedValues places;
  const OutputSettings& output = settings.output;
  for (std::size_t side = 0; side < 2; ++side) {
    if (!settings.ends[side].table) continue;
    const fs::path table = full_path(settings.ends[side].table->path());
    const bool has_snapshots = output.format == OutputFormat::hdf5;
    places[full_attribute(side)] = table.string();
    places[relative_attribute(side)] =
        table.lexically_relative(folder_of(has_snapshots ? output.path : output.checkpoint_path))
            .string();
  }
  return places;
}

void locate_tables(const Comm& comm, const std::string& result, const NamedValues& stored,
                   OptionSet& options) {
  for (std::size_t side = 0; side < 2; ++side) {
    const Option* const option = options.find(table_option(side));
    if (option == nullptr || option->layer != Layer::restart) continue;
    Option located = *option;
    located.value = comm.from_root([&] { return find_table(result, stored, side); });
    options.add(located);
  }
}

void check_tables(const Settings& settings, const std::string& result, const NamedValues& stored,
                  const Ledger& start, Console& console) {
  for (std::size_t side = 0; side < 2; ++side) {
    const auto& table = settings.ends[side].table;
    if (!table) continue;
    const auto place = stored.find(full_attribute(side));
    const std::string before = place == stored.end() ? "" : value_text(place->second);
    const bool moved = !before.empty() && !same_file(before, table->path());
    const double checksum = start.table_checksums[side];
    if (checksum == no_checksum) {
      console.note(fmt::format("{} has no checksum of its boundary table, so {} is read unchecked",
                               result, table->path()));
    } else if (start.time > 0 &&
               checksum != static_cast<double>(table->checksum_until(start.time))) {
      throw InputError(fmt::format(
          "{} is not the table that {} was computed with{}: its data up to t = {:.9g} have "
          "changed.\nOnly later ones may. Name the right table with -{}, or start a new run with "
          "-init_file.",
          table->path(), result, moved ? ", which was " + before : "", start.time,
          table_option(side)));
    } else if (moved) {
      console.note(fmt::format("the {} boundary table is now {}, with the same past as {}",
                               side_names[side], table->path(), before));
    }
  }
}

}  // namespace catmood

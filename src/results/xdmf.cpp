#include "results/xdmf.hpp"

#include <fmt/format.h>

#include <filesystem>
#include <fstream>

#include "storage/files.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::string_view opening = R"(<?xml version="1.0" encoding="UTF-8"?>
<!-- Written by catmood. -->
<Xdmf Version="2.0">
<Domain>
<Grid Name="snapshots" GridType="Collection" CollectionType="Temporal">
)";
constexpr std::string_view closing = "</Grid>\n</Domain>\n</Xdmf>\n";

// A layer of one cell, since readers disagree on the axes of a flat mesh.
constexpr std::string_view snapshot = R"(<Grid Name="snapshot {number}" GridType="Uniform">
<Time Value="{time}"/>
<Topology TopologyType="3DCoRectMesh" Dimensions="2 {points_y} {points_x}"/>
<Geometry GeometryType="ORIGIN_DXDYDZ">
<DataItem Dimensions="3" Precision="8" Format="XML">0 {y_min} {x_min}</DataItem>
<DataItem Dimensions="3" Precision="8" Format="XML">{dx} {dy} {dx}</DataItem>
</Geometry>
)";
constexpr std::string_view column = R"(<Attribute Name="{name}" Center="Cell">
<DataItem ItemType="HyperSlab" Dimensions="1 {shape}" {type}>
<DataItem Dimensions="3 3" NumberType="Int" Format="XML">{number} 0 0 1 1 1 1 {shape}</DataItem>
<DataItem Dimensions="{snapshots} {shape}" {type} Format="HDF">{file}:/{name}</DataItem>
</DataItem>
</Attribute>
)";

std::string escaped(std::string_view text) {
  std::string safe;
  for (const char c : as_utf8(text)) {
    const bool special = std::string_view("<>&\"").find(c) != std::string_view::npos;
    safe += special ? fmt::format("&#{};", int{c}) : std::string(1, c);
  }
  return safe;
}

bool is_ours(const std::string& path) {
  std::string start(opening.size(), '\0');
  std::ifstream(path).read(start.data(), std::ssize(start));
  return start == opening;
}

}  // namespace

std::string xdmf_path(const std::string& result) {
  return std::filesystem::path(result).replace_extension(".xdmf");
}

std::string write_xdmf(const std::string& result, const ResultLayout& layout,
                       std::span<const double> times) {
  using fmt::arg;
  const Grid& grid = layout.grid;
  const std::string file = escaped(std::filesystem::path(result).filename().string());
  const std::string shape = fmt::format("{} {}", grid.cells_y, grid.cells);
  TextOutput text(xdmf_path(result));
  text.write(opening);
  for (std::size_t number = 0; number < times.size(); ++number) {
    text.write(fmt::format(snapshot, arg("number", number), arg("time", times[number]),
                           arg("points_y", grid.cells_y + 1), arg("points_x", grid.cells + 1),
                           arg("y_min", grid.y_min), arg("x_min", grid.x_min), arg("dx", grid.dx()),
                           arg("dy", grid.along(1).dx())));
    for (const std::string& name : layout.columns) {
      const char* const type = name == "mood" ? R"(NumberType="UChar" Precision="1")"
                                              : R"(NumberType="Float" Precision="8")";
      text.write(fmt::format(column, arg("name", name), arg("shape", shape), arg("type", type),
                             arg("number", number), arg("snapshots", times.size()),
                             arg("file", file)));
    }
    text.write("</Grid>\n");
  }
  text.write(closing);
  return text.finish(is_ours(xdmf_path(result)));
}

}  // namespace catmood

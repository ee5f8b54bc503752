#pragma once

#include <span>
#include <string>

#include "results/result_layout.hpp"

namespace catmood {

/// run.h5 -> run.xdmf
std::string xdmf_path(const std::string& result);

/// One rank. Describes a result of two dimensions to ParaView and VisIt, in a file beside it. A
/// file there that is not such a description goes to a backup, whose name is returned.
std::string write_xdmf(const std::string& result, const ResultLayout& layout,
                       std::span<const double> times);

}  // namespace catmood

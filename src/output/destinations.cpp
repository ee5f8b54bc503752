#include "output/destinations.hpp"

namespace catmood {

Destinations::Destinations(const Comm& comm, const Settings& settings) {
  const OutputSettings& output = settings.output;
  comm.on_root([&] {
    if (output.format != OutputFormat::none) {
      require_writable(output.path, "-output");
      lock_.emplace(output.path);
    }
    if (output.checkpoint_interval != never || output.max_wall_time != never) {
      require_writable(output.checkpoint_path, "the checkpoint");
      if (!lock_) lock_.emplace(output.checkpoint_path);
    }
    if (!output.exact_path.empty()) require_writable(output.exact_path, "-exact_output");
    if (!output.summary_path.empty() && !is_stream(output.summary_path))
      require_writable(output.summary_path, "-summary");
  });
}

}  // namespace catmood

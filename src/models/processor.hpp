#pragma once

namespace catmood {

/// One of a BuildStamp's instruction sets that this processor lacks, or null.
const char* missing_instruction_set(const char* needed);

}  // namespace catmood

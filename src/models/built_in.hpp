#pragma once

#include "catmood/binding/build_stamp.hpp"
#include "catmood/binding/equations.hpp"

// The only code that is compiled for the chosen processor: one file a model, and their stamp.

namespace catmood {

ModelType xin_jin_model();
ModelType broadwell_model();
ModelType euler_heat_model();
ModelType euler_model();
ModelType shallow_water_model();
ModelType xin_jin_2d_model();
ModelType broadwell_2d_model();
ModelType euler_2d_model();

extern const BuildStamp built_in_stamp;

}  // namespace catmood

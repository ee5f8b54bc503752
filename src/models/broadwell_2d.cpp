#include "catmood/models/broadwell_2d.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::broadwell_2d_model() { return model_type<Broadwell2d>(); }

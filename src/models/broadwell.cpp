#include "catmood/models/broadwell.hpp"

#include "catmood/binding/bound_model.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::broadwell_model() { return model_type<Broadwell>(); }

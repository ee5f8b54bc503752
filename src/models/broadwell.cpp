#include "catmood/models/broadwell.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::broadwell_model() { return model_type<Broadwell>(); }

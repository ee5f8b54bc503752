#include "catmood/models/euler_heat.hpp"

#include "catmood/binding/bound_model.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::euler_heat_model() { return model_type<EulerHeat>(); }

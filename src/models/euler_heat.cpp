#include "catmood/models/euler_heat.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::euler_heat_model() { return model_type<EulerHeat>(); }

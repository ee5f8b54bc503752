#include "catmood/models/shallow_water.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::shallow_water_model() { return model_type<ShallowWater>(); }

#include "catmood/models/euler.hpp"

#include "catmood/binding/bound_model.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::euler_model() { return model_type<Euler>(); }

#include "catmood/models/euler.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::euler_model() { return model_type<Euler>(); }

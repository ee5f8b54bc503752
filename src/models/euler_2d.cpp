#include "catmood/models/euler_2d.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::euler_2d_model() { return model_type<Euler2d>(); }

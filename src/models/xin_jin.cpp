#include "catmood/models/xin_jin.hpp"

#include "catmood/binding/bound_model.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::xin_jin_model() { return model_type<XinJin>(); }

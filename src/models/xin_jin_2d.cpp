#include "catmood/models/xin_jin_2d.hpp"

#include "catmood/binding/model_type.hpp"
#include "models/built_in.hpp"

catmood::ModelType catmood::xin_jin_2d_model() { return model_type<XinJin2d>(); }

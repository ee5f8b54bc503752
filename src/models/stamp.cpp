#include "catmood/binding/this_build.hpp"
#include "models/built_in.hpp"

constinit const catmood::BuildStamp catmood::built_in_stamp = catmood::this_build;

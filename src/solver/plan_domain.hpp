#pragma once

#include "grid/domain_plan.hpp"
#include "options/settings.hpp"

namespace catmood {

DomainPlan plan_domain(const Settings& settings);

}  // namespace catmood

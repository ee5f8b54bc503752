#pragma once

#include "grid/domain_plan.hpp"
#include "settings/settings.hpp"

namespace catmood {

DomainPlan plan_domain(const Settings& settings);

}  // namespace catmood

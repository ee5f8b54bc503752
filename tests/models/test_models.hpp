#pragma once

#include <gmock/gmock.h>
#include <gtest/gtest.h>

namespace catmood::test {

// Each is compiled on its own, with the flags of the kernels: for cat2-ua, for cat4-ua as well, and
// for every scheme.
void register_cat2_models();
void register_cat_models();
void register_every_scheme_models();

/// For the tests that name the models of this folder, or of run/models.
class WithModels : public testing::Test {
 protected:
  static void SetUpTestSuite() {
    [[maybe_unused]] static const bool once =
        (register_cat2_models(), register_cat_models(), register_every_scheme_models(), true);
  }
};

}  // namespace catmood::test

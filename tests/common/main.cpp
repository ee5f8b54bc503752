#include <gtest/gtest.h>

#include "runtime/petsc.hpp"

// Like any host program, this one starts PETSc itself.
int main(int argc, char** argv) {
  testing::InitGoogleTest(&argc, argv);
  catmood::check_petsc(PetscInitializeNoArguments());
  catmood::check_petsc(PetscPushErrorHandler(PetscReturnErrorHandler, nullptr));
  const int status = RUN_ALL_TESTS();
  catmood::check_petsc(PetscFinalize());
  return status;
}

#pragma once

#include <petscvec.h>

#include "runtime/petsc.hpp"

namespace catmood {

using OwnedVec = Owned<Vec, VecDestroy>;

/// Read-only access to a Vec's local entries, for as long as it lives.
class VecReading {
 public:
  explicit VecReading(Vec vector) : vector_(vector) {
    check_petsc(VecGetArrayRead(vector_, &values_));
  }
  VecReading(const VecReading&) = delete;
  VecReading& operator=(const VecReading&) = delete;
  ~VecReading() { static_cast<void>(VecRestoreArrayRead(vector_, &values_)); }
  [[nodiscard]] const double* data() const { return values_; }

 private:
  Vec vector_;
  const double* values_ = nullptr;
};

class VecWriting {
 public:
  explicit VecWriting(Vec vector) : vector_(vector) { check_petsc(VecGetArray(vector_, &values_)); }
  VecWriting(const VecWriting&) = delete;
  VecWriting& operator=(const VecWriting&) = delete;
  ~VecWriting() { static_cast<void>(VecRestoreArray(vector_, &values_)); }
  [[nodiscard]] double* data() const { return values_; }

 private:
  Vec vector_;
  double* values_ = nullptr;
};

}  // namespace catmood

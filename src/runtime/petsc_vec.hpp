#pragma once

#include <petscmat.h>

#include "runtime/petsc.hpp"

namespace catmood {

using OwnedVec = Owned<Vec, VecDestroy>;

/// Access to a Vec's local entries, for as long as it lives.
template <class Entry, auto get, auto restore>
class VecAccess {
 public:
  explicit VecAccess(Vec vector) : vector_(vector) { check_petsc(get(vector_, &values_)); }
  VecAccess(const VecAccess&) = delete;
  VecAccess& operator=(const VecAccess&) = delete;
  ~VecAccess() { static_cast<void>(restore(vector_, &values_)); }
  [[nodiscard]] Entry* data() const { return values_; }

 private:
  Vec vector_;
  Entry* values_ = nullptr;
};

using VecReading = VecAccess<const double, VecGetArrayRead, VecRestoreArrayRead>;
using VecWriting = VecAccess<double, VecGetArray, VecRestoreArray>;

/// Ends a Jacobian's callback. Under -snes_mf_operator the two matrices differ, and assembly tells
/// the first its new base point.
inline void assemble(Mat matrix, Mat preconditioner) {
  for (Mat assembled : {preconditioner, matrix}) {
    check_petsc(MatAssemblyBegin(assembled, MAT_FINAL_ASSEMBLY));
    check_petsc(MatAssemblyEnd(assembled, MAT_FINAL_ASSEMBLY));
    if (matrix == preconditioner) break;
  }
}

}  // namespace catmood

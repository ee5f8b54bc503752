#pragma once

#include "catmood/core/simd.hpp"

namespace catmood {

/// Tells the crest or trough of a smooth wave from the shoulder of a jump, by five values of a
/// field. It is 3/4 of their second differences if those three agree, and 0 once one is a quarter
/// of another. From every other cell, noise counts four times less than in δ²U.
template <class T>
T crest_curvature(T far_left, T left, T centre, T right, T far_right) {
  const auto second = [](T before, T here, T after) {
    return multiply_add(T(-2), here, before + after);
  };
  const T behind = second(far_left, left, centre);
  const T middle = second(left, centre, right);
  const T ahead = second(centre, right, far_right);
  const T low = min(min(behind, ahead), middle);
  const T high = max(max(behind, ahead), middle);
  return max(max(multiply_add(T(-0.25), high, low), multiply_add(T(0.25), low, -high)), 0);
}

}  // namespace catmood

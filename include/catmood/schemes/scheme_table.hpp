#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <string_view>

#include "catmood/core/arrays.hpp"

// What each scheme is. A new one needs a row here, its file, and a line in make_stepper.hpp.

namespace catmood {

enum class Scheme { cat2_ua, cat4_ua, cat2_tay, cat2_trap, imex_rk2, first_order, petsc_ts };

struct SchemeFacts {
  std::string_view name;
  /// In time, on smooth data.
  int order;
  /// Cells on each side that a cell's new state depends on, without MOOD; for petsc-ts, one stage.
  Index reach;
  /// Whether MOOD limits it.
  bool has_mood;
  /// Whether it is linear on a linear model, once MOOD is off.
  bool linear;
  /// Whether it takes coefficients, forcing, products, and models that depend on x and t.
  bool balances;
  /// Whether it has two dimensions too.
  bool planar;
  /// The times within a step that its implicit equations couple.
  std::size_t nodes;
};

/// In the order of the enumerators.
constexpr std::array scheme_table{SchemeFacts{"cat2-ua", 2, 1, true, true, true, true, 1},
                                  SchemeFacts{"cat4-ua", 4, 4, true, true, true, true, 3},
                                  SchemeFacts{"cat2-tay", 2, 1, true, true, false, false, 1},
                                  SchemeFacts{"cat2-trap", 2, 1, true, true, false, false, 1},
                                  SchemeFacts{"imex-rk2", 2, 4, false, false, false, false, 1},
                                  SchemeFacts{"first-order", 1, 1, false, true, true, true, 1},
                                  SchemeFacts{"petsc-ts", 4, 3, false, false, false, false, 1}};

constexpr const SchemeFacts& facts_of(Scheme scheme) {
  return scheme_table[static_cast<std::size_t>(scheme)];
}

/// A set of schemes has one bit for each.
constexpr unsigned bit_of(Scheme scheme) { return 1U << static_cast<unsigned>(scheme); }

enum class Mood { sharp, wide, paper, off };

/// Each repair of a cascade changes the neighbours of the cells that it is for.
constexpr Index repairs_of(Mood mood) {
  if (mood == Mood::off) return 0;
  return mood == Mood::sharp ? 3 : 2;
}

/// The sharp cascade reads this far from a cell, to tell a jump from a steep wave.
constexpr Index slope_radius = 4;

/// Ghost cells that one step reads on each side. The other detectors read two.
constexpr Index reach_of(Scheme scheme, Mood mood) {
  const Index own = facts_of(scheme).reach;
  if (mood != Mood::off)
    return std::max<Index>(own, mood == Mood::sharp ? slope_radius : 2) + repairs_of(mood);
  // Fourth order needs the six cells of an EndCubic, even in a tile of one.
  return facts_of(scheme).nodes > 1 ? own + 1 : own;
}

constexpr Index longest_reach = reach_of(Scheme::cat4_ua, Mood::sharp);

}  // namespace catmood

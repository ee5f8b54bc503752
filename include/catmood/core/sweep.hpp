#pragma once

#include <cstddef>

#include "catmood/core/arrays.hpp"
#include "catmood/core/outlined.hpp"
#include "catmood/core/state.hpp"

namespace catmood {

/// The place of one pack in a sweep. Its lanes lie side by side, and its neighbours `stride` apart.
template <class T, Index stride = 1>
struct At {
  Index first;
  Range wanted;

  /// The same pack, with its neighbours in another direction.
  template <Index other>
  [[nodiscard]] At<T, other> with_stride() const {
    return {first, wanted};
  }

  /// The packs at the ends of a sweep reach past its range. Their extra lanes hold rubbish.
  [[nodiscard]] typename T::Mask live() const {
    const T index = T::lane_numbers() + static_cast<double>(first);
    return index >= static_cast<double>(wanted.begin) && index < static_cast<double>(wanted.end);
  }
  /// Whether `good` is false in a live lane. Cheap when it is true everywhere.
  [[nodiscard]] bool violate(typename T::Mask good) const {
    if (all(good)) [[likely]]
      return false;
    return any(!good && live());
  }

  [[nodiscard]] At next_pack() const { return {first + T::width, wanted}; }

  [[nodiscard]] T load(const double* array, Index offset = 0) const {
    return T::load(array + first + offset * stride);
  }
  template <std::size_t N>
  [[nodiscard]] State<T, N> load(Fields fields, Index offset = 0) const {
    return tabulate<N, T>([&](std::size_t f) { return load(fields[f], offset); });
  }
  void store(double* array, T value) const { value.store(array + first); }
  template <std::size_t N>
  void store(Fields fields, const State<T, N>& state) const {
    unroll<N>([&](std::size_t f) { store(fields[f], state[f]); });
  }
  template <std::size_t N>
  void store_where(typename T::Mask condition, Fields fields, const State<T, N>& state) const {
    store(fields, select(condition && live(), state, load<N>(fields)));
  }
};

/// Calls body(lanes) on the aligned packs that cover a range. There is no scalar tail, so every
/// cell goes through the same arithmetic. The body should capture by value: the compiler then knows
/// that stores to the arrays leave its constants alone, and keeps them in registers.
template <class T, class Body>
[[CATMOOD_FLATTEN, gnu::noinline]] void sweep(Range range, const Body& captured) {
  const Body body = captured;
  for (Index first = range.begin & -Index{T::width}; first < range.end; first += T::width) {
    body(At<T>{first, range});
  }
}

/// Moves on by a pack. Entry by entry, since GCC copies a whole state through memory.
template <class Entry>
void shift_faces(Entry& left, Entry& right, const Entry& next) {
  if constexpr (requires { next.size(); }) {
    unroll<std::tuple_size_v<Entry>>(
        [&](std::size_t n) { shift_faces(left[n], right[n], next[n]); });
  } else {
    left = left_neighbours(right, next);
    right = next;
  }
}

/// Calls body(face, left, right) on the faces of `cells`, with of_cell() of the cells on each side.
/// Those states never leave the registers. They are computed a pack early, so that the body need
/// not wait for their divisions.
template <class T, class OfCell, class Body>
[[CATMOOD_FLATTEN, gnu::noinline]] void sweep_faces(Range cells, const OfCell& captured_of_cell,
                                                    const Body& captured_body) {
  const OfCell of_cell = captured_of_cell;
  const Body body = captured_body;
  At<T> cell{(cells.begin - 1) & -Index{T::width}, cells.grown(1)};
  auto right = of_cell(cell);
  auto left = left_neighbours(right, right);
  for (; cell.first <= cells.end; cell = cell.next_pack()) {
    const auto next = of_cell(cell.next_pack());
    body(At<T>{cell.first, cells.faces()}, left, right);
    shift_faces(left, right, next);
  }
}

}  // namespace catmood

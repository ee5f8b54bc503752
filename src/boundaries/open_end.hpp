#pragma once

#include <span>
#include <string>
#include <vector>

#include "boundaries/end_waves.hpp"
#include "initial/state_builder.hpp"

namespace catmood {

/// A characteristic boundary. The waves that leave take their strengths from the cells inside, and
/// those that enter fastest from the data. Any other wave that enters has no strength.
class OpenEnd {
 public:
  /// `variables` are those that the data give, as places in variable_names().
  OpenEnd(const ModelType& type, const Equations& equations, std::size_t side,
          std::vector<std::size_t> variables);

  /// `cells` are the four states next to the end, the nearest first, each carried to it.
  void observe(std::span<const double> cells, Where at);
  /// An end is `choked` if the data draw more than the flow can give. Its outflow is then sonic.
  enum class Fit { met, choked, none };
  [[nodiscard]] Fit impose(std::span<const double> values, Where at, std::span<double> state);
  /// What is wrong with the number of data for that state; empty if nothing.
  [[nodiscard]] std::string misfit(std::span<const double> state, Where at) const;

 private:
  [[nodiscard]] Fit impose_on_waves(std::span<const double> values, Where at,
                                    std::span<double> state) const;
  [[nodiscard]] double short_step(std::span<const double> state, std::span<const double> change,
                                  Where at, std::span<double> after) const;
  [[nodiscard]] std::vector<double> sonic_point(std::size_t wave, Where at,
                                                std::span<const double> entering,
                                                std::vector<double> beyond) const;
  [[nodiscard]] bool newton_step(const EndWaves& waves, std::span<const double> values, Where at,
                                 std::span<const double> state, std::span<double> change) const;

  const ModelType& type_;
  const Equations& equations_;
  double inwards_;
  std::vector<std::size_t> variables_;
  EndWaves waves_;
  StateBuilder builder_;
  /// The cells' state, extrapolated to the end along the leaving waves.
  std::vector<double> inside_;
};

}  // namespace catmood

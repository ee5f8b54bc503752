#pragma once

#include <span>
#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// Makes a state from some of its variables: fields, or quantities in their place.
class StateBuilder {
 public:
  /// `variables` are places in variable_names(), at most one for each field. A relaxed field
  /// without one is put in equilibrium.
  StateBuilder(const ModelType& type, const Equations& equations,
               std::vector<std::size_t> variables);

  /// False if the values make no valid state; complaint() then says why.
  [[nodiscard]] bool build(std::span<const double> values, Where at, std::span<double> state);
  /// Whether a quantity has asked for less than no depth, and so has left a state dry.
  [[nodiscard]] bool left_dry() const { return left_dry_; }
  [[nodiscard]] const std::string& complaint() const { return complaint_; }

 private:
  /// Sets one field at a time, which is exact for most models. Returns why it failed, or null.
  const char* build_in_turn(std::span<const double> values, std::span<double> state);
  bool build_jointly(std::span<const double> values, std::span<double> state);
  void set_fields(std::span<const double> values, std::span<double> state) const;
  bool impose_quantities(bool relaxed, std::span<const double> values, std::span<double> state);
  bool equilibrate(std::span<double> state);
  [[nodiscard]] bool match_given_fields(std::span<double> state) const;
  bool refuse(const std::string& cause, std::span<const double> values);

  const ModelType& type_;
  const Equations& equations_;
  std::vector<std::size_t> variables_;
  std::vector<std::size_t> fields_;
  std::vector<std::size_t> in_equilibrium_;
  std::vector<double> scratch_;
  std::vector<double> before_;
  Where at_;
  bool left_dry_ = false;
  std::string complaint_;
};

}  // namespace catmood

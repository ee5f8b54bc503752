#pragma once

#include <span>
#include <string>
#include <vector>

#include "catmood/binding/equations.hpp"

namespace catmood {

/// Makes a state from some of its variables: fields, or quantities in their place.
class StateBuilder {
 public:
  /// What becomes of the fields that no variable gives: the relaxed ones are put in equilibrium, or
  /// all keep the values that build() finds in `state`.
  enum class Others { in_equilibrium, kept };

  /// `variables` are places in variable_names(), at most one for each field.
  StateBuilder(const ModelType& type, const Equations& equations,
               std::vector<std::size_t> variables, Others others = Others::in_equilibrium);

  /// False if the values make no valid state; complaint() then says why.
  [[nodiscard]] bool build(std::span<const double> values, Where at, std::span<double> state);
  /// Whether a state has become a vacuum, since its quantities would make the first field negative.
  [[nodiscard]] bool made_vacuum() const { return made_vacuum_; }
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
  Others others_;
  std::vector<double> start_;
  std::vector<double> scratch_;
  std::vector<double> before_;
  Where at_;
  bool made_vacuum_ = false;
  std::string complaint_;
};

}  // namespace catmood

#pragma once

#include <array>
#include <cstddef>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "catmood/models/bound.hpp"
#include "catmood/relaxation/exchange.hpp"
#include "catmood/stepping/stepper.hpp"

// A model as the rest of the program sees it: without its type, and without any vector code.

namespace catmood {

/// The place and time of one state. `places` are those of a Patch, from that cell or face on.
struct Where {
  Fields places;
  double time = 0;
  /// Δx / Δy, in two dimensions.
  double aspect = 0;
};

/// A model with its parameters set.
class Equations {
 public:
  using In = std::span<const double>;
  using Out = std::span<double>;
  virtual ~Equations() = default;

  /// All later solves, those of steppers too, make use of this structure of the source.
  virtual void expect(const Exchange& exchange) = 0;
  [[nodiscard]] virtual const Exchange& exchange() const = 0;

  [[nodiscard]] virtual bool valid(In state, Where at) const = 0;
  /// The largest one, as in StepReport.
  [[nodiscard]] virtual double speed(In state, Where at) const = 0;
  [[nodiscard]] virtual bool subcharacteristic(In state, Where at) const = 0;
  [[nodiscard]] virtual bool realizable(In state, Where at) const = 0;
  [[nodiscard]] virtual double quantity(std::size_t which, In state, Where at) const = 0;
  /// Sets `field` so that the quantity has the value. False if no such state is found.
  [[nodiscard]] virtual bool impose(std::size_t which, double value, std::size_t field, Out state,
                                    Where at) const = 0;
  /// Sets the relaxed fields so that R = 0. False if no such state is found.
  [[nodiscard]] virtual bool equilibrate(Out state, Where at) const = 0;
  /// The relaxed rows of R, and of ∂R/∂U row by row.
  virtual void relaxation(In state, Where at, Out values) const = 0;
  virtual void relaxation_jacobian(In state, Where at, Out rows) const = 0;

  /// B(U) U_x, if the model has products.
  virtual void product(In state, In slopes, Where at, Out values) const = 0;
  /// The slowest and the fastest along an axis, as the model gives them.
  virtual void speeds(In state, Where at, std::size_t axis, Out values) const = 0;
  /// ∂F/∂U + B, or along y ∂H/∂U, column by column.
  virtual void flux_jacobian(In state, Where at, std::size_t axis, Out columns) const = 0;
  /// The derivative of a quantity along a direction.
  [[nodiscard]] virtual double quantity_slope(std::size_t which, In state, Where at,
                                              In direction) const = 0;
  /// Whether a quantity depends on x, t or a slope, and not on the state and the coefficients
  /// alone.
  [[nodiscard]] virtual bool quantities_need_grid() const = 0;
  /// An estimate of the largest magnitude among the eigenvalues of ∂S/∂U.
  [[nodiscard]] virtual double source_rate(In state, Where at) const = 0;
  /// A cell's state, carried to that end of the grid as ghost cells are. The patch must have the
  /// end.
  virtual void carry_to_end(const Patch& patch, std::size_t side, Index cell, Where end,
                            Out state) const = 0;
  /// The velocity of each relaxed field of a kinetic model; empty for other models.
  [[nodiscard]] virtual std::vector<double> velocities() const = 0;

  /// Bounds on the magnitudes of the eigenvalues of ∂R/∂r, if they are real and of one sign.
  struct Rates {
    double slowest;
    double fastest;
  };
  [[nodiscard]] virtual Rates relaxation_rates(In state, Where at) const = 0;
  /// The largest real part of an eigenvalue of ∂R/∂r, or 0 if that is negative.
  [[nodiscard]] virtual double growth_rate(In state, Where at) const = 0;

  /// One cell's U' = G + R(U)/ε over one step, where G is the rate of transport.
  struct Ode {
    In start;
    /// Δt G
    In change;
    Stiffness<double> stiffness;
    double dt;
    Where at;
  };
  /// Whether one implicit step would find the solution; if `strict`, also with ease.
  [[nodiscard]] virtual bool suits_one_step(const Ode& ode, bool strict) const = 0;
  /// Whether no unstable root lies between the start and `end`.
  [[nodiscard]] virtual bool can_reach(const Ode& ode, In end) const = 0;
  /// Solves it by substeps. False if they fail.
  [[nodiscard]] virtual bool follow(const Ode& ode, Out end) const = 0;

  /// The fastest wave between two neighbours among the patch's cells and their first ghosts, which
  /// must be filled where the patch has a neighbour. Dirichlet states are given as [side][field].
  [[nodiscard]] virtual double speed_between(const Patch& patch, In boundary_states,
                                             std::span<const FieldScale> scales) const = 0;
  /// The maxima of -Q, Q, -F(Q) and F(Q) in the patch, one list of all fields after the other; in
  /// two dimensions also of -H(Q) and H(Q), times Δx / Δy. Q is the state relaxed in place.
  [[nodiscard]] virtual std::vector<double> relaxed_extremes(const Patch& patch,
                                                             const Method& method,
                                                             double dt) const = 0;
  /// The largest speed and the first invalid cell, to the same bits as a step would report them.
  [[nodiscard]] virtual StepReport survey(const Patch& patch, Fields state) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Stepper> stepper(const Method& method) const = 0;
  [[nodiscard]] virtual std::unique_ptr<Transport> weno() const = 0;
};

struct ModelType {
  struct Parameter {
    std::string name;
    std::string help;
    double value;
    Bound bound;
  };
  struct Quantity {
    std::string name;
    std::string instead_of;
  };

  std::string name;
  std::string description;
  /// What is wrong with a state that is not `realizable`.
  std::string unrealizable;
  /// The parameter below which the model takes its first field for zero; empty if there is none.
  std::string vacuum_threshold;
  std::vector<std::string> fields;
  /// 2 if it has a flux in y.
  std::size_t dimensions = 1;
  /// For each axis, the fields that a wall reverses.
  std::array<std::vector<std::string>, 2> odd_fields;
  std::vector<Quantity> quantities;
  std::vector<Parameter> parameters;
  /// Their `value` is the default everywhere.
  std::vector<Parameter> coefficients;
  /// The fields with a source that is not stiff.
  std::vector<std::string> sourced;
  /// For each axis, the field that each becomes in a mirror.
  std::array<std::vector<std::size_t>, 2> mirror_images;
  /// For each field, whether a product alone transports it, as it does a volume fraction.
  std::vector<bool> advected;
  std::size_t relaxed = 0;
  bool affine = false;
  bool constant_speeds = false;
  /// As the concepts HasProduct, HasEffects, HasRate, UsesPlaces, Balanced, AllowsVacuum and Large.
  bool has_product = false;
  bool has_effects = false;
  bool has_rate = false;
  bool uses_places = false;
  bool balanced = false;
  bool allows_vacuum = false;
  bool large = false;
  int vector_width = 1;
  /// The bit_of() each scheme that is compiled.
  unsigned schemes = 0;
  /// A hash of a plugin's source; empty for the models of a program.
  std::string fingerprint;
  std::unique_ptr<Equations> (*make)(std::span<const double> parameters) = nullptr;

  [[nodiscard]] bool is_planar() const { return dimensions == 2; }
  [[nodiscard]] std::size_t conserved() const { return fields.size() - relaxed; }
  /// Whether ∂R/∂r is a true matrix, so that the source may oscillate or exchange.
  [[nodiscard]] bool has_several_rates() const { return relaxed > 1 && !has_rate; }
  /// The first so many fields may take part in a sum that is conserved.
  [[nodiscard]] std::size_t tracked() const {
    return has_several_rates() ? fields.size() : conserved();
  }
};

}  // namespace catmood

#include "output/probes.hpp"

#include <algorithm>
#include <cmath>

#include "numerics/exact_sum.hpp"

namespace catmood {

Probes::Probes(const Domain& domain, const Settings& settings, std::int64_t first_sample)
    : domain_(domain),
      conserved_(settings.model.type.conserved()),
      capacity_(std::clamp<std::size_t>(
          (1 << 18) / (settings.output.probes.size() * domain.fields()), 1, 4096)),
      first_sample_(first_sample) {
  for (std::size_t probe = 0; probe < settings.output.probes.size(); ++probe) {
    Point& point = points_.emplace_back();
    for (std::size_t axis = 0; axis < domain.grid().dimensions(); ++axis) {
      const Grid grid = domain.grid().along(axis);
      const double x = (axis == 0 ? settings.output.probes : settings.output.probes_y)[probe];
      const double position = (x - grid.centre(0)) / grid.dx();
      const auto left = static_cast<Index>(std::floor(position));
      const auto inside = [&](Index cell) {
        return settings.periodic(axis) ? (cell + grid.cells) % grid.cells
                                       : std::clamp<Index>(cell, 0, grid.cells - 1);
      };
      point.cells[axis] = {inside(left), inside(left + 1)};
      point.weights[axis] = position - std::floor(position);
    }
  }
  times_.reserve(capacity_);
  values_.reserve(capacity_ * domain.fields() * points_.size() * 4);
  digits_.reserve(capacity_ * conserved_ * ExactSum::digit_count);
}

void Probes::sample(double time) {
  times_.push_back(time);
  const auto [columns, rows] = domain_.box();
  for (std::size_t f = 0; f < domain_.fields(); ++f) {
    for (const Point& point : points_) {
      for (std::size_t corner = 0; corner < 4; ++corner) {
        const Index column = point.cells[0][corner % 2];
        const Index row = point.cells[1][corner / 2];
        const Index cell = (row - rows.begin) * columns.size() + column - columns.begin;
        values_.push_back(
            columns.contains(column) && rows.contains(row) ? domain_.patch().current[f][cell] : 0);
      }
    }
  }
  for (std::size_t f = 0; f < conserved_; ++f) {
    ExactSum total;
    total.add(domain_.field(f));
    digits_.insert(digits_.end(), total.digits().begin(), total.digits().end());
  }
}

ProbeSamples Probes::collect() {
  domain_.comm().reduce(values_, MPI_SUM);
  domain_.comm().reduce(digits_, MPI_SUM);
  ProbeSamples samples{first_sample_, times_,
                       std::vector<std::vector<double>>(domain_.fields() + conserved_)};
  const double* value = values_.data();
  const std::int64_t* digit = digits_.data();
  for (std::size_t sample = 0; sample < times_.size(); ++sample) {
    for (std::size_t f = 0; f < domain_.fields(); ++f) {
      for (const Point& point : points_) {
        const double lower = std::lerp(value[0], value[1], point.weights[0]);
        const double upper = std::lerp(value[2], value[3], point.weights[0]);
        // Adding 0 turns -0 into 0, as the sum over several ranks does.
        samples.series[f].push_back(std::lerp(lower, upper, point.weights[1]) + 0.0);
        value += 4;
      }
    }
    for (std::size_t f = 0; f < conserved_; ++f, digit += ExactSum::digit_count) {
      samples.series[domain_.fields() + f].push_back(domain_.grid().cell_volume() *
                                                     ExactSum::value_of(digit));
    }
  }
  first_sample_ += std::ssize(times_);
  times_.clear();
  values_.clear();
  digits_.clear();
  return samples;
}

}  // namespace catmood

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
  const Grid& grid = domain.grid();
  for (const double x : settings.output.probes) {
    const double position = (x - grid.centre(0)) / grid.dx();
    const auto left = static_cast<Index>(std::floor(position));
    const auto inside = [&](Index cell) {
      return settings.periodic() ? (cell + grid.cells) % grid.cells
                                 : std::clamp<Index>(cell, 0, grid.cells - 1);
    };
    points_.push_back({{inside(left), inside(left + 1)}, position - std::floor(position)});
  }
  times_.reserve(capacity_);
  values_.reserve(capacity_ * domain.fields() * points_.size() * 2);
  digits_.reserve(capacity_ * conserved_ * ExactSum::digit_count);
}

void Probes::sample(double time) {
  times_.push_back(time);
  const Range own = domain_.own();
  for (std::size_t f = 0; f < domain_.fields(); ++f) {
    for (const Point& point : points_) {
      for (const Index cell : point.cells)
        values_.push_back(own.contains(cell) ? domain_.patch().current[f][cell - own.begin] : 0);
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
        // Adding 0 turns -0 into 0, as the sum over several ranks does.
        samples.series[f].push_back(std::lerp(value[0], value[1], point.weight) + 0.0);
        value += 2;
      }
    }
    for (std::size_t f = 0; f < conserved_; ++f, digit += ExactSum::digit_count) {
      ExactSum total;
      std::copy_n(digit, ExactSum::digit_count, total.digits().begin());
      samples.series[domain_.fields() + f].push_back(domain_.grid().dx() * total.value());
    }
  }
  first_sample_ += std::ssize(times_);
  times_.clear();
  values_.clear();
  digits_.clear();
  return samples;
}

}  // namespace catmood

#pragma once

#include "io/profile_source.hpp"
#include "io/table_reader.hpp"

namespace catmood {

/// A text table, which it reads twice: once to check it, and once for its values.
class TableSource final : public ProfileSource {
 public:
  TableSource(std::string path, std::vector<std::string> wanted);

  [[nodiscard]] std::vector<std::string> names() const override;
  Extent survey(const std::vector<std::string>& columns, const Grid& grid) override;
  void read(double low, double high, const std::function<void(const Row&)>& visit) override;

 private:
  void scan(const std::function<void(const Row&, const TableReader&)>& visit) const;

  std::string path_;
  std::vector<std::string> wanted_;
  std::vector<std::string> columns_;
};

}  // namespace catmood

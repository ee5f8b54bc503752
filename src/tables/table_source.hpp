#pragma once

#include "tables/profile_source.hpp"
#include "tables/table_reader.hpp"

namespace catmood {

/// A text table, which it reads anew for each survey and for its values.
class TableSource final : public ProfileSource {
 public:
  TableSource(std::string path, std::vector<std::string> wanted, std::vector<std::string> header);

  [[nodiscard]] std::vector<std::string> names() const override;
  [[nodiscard]] std::vector<std::string> contents() const override;
  Extent survey(const std::vector<std::string>& columns, const Grid& grid) override;
  void read(double low, double high, const std::function<void(const Row&)>& visit) override;

 private:
  /// `task` names the pass for the user. Returns the reader's warnings.
  std::vector<std::string> scan(
      const char* task, const std::function<void(const Row&, const TableReader&)>& visit) const;

  std::string path_;
  std::vector<std::string> wanted_;
  /// From -init_columns.
  std::vector<std::string> header_;
  std::vector<std::string> columns_;
};

}  // namespace catmood

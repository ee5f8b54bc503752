#include "tables/plain_table.hpp"

#include <fmt/format.h>

#include <iostream>

#include "tables/table_reader.hpp"
#include "text/text.hpp"

namespace catmood {

int print_plain_table(const std::vector<std::string>& arguments) try {
  if (arguments.empty() || arguments[0].starts_with('-'))
    throw InputError("name a table, as in: catmood table start.txt");
  TableReader table(arguments[0], {arguments.begin() + 1, arguments.end()}, {},
                    TableReader::Axis::any);
  std::int64_t printed = 0;
  const auto print = [&](std::int64_t line, std::vector<std::string> cells) {
    while (++printed < line) std::cout << '\n';
    for (std::string& cell : cells) cell = csv_cell(as_utf8(cell));
    std::cout << joined(cells, ",") << '\n';
  };
  print(table.header_line(), table.titles());
  while (table.next_row()) print(table.line_number(), table.plain_row());
  for (const std::string& warning : table.warnings())
    std::cerr << "catmood: warning: " << warning << '\n';
  if (!std::cout.flush()) throw InputError("cannot write the table");
  return 0;
} catch (const InputError& error) {
  std::cerr << "catmood: error: " << error.what() << '\n';
  return 2;
}

}  // namespace catmood

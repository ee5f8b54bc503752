#include <fmt/format.h>
#include <yaml-cpp/yaml.h>

#include "options/syntax.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

// Anchors can make a document endless, or exponentially large.
constexpr int deepest_nesting = 16;
constexpr int most_nodes = 100000;

/// YAML forbids tabs in indentation, and editors insert them all the same.
std::string with_blanks_for_tabs(std::string_view text) {
  std::string result;
  bool indenting = true;
  for (const char c : text) {
    result += c == '\t' && indenting ? std::string(8, ' ') : std::string(1, c);
    indenting = c == '\n' || (indenting && (c == ' ' || c == '\t'));
  }
  return result;
}

class Flattener {
 public:
  explicit Flattener(const std::string& source) : source_(source) {}

  void add_map(const YAML::Node& map, const std::string& prefix, int depth) {
    if (!map.IsMap()) {
      throw InputError(origin(map) + ": expected `name: value`, with a blank after the colon");
    }
    for (const auto& entry : map) {
      if (depth > deepest_nesting || ++nodes_ > most_nodes || !entry.first.IsScalar()) {
        throw InputError(origin(entry.first) + ": nested too deeply for options");
      }
      std::string key = lower_case(trimmed(entry.first.Scalar()));
      key.erase(0, key.find_first_not_of('-'));
      if (key == "<<") {
        add_map(entry.second, prefix, depth + 1);
      } else if (!is_identifier(prefix + key)) {
        throw InputError(fmt::format("{}: {} is not the name of an option.\nWrite `name: value`.",
                                     origin(entry.first), shown(prefix + key)));
      } else if (entry.second.IsMap()) {
        add_map(entry.second, prefix + key + "_", depth + 1);
      } else {
        options.push_back({prefix + key, value_of(entry.second), Layer::file, origin(entry.first)});
      }
    }
  }

  std::vector<Option> options;

 private:
  [[nodiscard]] std::string origin(const YAML::Node& node) const {
    return fmt::format("{}, line {}", source_, node.Mark().line + 1);
  }

  [[nodiscard]] std::optional<std::string> value_of(const YAML::Node& node) const {
    if (node.IsNull()) return std::nullopt;
    if (node.Tag().size() > 1 && node.Tag()[0] == '!')
      throw InputError(origin(node) +
                       ": YAML takes a leading ! for a tag. Put the value in quotes.");
    if (node.IsScalar())
      return lower_case(node.Scalar()) == ".inf" ? "inf" : std::string(trimmed(node.Scalar()));
    std::vector<std::string> items;
    for (const auto& item : node) {
      if (!item.IsScalar()) throw InputError(origin(node) + ": a list may hold plain values only");
      if (item.Scalar().find(',') != std::string::npos) {
        throw InputError(origin(item) +
                         ": a comma inside a list item. Write decimals with a point, as in 0.9.");
      }
      items.push_back(item.Scalar());
    }
    return joined(items, ",");
  }

  const std::string& source_;
  int nodes_ = 0;
};

}  // namespace

std::vector<Option> parse_options_yaml(std::string_view text, const std::string& source) {
  Flattener flattener(source);
  const std::string plain = with_blanks_for_tabs(text);
  try {
    const YAML::Node document = YAML::Load(plain);
    if (!document.IsNull()) flattener.add_map(document, "", 0);
    // LoadAll never returns on some malformed input, so a second document is looked for here.
    const std::size_t marker =
        plain.find("\n---", static_cast<std::size_t>(std::max(document.Mark().pos, 0)));
    if (marker != std::string::npos && !YAML::Load(plain.substr(marker)).IsNull()) {
      throw InputError(source + ": a second YAML document follows ---. Keep one.");
    }
  } catch (const YAML::Exception& error) {
    throw InputError(fmt::format(
        "{}, line {}: not valid YAML ({}).\nWrite `name: value`, and put a formula in quotes.{}",
        source, error.mark.line + 1, as_utf8(error.msg),
        plain != text ? " Do not indent with both tabs and blanks." : ""));
  }
  return flattener.options;
}

}  // namespace catmood

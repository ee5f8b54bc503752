#include "options/syntax.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cctype>

#include "text/text.hpp"

namespace catmood {
namespace {

constexpr std::size_t longest_name = 200;

struct Word {
  std::string text;
  bool quoted = false;
};

/// The option that a word names. A formula such as -x or -sin(x) names none.
std::optional<std::string> option_name(std::string_view word) {
  if (!word.starts_with('-')) return std::nullopt;
  std::string name = lower_case(word.substr(word.starts_with("--") ? 2 : 1));
  static constexpr std::array<std::string_view, 6> formulas{"x",   "t",        "pi",
                                                            "inf", "infinity", "nan"};
  if (!is_identifier(name) || std::ranges::count(formulas, name) > 0) return std::nullopt;
  return name;
}

/// -cells=100 or -cells:100
bool is_glued_pair(std::string_view word) {
  const std::size_t glue = word.find_first_of("=:");
  return glue != std::string_view::npos && option_name(word.substr(0, glue)).has_value();
}

/// Turns words into options, a line at a time.
class Parser {
 public:
  explicit Parser(Layer layer) : layer_(layer) {}

  void add_line(std::span<const Word> words, const std::string& origin) {
    origin_ = origin;
    for (std::size_t i = 0; i < words.size(); ++i) {
      const auto name = name_in(words[i]);
      if (!name) throw stray(words[i].text, i > 0);
      Option option{joined(prefixes_, "") + *name, std::nullopt, layer_, origin};
      if (i + 1 < words.size() && !name_in(words[i + 1])) {
        const Word& value = words[++i];
        if (!value.quoted &&
            (value.text.starts_with('=') || value.text == ":" || is_glued_pair(value.text))) {
          throw stray(value.text, true);
        }
        option.value = value.text;
      }
      add(*name, option);
    }
  }

  std::vector<Option> options;

 private:
  static std::optional<std::string> name_in(const Word& word) {
    return word.quoted ? std::nullopt : option_name(word.text);
  }

  void add(const std::string& name, const Option& option) {
    if (name == "prefix_push") {
      if (!option.value || !is_identifier(*option.value))
        throw option.error("needs a prefix, such as model_");
      prefixes_.push_back(lower_case(*option.value));
    } else if (name == "prefix_pop") {
      if (prefixes_.empty() || option.value)
        throw option.error("takes no value, and follows -prefix_push");
      prefixes_.pop_back();
    } else {
      options.push_back(option);
    }
  }

  [[nodiscard]] InputError stray(const std::string& word, bool follows_option) const {
    std::string remedy = "Each option is written -name value, without = or : between them.";
    if (word.starts_with("\u2013") || word.starts_with("\u2014")) {
      remedy = "It starts with a typographic dash; an option needs a plain -.";
    } else if (word == "convergence" || word == "stability") {
      remedy = fmt::format("A command comes first: catmood {} [options].", word);
    } else if (follows_option && !word.starts_with('=') && word != ":" && !is_glued_pair(word)) {
      remedy =
          "An option takes one value: write a list with commas, and put a value with blanks in "
          "plain quotes, \"like this\".";
    }
    return InputError{fmt::format("{}{}stray word {}.\n{}", origin_, origin_.empty() ? "" : ": ",
                                  shown(word), remedy)};
  }

  Layer layer_;
  std::string origin_;
  std::vector<std::string> prefixes_;
};

/// Removes it from the start of the line. Within it, two of its quotes stand for one.
std::string take_quoted(std::string_view& line, const std::string& origin) {
  const char quote = line[0];
  for (std::string text;; text += quote) {
    const std::size_t close = line.find(quote, 1);
    if (close == std::string_view::npos) throw InputError(origin + ": a quote is not closed");
    text += line.substr(1, close - 1);
    line.remove_prefix(close + 1);
    if (!line.starts_with(quote)) return text;
  }
}

std::vector<Word> words_of(std::string_view line, const std::string& origin) {
  std::vector<Word> words;
  for (line = trimmed(line); !line.empty() && line[0] != '#'; line = trimmed(line)) {
    if (line[0] == '"' || line[0] == '\'') {
      words.push_back({take_quoted(line, origin), true});
    } else {
      const std::size_t end = std::min(line.find_first_of(" \t\r\f\v"), line.size());
      words.push_back({std::string(line.substr(0, end)), false});
      if (words.back().text.find('#') != std::string::npos) {
        throw InputError(
            fmt::format("{}: the # in {} may or may not start a comment.\nPut a blank before it, "
                        "or the value in quotes.",
                        origin, shown(words.back().text)));
      }
      line.remove_prefix(end);
    }
  }
  return words;
}

}  // namespace

bool is_identifier(std::string_view text) {
  // Fields may have names such as ρ.
  const auto allowed = [](unsigned char c) { return c > 127 || std::isalnum(c) != 0 || c == '_'; };
  return !text.empty() && text.size() <= longest_name &&
         std::isalpha(static_cast<unsigned char>(text[0])) != 0 &&
         std::ranges::all_of(text, allowed);
}

std::string option_word(const std::string& value) {
  const bool is_plain = value.find_first_of(" \t\f\v#\"'") == std::string::npos && value != ":" &&
                        !value.starts_with('=') && !option_name(value) && !is_glued_pair(value);
  if (is_plain) return value;
  const bool has_only_double =
      value.find('"') != std::string::npos && value.find('\'') == std::string::npos;
  const char quote = has_only_double ? '\'' : '"';
  std::string word(1, quote);
  for (const char c : value) word.append(c == quote ? 2 : 1, c);
  return word + quote;
}

std::vector<Option> parse_arguments(std::span<const std::string> arguments) {
  std::vector<Word> words;
  for (const std::string& argument : arguments) words.push_back({argument, false});
  Parser parser(Layer::command_line);
  parser.add_line(words, "");
  return parser.options;
}

std::vector<Option> parse_options_text(std::string_view text, const std::string& source,
                                       Layer layer) {
  Parser parser(layer);
  int number = 0;
  for (const std::string& line : split(text, '\n')) {
    const std::string origin = fmt::format("{}, line {}", source, ++number);
    if (!line.starts_with('%') && !line.starts_with('!'))
      parser.add_line(words_of(line, origin), origin);
  }
  return parser.options;
}

}  // namespace catmood

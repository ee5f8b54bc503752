#include <fmt/format.h>

#include <cctype>

#include "models/names.hpp"
#include "options/catalog.hpp"
#include "runtime/memory.hpp"
#include "settings/sections.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The options that can give a field: its own, and those of the quantities that stand for it.
std::vector<std::string> options_for(const ModelType& type, std::size_t field,
                                     const std::string& prefix) {
  const std::vector<std::string> names = variable_names(type);
  std::vector<std::string> options;
  for (std::size_t variable = 0; variable < names.size(); ++variable) {
    if (field_of(type, variable) == field) options.push_back(prefix + lower_case(names[variable]));
  }
  return options;
}

/// At most one formula a field. Those from below `lowest` are overridden.
std::vector<VariableFormula> read_formulas(OptionReader& reader, const ModelType& type,
                                           const std::string& prefix, const std::string& argument,
                                           Layer lowest) {
  const std::vector<std::string> names = variable_names(type);
  for (const Option& option : reader.starting_with(prefix)) {
    const std::string name = option.name.substr(prefix.size());
    if (!option.typed_by_user() || !find_spec(option.name)->is_family() || find_name(names, name))
      continue;
    const auto guess = closest(name, names);
    throw option.error(fmt::format(
        "model {} has no such field or quantity. It has {}.{}", type.name, joined(names),
        guess ? fmt::format("\nDid you mean -{}{}?", prefix, *guess) : ""));
  }
  std::vector<VariableFormula> formulas;
  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    std::vector<std::string> options = options_for(type, field, prefix);
    if (prefix != "init_")  // there the variable keeps its option: see read_init_file
      std::erase_if(options, [](const std::string& name) { return !find_spec(name)->is_family(); });
    const Option* const option = reader.take_one_of(options);
    if (option == nullptr || option->layer < lowest) continue;
    const std::string text = formula_of(*option, argument);
    formulas.push_back({find_name(names, option->name.substr(prefix.size())).value_or(0), text});
    reader.resolved[option->name] = text;
  }
  return formulas;
}

const Option& kind_option(OptionReader& reader, const std::string& side) {
  const Option* const own = reader.take("bc_" + side);
  if (own != nullptr && own->layer >= reader.options().find("bc")->layer) return *own;
  return reader.require("bc");
}

void read_boundary_table(const Comm& comm, OptionReader& reader, const ModelType& type,
                         const std::string& side, EndSettings& end) {
  const Option* const file = reader.take(side + "_file");
  if (file == nullptr) return;
  const std::vector<std::string> names = variable_names(type);
  // As with -init_file, a formula takes the place of a column.
  std::vector<std::string> wanted;
  const auto gives = [&](std::size_t variable, const std::vector<std::size_t>& variables) {
    return std::ranges::any_of(variables, [&](std::size_t given) {
      return field_of(type, given) == field_of(type, variable);
    });
  };
  std::vector<std::size_t> taken = end.variables();
  const double memory = memory_a_rank(comm);
  comm.together([&] {
    for (const std::string& name : TimeTable::columns_of(text_of(*file), names)) {
      const std::size_t variable = find_name(names, name).value_or(0);
      if (gives(variable, taken)) continue;
      wanted.push_back(name);
      taken.push_back(variable);
      end.columns.push_back(variable);
    }
    if (wanted.empty())
      throw file->error(
          fmt::format("it would go unused: -{}_* options give all that it has", side));
    end.table = std::make_shared<TimeTable>(text_of(*file), wanted, memory);
  });
  for (const std::string& warning : end.table->warnings()) reader.console().warn(warning, warning);
  if (const std::string& unit = end.table->other_unit(); !unit.empty()) {
    const std::string note = fmt::format(
        "{} gives its times in {}, and no unit is converted: its t = {} is the run's t = {}.\nIf "
        "the model counts in seconds, write the times in seconds.",
        text_of(*file), shown(as_utf8(unit)), end.table->last_time(), end.table->last_time());
    reader.console().note_once(note, note);
  }
  if (!end.table->unread().empty()) {
    reader.console().note_once(
        side, fmt::format("{}: read {}, but not {}", text_of(*file), joined(wanted),
                          as_utf8(joined(end.table->unread()))));
  }
  reader.resolved[file->name] = text_of(*file);
}

/// With `value` in place of the variable `name`.
std::string substituted(const std::string& formula, const std::string& name,
                        const std::string& value) {
  std::string result;
  for (std::size_t begin = 0, end = 0; begin < formula.size(); begin = end) {
    const auto in_word = [&](std::size_t at) {
      return at < formula.size() &&
             (std::isalnum(static_cast<unsigned char>(formula[at])) != 0 || formula[at] == '_');
    };
    for (end = begin + 1; in_word(begin) && in_word(end);) ++end;
    const std::string word = formula.substr(begin, end - begin);
    result += lower_case(word) == name ? value : word;
  }
  return result;
}

}  // namespace

std::vector<VariableFormula> read_exact(OptionReader& reader, const ModelSettings& model) {
  const ModelType& type = model.type;
  const NamedValues kept = reader.resolved;
  const auto formulas = read_formulas(reader, type, "exact_", forcing_variables, Layer::defaults);
  reader.resolved = kept;
  const std::vector<std::string> names = variable_names(type);
  const std::string epsilon = "(" + value_text(kept.at("epsilon")) + ")";
  std::size_t conserved = 0;
  for (const auto& [variable, text] : formulas) {
    conserved += field_of(type, variable) < type.conserved() ? 1 : 0;
    if (reader.options().find("init_file") != nullptr ||
        reader.options().find("restart") != nullptr)
      continue;
    reader.set_default("init_" + lower_case(names[variable]),
                       substituted(substituted(text, "t", "0"), "epsilon", epsilon));
  }
  for (const VariableFormula& formula : formulas) {
    if (formula.variable < type.fields.size() || conserved == type.conserved()) continue;
    throw reader.require("exact_" + lower_case(names[formula.variable]))
        .error(
            "errors are measured in the fields, so beside a quantity give each conserved field "
            "too");
  }
  return formulas;
}

InitialSettings read_initial_data(const Comm& comm, OptionReader& reader, const ModelType& type) {
  InitialSettings initial;
  const Option* const file = reader.take("init_file");
  initial.formulas =
      read_formulas(reader, type, "init_", "x", file != nullptr ? file->layer : Layer::defaults);
  read_init_file(comm, reader, type, initial);
  if (file != nullptr) return initial;
  for (std::size_t field = 0; field < type.conserved(); ++field) {
    const std::vector<std::string> names = options_for(type, field, "init_");
    if (reader.take_one_of(names) == nullptr) {
      throw InputError(fmt::format("no initial data for {}: give -{}, or -init_file",
                                   type.fields[field], joined(names, " or -")));
    }
  }
  return initial;
}

std::array<EndSettings, 2> read_ends(const Comm& comm, OptionReader& reader,
                                     const ModelType& type) {
  std::array<EndSettings, 2> ends;
  for (std::size_t side = 0; side < 2; ++side) {
    const std::string name = "bc_" + side_names[side];
    const Option& option = kind_option(reader, side_names[side]);
    ends[side].kind = reader.choice<Boundary>(option, name, boundary_names);
    if (ends[side].kind == Boundary::reflect && !has_mirror(type)) {
      throw option.error(fmt::format(
          "model {} does not say which fields a wall reverses (odd_fields)", type.name));
    }
    if (has_state(ends[side].kind)) {
      ends[side].formulas = read_formulas(reader, type, name + "_", "t", Layer::defaults);
      read_boundary_table(comm, reader, type, name, ends[side]);
      continue;
    }
    for (const Option& data : reader.starting_with(name + "_")) {
      reader.rule_out(data.name, option,
                      fmt::format("it needs -{} dirichlet or characteristic", name));
    }
  }
  // Given beside both sides' own options, -bc is their harmless default.
  choice_of(reader.require("bc"), boundary_names);
  if ((ends[0].kind == Boundary::periodic) != (ends[1].kind == Boundary::periodic)) {
    throw InputError(fmt::format(
        "-bc_left is {} and -bc_right is {}: either both ends are periodic, or neither",
        value_text(reader.resolved["bc_left"]), value_text(reader.resolved["bc_right"])));
  }
  return ends;
}

}  // namespace catmood

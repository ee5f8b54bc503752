#include <fmt/format.h>

#include <cctype>

#include "models/names.hpp"
#include "options/catalog.hpp"
#include "runtime/memory.hpp"
#include "settings/sections/sections.hpp"
#include "text/text.hpp"

namespace catmood {
namespace {

/// The options that can give a field: its own, and those of the quantities that stand for it.
std::vector<std::string> options_for(const ModelType& type, std::size_t field,
                                     const std::string& prefix) {
  return mapped(names_for(type, field),
                [&](const auto& name) { return prefix + lower_case(name); });
}

/// The formulas in `argument` that options with that prefix give, at most one a field. Those from a
/// layer below `lowest` are left out.
std::vector<VariableFormula> read_formulas(OptionReader& reader, const ModelType& type,
                                           const std::string& prefix, const std::string& argument,
                                           Layer lowest) {
  const std::vector<std::string> names = variable_names(type);
  refuse_other_names(reader, type, prefix, "field or quantity", names);
  std::vector<VariableFormula> formulas;
  for (std::size_t field = 0; field < type.fields.size(); ++field) {
    std::vector<std::string> options = options_for(type, field, prefix);
    // A variable cannot take over an option such as -exact_output, except under -init_.
    if (prefix != "init_")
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
  if (own != nullptr && own->layer >= reader.find("bc")->layer) return *own;
  return reader.require("bc");
}

void read_boundary_table(const Comm& comm, OptionReader& reader, const ModelType& type,
                         const std::string& side, EndSettings& end) {
  const Option* const file = reader.take(side + "_file");
  if (file == nullptr) return;
  const std::vector<std::string> names = variable_names(type);
  // As with -init_file, a formula takes the place of a column.
  std::vector<std::string> wanted;
  std::vector<std::size_t> taken = end.variables();
  const double memory = memory_a_rank(comm);
  comm.together([&] {
    for (const std::string& name : TimeTable::columns_of(text_of(*file), names)) {
      const std::size_t variable = find_name(names, name).value_or(0);
      if (gives_field(type, taken, field_of(type, variable))) continue;
      wanted.push_back(name);
      taken.push_back(variable);
      end.columns.push_back(variable);
    }
    if (wanted.empty())
      throw file->error("it would go unused: -{}_* options give all that it has", side);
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

/// In two dimensions. A field without data keeps its initial formula, or else its equilibrium.
std::vector<VariableFormula> read_side_data(OptionReader& reader, const Settings& settings,
                                            const std::string& side) {
  const ModelType& type = settings.model.type;
  auto formulas = read_formulas(reader, type, side + "_", side_variables, Layer::defaults);
  const std::vector<std::size_t> given = mapped(formulas, &VariableFormula::variable);
  for (const VariableFormula& initial : settings.initial.formulas) {
    if (gives_field(type, given, field_of(type, initial.variable))) continue;
    const std::string name = side + "_" + lower_case(variable_names(type)[initial.variable]);
    formulas.push_back(initial);
    reader.resolved[name] = initial.text;
    if (!given.empty())
      reader.console().warn(side, "-{} is not given, so it stays at the initial {}", name,
                            initial.text);
  }
  for (std::size_t field = 0; field < type.conserved(); ++field) {
    if (gives_field(type, mapped(formulas, &VariableFormula::variable), field)) continue;
    throw InputError(fmt::format("-{} dirichlet has no formula for {}: give -{}", side,
                                 type.fields[field],
                                 joined(options_for(type, field, side + "_"), " or -")));
  }
  // A restart reads them in the order of the fields.
  std::ranges::sort(formulas, {},
                    [&](const auto& formula) { return field_of(type, formula.variable); });
  return formulas;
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
  auto formulas = read_formulas(reader, type, "exact_", exact_variables(type), Layer::defaults);
  const std::vector<std::string> names = variable_names(type);
  const std::string epsilon = "(" + value_text(kept.at("epsilon")) + ")";
  std::size_t conserved = 0;
  for (const auto& [variable, text] : formulas) {
    conserved += field_of(type, variable) < type.conserved() ? 1 : 0;
    if (reader.has("init_file") || reader.has("restart")) continue;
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
  // A problem's own solution is not that of a case which the user has made of it.
  const auto changes_the_case = [](const Option& option) {
    const auto begins = [&](const char* start) { return option.name.starts_with(start); };
    return option.layer > Layer::problem &&
           std::ranges::any_of(std::array{"init_", "model", "bc", "x_m", "y_m"}, begins);
  };
  if (std::ranges::any_of(reader.starting_with(""), changes_the_case))
    formulas = read_formulas(reader, type, "exact_", exact_variables(type), Layer::restart);
  reader.resolved = kept;
  return formulas;
}

InitialSettings read_initial_data(const Comm& comm, OptionReader& reader, const ModelType& type) {
  InitialSettings initial;
  const Option* const file = reader.take("init_file");
  initial.formulas = read_formulas(reader, type, "init_", initial_variables(type),
                                   file != nullptr ? file->layer : Layer::defaults);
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

std::vector<EndSettings> read_ends(const Comm& comm, OptionReader& reader,
                                   const Settings& settings) {
  const ModelType& type = settings.model.type;
  std::vector<EndSettings> ends(2 * type.dimensions);
  for (std::size_t side = 0; side < ends.size(); ++side) {
    const std::string name = "bc_" + side_names[side];
    const Option& option = kind_option(reader, side_names[side]);
    EndSettings& end = ends[side];
    end.kind = reader.choice<Boundary>(option, name, boundary_names);
    if (end.kind == Boundary::reflect && !has_mirror(type, side / 2)) {
      throw option.error("model {} does not say which fields a wall reverses ({})", type.name,
                         side < 2 ? "odd_fields" : "odd_fields_y");
    }
    if (!has_state(end.kind)) {
      for (const Option& data : reader.starting_with(name + "_")) {
        reader.rule_out(data.name, option,
                        fmt::format("it needs -{} dirichlet{}", name,
                                    type.is_planar() ? "" : " or characteristic"));
      }
    } else if (type.is_planar()) {
      if (end.kind == Boundary::characteristic)
        throw option.error("two dimensions lack this kind of side. Use dirichlet or outflow.");
      end.formulas = read_side_data(reader, settings, name);
    } else {
      end.formulas = read_formulas(reader, type, name + "_", "t", Layer::defaults);
      read_boundary_table(comm, reader, type, name, end);
    }
  }
  // Given beside all sides' own options, -bc is their harmless default.
  choice_of(reader.require("bc"), boundary_names);
  for (std::size_t side = 0; side < ends.size(); side += 2) {
    if ((ends[side].kind == Boundary::periodic) == (ends[side + 1].kind == Boundary::periodic))
      continue;
    const auto setting = [&](std::size_t which) {
      const std::string name = "bc_" + side_names[which];
      return fmt::format("-{} is {}", name, value_text(reader.resolved[name]));
    };
    throw InputError(fmt::format("{} and {}: either both ends are periodic, or neither",
                                 setting(side), setting(side + 1)));
  }
  return ends;
}

}  // namespace catmood

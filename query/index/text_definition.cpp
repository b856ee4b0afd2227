#include "query/index/text_definition.hpp"

#include <algorithm>
#include <map>

#include "document/number.hpp"
#include "document/text.hpp"
#include "query/path.hpp"
#include "query/text/language.hpp"

namespace shale::query {
namespace {

using Weights = std::map<std::string, int32_t>;

constexpr int32_t max_weight = 99'999;
constexpr int32_t latest_version = 3;

// Replaces the text fields by the two that stand for them all, and gives each the weight 1.
Document fold_text_fields(DocView pattern, Weights& weights) {
  enum class Place { before, within, after } place = Place::before;
  DocBuilder folded;
  for (const auto [key, value] : pattern) {
    if (key == "_ftsx") continue;
    if (!value.is_string()) {
      if (place == Place::within) place = Place::after;
      folded.add(key, value);
      continue;
    }
    if (place == Place::after) {
      fail(code::cannot_create_index, "'text' fields in index must all be adjacent");
    }
    if (place == Place::before) folded.add("_fts", "text").add("_ftsx", 1);
    place = Place::within;
    if (key != "_fts") weights.emplace(key, 1);
  }
  return folded.finish();
}

void add_weights(ValueView option, Weights& weights) {
  if (option.is_missing()) return;
  if (option.is_string() && option.as_string() == "$**") {
    weights.emplace("$**", 1);
    return;
  }
  if (!option.is_object()) fail(code::cannot_create_index, "text index weights must be an object");
  for (const auto [key, value] : option.as_document()) {
    const int64_t weight = value.is_number() ? document::to_int64_saturated(value) : 0;
    if (weight < 1 || weight > max_weight) {
      fail(code::cannot_create_index, "a text index weight must be from 1 to {}, not {}",
           max_weight, document::describe(value));
    }
    const Path path(key);
    const auto is_illegal = [](const std::string& part) { return part.empty() || part[0] == '$'; };
    if (key != "$**" && std::any_of(path.begin(), path.end(), is_illegal)) {
      fail(code::cannot_create_index, "'{}' is not a path that can have a weight", key);
    }
    weights[std::string(key)] = static_cast<int32_t>(weight);
  }
}

std::string_view default_language(ValueView option) {
  if (option.is_missing()) return "english";
  if (text::Language::named(option.as_string()) == nullptr) {
    fail(code::cannot_create_index, "default_language '{}' is not supported", option.as_string());
  }
  return option.as_string();
}

std::string_view language_override(ValueView option) {
  if (option.is_missing()) return "language";
  const std::string_view field = option.as_string();
  if (field.empty() || field[0] == '$' || field.find('.') != std::string_view::npos) {
    fail(code::cannot_create_index, "language_override '{}' is not a field name", field);
  }
  return field;
}

int32_t version(ValueView option) {
  if (option.is_missing()) return latest_version;
  const int32_t number = document::exact_int32(option).value_or(0);
  if (number < 1 || number > latest_version) {
    fail(code::cannot_create_index, "bad textIndexVersion: {}", document::describe(option));
  }
  return number;
}

}  // namespace

TextDefinition define_text_index(DocView spec) {
  Weights weights;
  Document key_pattern = fold_text_fields(spec["key"].as_document(), weights);
  add_weights(spec["weights"], weights);
  if (weights.empty()) fail(code::cannot_create_index, "a text index needs a field to index");

  DocBuilder options;
  options.open("weights");
  for (const auto& [path, weight] : weights) options.add(path, weight);
  options.close()
      .add("default_language", default_language(spec["default_language"]))
      .add("language_override", language_override(spec["language_override"]))
      .add("textIndexVersion", version(spec["textIndexVersion"]));
  return {std::move(key_pattern), options.finish()};
}

}  // namespace shale::query

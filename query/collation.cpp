#include "query/collation.hpp"

#include <unicode/ucol.h>
#include <unicode/ustring.h>

#include <cmath>
#include <mutex>
#include <optional>
#include <span>
#include <unordered_map>

#include "document/number.hpp"
#include "document/options.hpp"
#include "document/text.hpp"
#include "document/vocabulary.hpp"

namespace shale::query {
namespace {

using document::Collator;
using document::Option;
using document::Options;

constexpr ErrorCode incompatible_collation_version{161, "IncompatibleCollationVersion"};

// The one version that MongoDB accepts and shows. Strings are ordered by the system's ICU.
constexpr std::string_view collation_version = "57.1";
constexpr size_t max_cached_collators = 256;

constexpr Option collation_options[] = {
    {.name = "locale", .types = Type::string, .required = true},
    {"caseLevel", Type::boolean},
    {"caseFirst", Type::string},
    {"strength", TypeSet::numbers()},
    {"numericOrdering", Type::boolean},
    {"alternate", Type::string},
    {"maxVariable", Type::string},
    {"normalization", Type::boolean},
    {"backwards", {Type::boolean, Type::null}},
    {"version", Type::string},
};

// One value of an option, as MongoDB writes it and as ICU does.
struct Choice {
  Value name;
  int setting;
};

// An option that is a setting of ICU's collator.
struct Setting {
  std::string_view option;
  std::optional<UColAttribute> attribute;  // maxVariable has calls of its own
  std::vector<Choice> choices;

  int get(const UCollator* collator) const {
    UErrorCode status = U_ZERO_ERROR;
    if (attribute) return ucol_getAttribute(collator, *attribute, &status);
    return ucol_getMaxVariable(collator);
  }

  void set(UCollator* collator, int setting) const {
    UErrorCode status = U_ZERO_ERROR;
    if (attribute) {
      ucol_setAttribute(collator, *attribute, static_cast<UColAttributeValue>(setting), &status);
    } else {
      ucol_setMaxVariable(collator, static_cast<UColReorderCode>(setting), &status);
    }
    if (U_FAILURE(status)) {
      fail(code::operation_failed, "Failed to set '{}': {}", option, u_errorName(status));
    }
  }

  int setting_named(ValueView name) const {
    for (const Choice& choice : choices) {
      if (choice.name.identical(name)) return choice.setting;
    }
    fail(code::bad_value, "Enumeration value {} for field 'collation.{}' is not a valid value.",
         document::describe(name), option);
  }

  ValueView name_of(int setting) const {
    for (const Choice& choice : choices) {
      if (choice.setting == setting) return choice.name;
    }
    fail(code::bad_value, "The locale's '{}' is not supported", option);
  }
};

// In the order in which a collation is shown.
std::span<const Setting> settings() {
  static const std::vector<Choice> on_off = {{false, UCOL_OFF}, {true, UCOL_ON}};
  static const Setting table[] = {
      {"caseLevel", UCOL_CASE_LEVEL, on_off},
      {"caseFirst",
       UCOL_CASE_FIRST,
       {{"off", UCOL_OFF}, {"upper", UCOL_UPPER_FIRST}, {"lower", UCOL_LOWER_FIRST}}},
      {"strength",
       UCOL_STRENGTH,
       {{1, UCOL_PRIMARY},
        {2, UCOL_SECONDARY},
        {3, UCOL_TERTIARY},
        {4, UCOL_QUATERNARY},
        {5, UCOL_IDENTICAL}}},
      {"numericOrdering", UCOL_NUMERIC_COLLATION, on_off},
      {"alternate",
       UCOL_ALTERNATE_HANDLING,
       {{"non-ignorable", UCOL_NON_IGNORABLE}, {"shifted", UCOL_SHIFTED}}},
      {"maxVariable",
       std::nullopt,
       {{"punct", UCOL_REORDER_CODE_PUNCTUATION}, {"space", UCOL_REORDER_CODE_SPACE}}},
      {"normalization", UCOL_NORMALIZATION_MODE, on_off},
      {"backwards", UCOL_FRENCH_COLLATION, on_off},
  };
  return table;
}

// An option's value as the table above has it. A decimal strength rounds and a double truncates.
Value choice_name(ValueView given) {
  if (!given.is_number()) return given;
  if (given.is(Type::decimal)) return choice_name(Value(std::nearbyint(to_double(given))));
  return Value::narrowest(to_int64_saturated(given));
}

struct CloseCollator {
  void operator()(UCollator* collator) const { ucol_close(collator); }
};
using IcuHandle = std::unique_ptr<UCollator, CloseCollator>;

// ICU falls back to the nearest locale that it has, where MongoDB wants that very one.
IcuHandle open_locale(const std::string& locale) {
  UErrorCode status = U_ZERO_ERROR;
  IcuHandle collator(ucol_open(locale.c_str(), &status));
  const char* found = ucol_getLocaleByType(collator.get(), ULOC_VALID_LOCALE, &status);
  if (U_FAILURE(status) || found == nullptr || locale.empty() || locale == "root" ||
      locale != found) {
    fail(code::bad_value, "Field 'locale' is invalid in: {{ locale: \"{}\" }}", locale);
  }
  return collator;
}

void check_combination(DocView spec) {
  const int32_t strength = spec["strength"].as_int32();
  if (spec["backwards"].as_bool() && strength == 1) {
    fail(code::bad_value, "'backwards' is invalid with 'strength' of 1 in: {}", describe(spec));
  }
  if (spec["caseFirst"].as_string() != "off" && !spec["caseLevel"].as_bool() && strength <= 2) {
    fail(code::bad_value,
         "'caseFirst' is invalid unless 'caseLevel' is on or 'strength' is greater than 2 in: {}",
         describe(spec));
  }
}

class IcuCollator final : public Collator {
 public:
  explicit IcuCollator(const Options& options)
      : icu_(open_locale(std::string(options.string("locale")))) {
    DocBuilder spec;
    spec.add("locale", options["locale"]);
    for (const Setting& setting : settings()) {
      if (options.has(setting.option)) {
        setting.set(icu_.get(), setting.setting_named(choice_name(options[setting.option])));
      }
      spec.add(setting.option, setting.name_of(setting.get(icu_.get())));
    }
    spec_ = spec.add("version", collation_version).finish();
    check_combination(spec_);
  }

  int compare(std::string_view left, std::string_view right) const override {
    UErrorCode status = U_ZERO_ERROR;
    return ucol_strcollUTF8(icu_.get(), left.data(), static_cast<int32_t>(left.size()),
                            right.data(), static_cast<int32_t>(right.size()), &status);
  }

  std::string sort_key(std::string_view text) const override {
    constexpr UChar32 replacement = 0xFFFD;  // what compare() takes a malformed byte for
    std::u16string wide(text.size(), u'\0');
    int32_t length = 0;
    UErrorCode status = U_ZERO_ERROR;
    u_strFromUTF8WithSub(wide.data(), static_cast<int32_t>(wide.size()), &length, text.data(),
                         static_cast<int32_t>(text.size()), replacement, nullptr, &status);

    std::string key(2 * text.size() + 15, '\0');
    const auto write_key = [&]() -> size_t {
      return ucol_getSortKey(icu_.get(), wide.data(), length,
                             reinterpret_cast<uint8_t*>(key.data()),
                             static_cast<int32_t>(key.size()));
    };
    const size_t size = write_key();
    if (size == 0) fail(code::operation_failed, "ICU could not make a collation key");
    if (size > key.size()) {
      key.resize(size);
      write_key();
    }
    key.resize(size - 1);  // without the final NUL
    return key;
  }

  DocView spec() const override { return spec_; }

 private:
  IcuHandle icu_;
  Document spec_;
};

std::shared_ptr<const Collator> parse_collation(DocView spec) {
  const Options options("collation", spec, collation_options);
  if (options.has("backwards")) {
    require_type("collation", "backwards", options["backwards"], Type::boolean);
  }
  if (options.string("locale") == "simple") return nullptr;
  if (options.has("version") && options.string("version") != collation_version) {
    fail(incompatible_collation_version,
         "Requested collation version {} but the only available collator version was {}",
         options.string("version"), collation_version);
  }
  return std::make_shared<IcuCollator>(options);
}

}  // namespace

std::shared_ptr<const Collator> make_collator(DocView spec) {
  static std::mutex mutex;
  static std::unordered_map<std::string, std::shared_ptr<const Collator>> cache;

  std::string key(spec.bytes());
  const std::lock_guard lock(mutex);
  if (const auto found = cache.find(key); found != cache.end()) return found->second;
  auto collator = parse_collation(spec);
  if (cache.size() == max_cached_collators) cache.clear();
  return cache[std::move(key)] = std::move(collator);
}

std::string collation_version() {
  return std::to_string(U_ICU_VERSION_MAJOR_NUM);
}

}  // namespace shale::query

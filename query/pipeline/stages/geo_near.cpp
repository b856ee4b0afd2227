#include <array>
#include "document/number.hpp"
#include "document/validate.hpp"
#include "query/expression/expression.hpp"
#include "query/field_path.hpp"
#include "query/index/index_spec.hpp"
#include "query/metadata.hpp"
#include "query/pipeline/collections.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/pipeline/view.hpp"
#include "query/window/assign.hpp"

namespace shale::query {
namespace {

constexpr ErrorCode geo_near_not_object{10065};
constexpr ErrorCode distance_field_not_string{16606};
constexpr ErrorCode include_locs_not_string{16607};
constexpr ErrorCode geo_near_with_collation{40227};
constexpr ErrorCode geo_near_not_first{40603};
constexpr ErrorCode geo_near_with_start{50856};
constexpr ErrorCode geo_near_with_num{50857};
constexpr ErrorCode geo_near_with_limit{50858};
constexpr ErrorCode key_too_deep{5729100};
constexpr ErrorCode near_required{5860400};
constexpr ErrorCode near_not_point{5860401};
constexpr ErrorCode near_not_constant{5860402};
constexpr ErrorCode output_too_deep{5984700};
constexpr ErrorCode min_distance_not_constant{7555701};
constexpr ErrorCode max_distance_not_constant{7555702};

Value constant_option(Element option, const ContextPtr& context, ErrorCode otherwise) {
  const Expression expression = parse_expression(option.value, context);
  if (!expression.is_constant()) fail(otherwise, "$geoNear's {} must be a constant", option.key);
  return expression.value;
}

double non_negative(std::string_view name, ValueView value) {
  if (!value.is_number()) fail(code::type_mismatch, "{} must be a number", name);
  if (!(document::to_double(value) >= 0)) fail(code::bad_value, "{} must be nonnegative", name);
  return document::to_double(value);
}

Path output_path(Element option, ErrorCode not_string) {
  Path path = parse_field_path(require_string(option.value, option.key, not_string));
  if (path.size() >= document::max_depth) {
    fail(output_too_deep, "$geoNear's {} has too many parts", option.key);
  }
  return path;
}

void refuse_retired_options(DocView options) {
  constexpr std::pair<std::string_view, ErrorCode> retired[] = {
      {"limit", geo_near_with_limit},
      {"num", geo_near_with_num},
      {"start", geo_near_with_start},
      {"collation", geo_near_with_collation}};
  for (const auto& [name, error] : retired) {
    if (options.contains(name)) fail(error, "$geoNear does not accept the '{}' parameter", name);
  }
}

class GeoNearStage final : public Stage {
 public:
  GeoNearStage(DocView options, const StageContext& where) : where_(where) {
    refuse_retired_options(options);
    if (!options.contains("near")) fail(near_required, "$geoNear requires a 'near' argument");
    for (const Element option : options) read_option(option);
    if (!center_.is_array() && !center_.is_object()) {
      fail(near_not_point,
           "$geoNear requires near argument to be a GeoJSON object or a legacy point");
    }
  }

  StreamPtr open(StreamPtr /*input*/, const CollectionsPtr& collections) const override {
    return deferred([stage = self(this), collections] {
      return generated([stage, found = stage->find_nearest(*collections)] {
        const std::optional<Document> document = found->next();
        return document ? std::optional(stage->with_outputs(*document)) : std::nullopt;
      });
    });
  }

  bool takes_views() const override { return true; }

  unsigned added_metadata() const override {
    return meta::geo_near_distance | meta::geo_near_point;
  }

  void add_accesses(std::vector<Access>& accesses) const override {
    accesses.push_back({where_.name, Access::Action::find});
  }

 private:
  void read_option(Element option) {
    const auto [name, value] = option;
    if (name == "near") {
      center_ = constant_option(option, where_.context, near_not_constant);
    } else if (name == "minDistance") {
      min_distance_ =
          non_negative(name, constant_option(option, where_.context, min_distance_not_constant));
    } else if (name == "maxDistance") {
      max_distance_ =
          non_negative(name, constant_option(option, where_.context, max_distance_not_constant));
    } else if (name == "distanceMultiplier") {
      multiplier_ = non_negative(name, value);
    } else if (name == "distanceField") {
      distance_field_ = output_path(option, distance_field_not_string);
    } else if (name == "includeLocs") {
      location_field_ = output_path(option, include_locs_not_string);
    } else if (name == "key") {
      const std::string_view key = require_string(value, name, code::type_mismatch);
      if (key.empty()) fail(code::bad_value, "$geoNear's key must not be the empty string");
      key_ = parse_field_path(key);
      if (key_->size() > document::max_stored_depth) {
        fail(key_too_deep, "$geoNear's key is deeper than a stored document can be");
      }
    } else if (name == "query") {
      const DocView query = require_object(value, name, code::type_mismatch);
      query_ = Filter(query, where_.context, FilterUse::stage).spec();
    } else if (name == "spherical") {
      is_spherical_ = document::is_truthy(value);
    } else if (name != "uniqueDocs") {
      fail(code::bad_value, "Unknown argument to $geoNear: {}", name);
    }
  }

  // That of the only 2d index, or else of the only 2dsphere index.
  static Path indexed_path(const std::vector<Document>& indexes) {
    for (const auto kind : {IndexField::Kind::plane, IndexField::Kind::sphere}) {
      std::vector<Path> paths;
      for (const Document& spec : indexes) {
        if (document::is_truthy(spec["hidden"])) continue;
        for (const Element pattern : spec["key"].as_document()) {
          if (index_field(pattern).kind != kind) continue;
          paths.emplace_back(pattern.key);
          break;
        }
      }
      if (paths.size() == 1) return paths[0];
      if (paths.empty()) continue;
      fail(code::index_not_found,
           "there is more than one geospatial index: $geoNear needs a 'key'");
    }
    fail(code::index_not_found, "$geoNear requires a 2d or 2dsphere index, but none were found");
  }

  StreamPtr find_nearest(Collections& collections) const {
    const auto [name, view_stages] = resolve_source(collections, where_);
    if (!view_stages.steps().empty())
      fail(geo_near_not_first, "$geoNear cannot follow the stages of a view");
    if (!collections.describe(name)) {
      fail(code::namespace_not_found, "$geoNear requires a geo index, and so a collection");
    }
    const Document near{{is_spherical_ ? "$nearSphere" : "$near", center_},
                        {"$minDistance", min_distance_},
                        {"$maxDistance", max_distance_}};
    DocBuilder filter;
    filter.add_all(query_).add((key_ ? *key_ : indexed_path(collections.indexes(name))).dotted(),
                               near);
    Selection selection{.context = where_.context,
                        .filter = Filter(filter.finish(), where_.context)};
    order_by_distance(selection);
    return collections.find(name, std::move(selection));
  }

  Document with_outputs(DocView document) const {
    const std::string distance_key = metadata_key(meta::geo_near_distance);
    const Value distance(document::to_double(document[distance_key]) * multiplier_);
    const auto set = [](DocView in, const Path& path, Value value) {
      return window::with_values(in, std::array{window::Assignment{&path, std::move(value)}});
    };
    Document result = set(document, Path(distance_key), distance);
    if (distance_field_) result = set(result, *distance_field_, distance);
    if (!location_field_) return result;
    return set(result, *location_field_, document[metadata_key(meta::geo_near_point)]);
  }

  StageContext where_;
  Value center_;
  Value min_distance_;
  Value max_distance_;
  double multiplier_ = 1;
  bool is_spherical_ = false;
  Document query_;
  std::optional<Path> key_;
  std::optional<Path> distance_field_;
  std::optional<Path> location_field_;
};

}  // namespace

StagePtr parse_geo_near(ValueView spec, const StageContext& where) {
  if (!spec.is_array()) require_object(spec, "$geoNear's specification", geo_near_not_object);
  auto stage = std::make_shared<GeoNearStage>(spec.as_document(), where);
  if (!where.is_first)
    fail(geo_near_not_first, "$geoNear is only valid as the first stage in a pipeline");
  return stage;
}

}  // namespace shale::query

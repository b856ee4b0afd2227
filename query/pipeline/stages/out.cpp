#include "document/options.hpp"
#include "query/pipeline/collections.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"
#include "query/pipeline/streams.hpp"
#include "query/time_series/options.hpp"

namespace shale::query {
namespace {

using document::Option;
using document::Options;

constexpr ErrorCode out_spec_type{16990};
constexpr ErrorCode out_to_system_collection{17385};
constexpr ErrorCode out_to_reserved_database{31321};

constexpr Option out_options[] = {
    {.name = "db", .types = Type::string, .required = true},
    {.name = "coll", .types = Type::string, .required = true},
    {"timeseries", Type::object},
};

struct OutTarget {
  Namespace name;
  Value time_series;
};

class OutStage final : public Stage {
 public:
  explicit OutStage(OutTarget target) : target_(std::move(target)) {}

  StreamPtr open(StreamPtr input, const CollectionsPtr& collections) const override {
    return deferred([target = target_, input = std::move(input), collections] {
      collections->replace(target.name, target.time_series, *input);
      return stream_of({});
    });
  }

  void add_accesses(std::vector<Access>& accesses) const override {
    accesses.push_back({target_.name, Access::Action::insert});
    accesses.push_back({target_.name, Access::Action::remove});
  }

 private:
  OutTarget target_;
};

OutTarget parse_target(ValueView spec, const StageContext& where) {
  if (spec.is_string()) return {{where.name.database, std::string(spec.as_string())}};
  const Options options("$out", require_object(spec, "an $out that is no string", out_spec_type),
                        out_options);
  return {{std::string(options.string("db")), std::string(options.string("coll"))},
          options.has("timeseries") ? Value(define_time_series(options.document("timeseries")))
                                    : Value()};
}

}  // namespace

StagePtr parse_out(ValueView spec, const StageContext& where) {
  OutTarget target = parse_target(spec, where);
  check_output_namespace(target.name, "$out", out_to_system_collection, out_to_reserved_database);
  return std::make_shared<OutStage>(std::move(target));
}

}  // namespace shale::query

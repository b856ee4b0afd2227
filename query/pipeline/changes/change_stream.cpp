#include "query/pipeline/changes/change_stream.hpp"

#include <span>

#include "document/options.hpp"
#include "query/pipeline/stages/arguments.hpp"
#include "query/pipeline/stages/parsers.hpp"

namespace shale::query {
namespace {

using document::Option;
using document::Options;
using Image = ChangeStreamSpec::Image;

constexpr ErrorCode token_and_start_time{40674};
constexpr ErrorCode two_resume_tokens{50865};
constexpr ErrorCode change_stream_not_object{6188500};

// Null is no way to leave a flag out, so flags are declared as of any type and checked afterwards.
constexpr Option declared[] = {
    {"resumeAfter", Type::object},
    {"startAfter", Type::object},
    {"startAtOperationTime", Type::timestamp},
    {"fullDocument", Type::string},
    {"fullDocumentBeforeChange", Type::string},
    {"allChangesForCluster"},
    {"showExpandedEvents"},
};

struct ImageMode {
  std::string_view name;
  Image image;
};

constexpr ImageMode post_image_modes[] = {{"default", Image::off},
                                          {"whenAvailable", Image::when_available},
                                          {"required", Image::required},
                                          {"updateLookup", Image::look_up}};
constexpr ImageMode pre_image_modes[] = {
    {"off", Image::off}, {"whenAvailable", Image::when_available}, {"required", Image::required}};

bool parse_flag(const Options& options, std::string_view name) {
  if (options.has(name))
    document::require_type("$changeStream", name, options[name], Type::boolean);
  return options.flag(name);
}

Image parse_image(const Options& options, std::string_view name, std::span<const ImageMode> modes) {
  if (!options.has(name)) return Image::off;
  for (const ImageMode& mode : modes) {
    if (mode.name == options.string(name)) return mode.image;
  }
  fail(code::bad_value, "Enumeration value '{}' for field '$changeStream.{}' is not a valid value.",
       options.string(name), name);
}

Namespace parse_scope(const Options& options, const Namespace& name) {
  if (parse_flag(options, "allChangesForCluster")) {
    if (name.database == "admin" && name.collection.empty()) return {};
    fail(code::invalid_options,
         "A $changeStream with 'allChangesForCluster: true' may only be opened on the 'admin' "
         "database, and with no collection name");
  }
  if (name.database == "admin" || name.database == "config" || name.database == "local") {
    fail(code::invalid_namespace, "$changeStream may not be opened on the internal {} database",
         name.database);
  }
  if (name.collection.starts_with("system.")) {
    fail(code::invalid_namespace, "$changeStream may not be opened on the internal {} collection",
         name.full_name());
  }
  return name;
}

std::optional<ResumeToken> parse_token(const Options& options) {
  const bool resumes = options.has("resumeAfter");
  if (!resumes && !options.has("startAfter")) return std::nullopt;
  if (resumes && options.has("startAfter")) {
    fail(two_resume_tokens,
         "Do not specify both 'resumeAfter' and 'startAfter' in a $changeStream");
  }
  const auto token = ResumeToken::parse(options.document(resumes ? "resumeAfter" : "startAfter"));
  if (options.has("startAtOperationTime")) {
    fail(token_and_start_time,
         "Only one type of resume option is allowed, but multiple were found");
  }
  if (resumes && token.kind == ResumeToken::Kind::invalidate) {
    fail(code::invalid_resume_token,
         "'resumeAfter' cannot go past an invalidate; use 'startAfter'");
  }
  return token;
}

}  // namespace

StagePtr parse_change_stream(ValueView spec, const StageContext& where) {
  const Options options("$changeStream",
                        require_object(spec, "$changeStream", change_stream_not_object), declared);
  ChangeStreamSpec parsed{
      .scope = parse_scope(options, where.name),
      .after = parse_token(options),
      .post_image = parse_image(options, "fullDocument", post_image_modes),
      .pre_image = parse_image(options, "fullDocumentBeforeChange", pre_image_modes),
      .expanded = parse_flag(options, "showExpandedEvents")};
  if (options.has("startAtOperationTime")) {
    parsed.start_time = options["startAtOperationTime"].as_timestamp();
  }
  return std::make_shared<ChangeStreamStage>(std::move(parsed));
}

}  // namespace shale::query

#include "server/commands/aggregate/changes/change_cursor.hpp"

#include "query/pipeline/changes/split_event.hpp"
#include "query/pipeline/pipeline.hpp"
#include "query/pipeline/streams.hpp"
#include "server/commands/aggregate/changes/event_source.hpp"
#include "server/commands/collections/kinds.hpp"
#include "server/commands/collections/lookup.hpp"
#include "server/wake_up.hpp"
#include "storage/admin.hpp"
#include "storage/transaction/outage.hpp"

namespace shale::server {
namespace {

using query::ResumeToken;

// Runs `action`, and tells drivers whether to resume after its error.
template <typename Action>
auto with_labels(Action action) {
  try {
    return action();
  } catch (const Error& error) {
    const ErrorCode code = error.code();
    const bool is_outage = code == code::host_unreachable || code == code::interrupted_at_shutdown;
    const bool is_fatal =
        code == code::change_stream_fatal_error || code == code::change_stream_history_lost;
    if (!is_outage && !is_fatal) throw;
    const char* label = is_outage ? "ResumableChangeStreamError" : "NonResumableChangeStreamError";
    storage::rethrow_with_details(error, {{"errorLabels", Value::array({label})}});
  }
}

// The events after the pipeline, whose stages each take one document at a time and keep none.
class ChangeCursor {
 public:
  ChangeCursor(const storage::OperationContextPtr& op, const query::Pipeline& pipeline,
               const query::ChangeStreamSpec& spec)
      : source_(op, spec),
        results_(pipeline.open(query::generated([this] { return source_.next(); }), nullptr)),
        splits_(pipeline.steps().back().as<query::SplitEventStage>() != nullptr),
        resumed_after_(spec.after.value_or(ResumeToken())) {}

  bool began_logging() const { return source_.began_logging(); }
  bool has_ended() const { return source_.has_ended(); }

  std::optional<Document> next() {
    while (parts_.empty()) {
      const std::optional<Document> event = results_->next();
      if (!event) return std::nullopt;
      take(*event);
    }
    Document part = std::move(parts_.front());
    parts_.pop_front();
    check_result(part);
    last_id_ = Document(part["_id"].as_document());
    return part;
  }

  // Ends a batch. `cut_after` is as in CursorOptions.
  Document post_batch_token(std::optional<DocView> cut_after) {
    const ResumeToken place = source_.end_batch();
    if (cut_after) return Document((*cut_after)["_id"].as_document());
    return parts_.empty() ? place.to_document() : last_id_;
  }

 private:
  void take(const Document& event) {
    const ResumeToken& token = source_.event_token();
    if (!event["_id"].identical(token.to_document().as_value())) {
      fail(code::change_stream_fatal_error,
           "Encountered an event whose _id field, which contains the resume token, was modified by "
           "the pipeline. Only transformations that retain the unmodified _id field are allowed.");
    }
    const size_t delivered =
        token.position == resumed_after_.position && token.kind == resumed_after_.kind
            ? resumed_after_.fragment
            : 0;
    std::vector<Document> parts = splits_ ? query::split_event(event, token) : std::vector{event};
    if (delivered > 0 && (parts.size() == 1 || parts.size() < delivered)) {
      fail(code::change_stream_fatal_error,
           "cannot resume stream; the token is of a fragment that the event no longer has");
    }
    parts_.assign(parts.begin() + static_cast<ptrdiff_t>(delivered), parts.end());
  }

  EventSource source_;
  query::StreamPtr results_;
  const bool splits_;
  const ResumeToken resumed_after_;
  std::deque<Document> parts_;  // of the current event, not yet returned
  Document last_id_;
};

}  // namespace

// No collection's full name starts with a dot.
std::string change_topic(std::string_view database) {
  return fmt::format(".changes.{}", database);
}

bool is_change_stream(DocView stages) {
  if (stages.empty()) return false;
  const ValueView first = stages.front().value;
  return first.is_object() && first.as_document().contains("$changeStream");
}

void reply_with_change_stream(Request& request, const Namespace& name, DocView stages,
                              const PipelineOptions& options, CursorOptions cursor,
                              DocBuilder& reply) {
  // A stream does not take its collection's collation.
  const query::Pipeline pipeline(
      stages, {request.context(options.collation, nullptr), name, place_of(request)});
  const query::ChangeStreamSpec& spec = pipeline.steps()[0].as<query::ChangeStreamStage>()->spec;
  const auto changes = with_labels([&] {
    if (const auto info = storage::find_collection(*request.op(), name)) {
      if (info->is_watchable_mapping()) {
        storage::check_watchable_mapping(*request.op(), *info);
      } else if (info->is_mapped()) {
        fail(code::command_not_supported_on_view,
             "Namespace {} is a view, not a collection: its mapping needs watchable: true",
             name.full_name());
      } else {
        refuse_view(*info);
      }
      refuse_time_series(*info);
    }
    return std::make_shared<ChangeCursor>(request.op(), pipeline, spec);
  });
  // The reply's operationTime must not be from before the logging, or nothing could start at it.
  if (changes->began_logging()) return request.run_again(nullptr, Request::Clock::now());

  cursor.tailable = cursor.await_data = true;
  cursor.wake_topic = change_topic(spec.scope.database);
  cursor.has_ended = [changes] { return changes->has_ended(); };
  cursor.resume_token = [changes](auto cut_after) { return changes->post_batch_token(cut_after); };
  const auto next = [changes] { return with_labels([&] { return changes->next(); }); };
  reply_with_cursor(request, query::generated(next), std::move(cursor), reply);
}

void announce_changes(Announcements& announcements, std::string_view database) {
  announcements.announce(change_topic(database));
  announcements.announce(change_topic(""));
}

}  // namespace shale::server

#include "storage/write/mapped/refusals.hpp"

#include <algorithm>

#include "document/text.hpp"

namespace shale::storage {
namespace {

// The index's key as the document has it, from the latest write that gave the index a value.
// Nothing if the index is on a table that a trigger writes.
std::optional<Error> duplicate_in(const PostgresError& error, const CollectionState& state,
                                  std::span<const mapper::RowWrite> writes) {
  const auto is_named = [&](const mapper::SqlUniqueIndex& index) {
    return std::ranges::count(index.names, error.constraint()) > 0;
  };
  for (auto write = writes.rbegin(); write != writes.rend(); ++write) {
    const mapper::WriteTable& table = state.fit->writes->tables[write->table];
    const auto index = std::ranges::find_if(table.unique_indexes, is_named);
    if (index == table.unique_indexes.end() || write->values.empty()) continue;
    DocBuilder pattern;
    DocBuilder values;
    for (const std::string& name : index->columns) {
      const auto column = std::ranges::find(table.columns, name, &mapper::WriteColumn::name);
      const mapper::ShownValue& shown = write->values[column - table.columns.begin()];
      if (shown.value.is_missing()) continue;
      // As in an index of MongoDB, the path has no positions.
      std::string path;
      for (const std::string& part : query::Path(shown.path)) {
        if (!query::array_position(part)) path += (path.empty() ? "" : ".") + part;
      }
      pattern.add(path, 1);
      values.add(path, shown.value);
    }
    const Document key = values.finish();
    return Error(
        code::duplicate_key,
        fmt::format("E11000 duplicate key error collection: {} index: {} dup key: {}",
                    state.info.name.full_name(), error.constraint(), document::describe(key)),
        {{"keyPattern", pattern.finish()}, {"keyValue", key}});
  }
  return std::nullopt;
}

// Of a domain's constraint, PostgreSQL names only the domain. That tells the field if the write has
// just one of that type.
std::string path_at_fault(const PostgresError& error, const mapper::WriteTable& table,
                          const mapper::RowWrite& write) {
  const std::string_view message = error.what();
  std::vector<std::string> paths;
  for (const mapper::Assignment& assignment : write.assignments) {
    const std::string& type = table.columns[assignment.column].declared_type;
    const std::string unqualified = type.substr(type.find('.') + 1);
    if (message.find("domain " + type + ' ') != std::string_view::npos ||
        message.find("domain " + unqualified + ' ') != std::string_view::npos) {
      paths.push_back(write.values[assignment.column].path);
    }
  }
  return paths.size() == 1 ? paths[0] : write.path;
}

Error refusal_in(const PostgresError& error, const std::string& subject) {
  if (error.is_violation()) return violation_error(error, subject);
  ErrorCode meaning = code::document_validation_failure;
  if (error.sqlstate().starts_with("22") || error.sqlstate().starts_with("54"))
    meaning = code::bad_value;
  if (error.code() == code::unauthorized) meaning = code::unauthorized;
  return {meaning, fmt::format("cannot write {}: {}", subject, error.what())};
}

}  // namespace

// A trigger may raise any code, so this lists those that are about something else.
bool is_refusal(const PostgresError& error) {
  using Cause = PostgresError::Cause;
  const std::string& sqlstate = error.sqlstate();
  if (sqlstate == "SH004" || error.code() == code::unauthorized) return true;
  constexpr std::string_view others[] = {"SH", "0A", "25", "42", "53", "55", "57", "58", "XX"};
  return (error.cause() == Cause::other || error.cause() == Cause::duplicate ||
          error.cause() == Cause::out_of_range) &&
         !sqlstate.empty() && std::ranges::count(others, sqlstate.substr(0, 2)) == 0;
}

Error value_refusal(const PostgresError& error, const std::string& path) {
  return refusal_in(error, fmt::format("'{}'", path));
}

Error write_refusal(const PostgresError& error, const CollectionState& state,
                    const mapper::WritePlan& plan, size_t failed) {
  const std::span writes = std::span(plan.writes).first(std::min(failed + 1, plan.writes.size()));
  if (error.cause() == PostgresError::Cause::duplicate) {
    if (std::optional<Error> duplicate = duplicate_in(error, state, writes)) return *duplicate;
  }
  if (failed >= plan.writes.size()) return refusal_in(error, state.info.name.full_name());
  const mapper::RowWrite& write = plan.writes[failed];
  if (write.refusal && error.sqlstate() == "SH004") return *write.refusal;
  const std::string path = path_at_fault(error, state.fit->writes->tables[write.table], write);
  const std::string subject = path.empty() ? state.info.name.full_name() : "'" + path + "'";
  const Error refusal = refusal_in(error, subject);
  if (write.kind != mapper::RowWrite::Kind::remove) return refusal;
  return {refusal.code(),
          fmt::format("cannot delete {}{}: {}", path.empty() ? "a document of " : "", subject,
                      error.what()),
          refusal.details()};
}

}  // namespace shale::storage

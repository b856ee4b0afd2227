#include "transfer/export.hpp"

#include <algorithm>

#include "document/text.hpp"
#include "transfer/branches.hpp"
#include "transfer/definition.hpp"
#include "transfer/dump.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/io/stop.hpp"
#include "transfer/json/parser.hpp"
#include "transfer/json/records.hpp"
#include "transfer/search_indexes.hpp"

namespace shale::transfer {
namespace {

Document document_flag(std::string_view flag, const std::string& text) {
  try {
    return text.empty() ? Document() : json::Parser().document(text);
  } catch (const BadRecord& fault) {
    fail(code::failed_to_parse, "{}: {}", flag, fault.what());
  }
}

// A projection cannot pick an array's element, so the column "tags.0" takes all of "tags".
std::string path_to_project(const std::string& column) {
  const query::Path path(column);
  size_t length = 1;
  while (length < path.size() && !query::array_position(path[length])) ++length;
  return length < path.size() ? path.slice(0, length).dotted() : column;
}

std::vector<Query> queries_of(const ExportOptions& options, const Format& format) {
  if (options.queries.empty()) {
    Query query{document_flag("--filter", options.filter), options.fields};
    if (format.is_table)
      std::ranges::transform(query.fields, query.fields.begin(), path_to_project);
    return {query};
  }
  std::vector<Query> queries;
  for (const Document& specification : json::read_file(options.queries)) {
    try {
      queries.push_back(Query::parse(specification));
    } catch (const Error& error) {
      fail(error.code(), "{}: query {}: {}", options.queries, queries.size() + 1, error.what());
    }
  }
  if (queries.empty()) fail(code::bad_value, "{} holds no query", options.queries);
  return queries;
}

Definition existing_definition(Client& client, const Namespace& name) {
  std::optional<Definition> definition = read_definition(client, name);
  if (!definition) fail(code::namespace_not_found, "there is no collection {}", name.full_name());
  return *definition;
}

Document collation_of(const Definition& definition) {
  const Document options = portable(definition.options);
  return options.contains("collation") ? Document(options["collation"].as_document()) : Document();
}

Document find_command(const Namespace& name, const Branches& branches,
                      const ExportOptions& options) {
  const Document sort = document_flag("--sort", options.sort);
  return {{"find", name.collection},
          {"filter", branches.filter()},
          {"projection", branches.projection()},
          {"sort", sort.empty() ? Value() : sort},
          {"limit", options.limit > 0 ? options.limit : Value()}};
}

void explain_export(Client& client, const Namespace& name, const Document& find) {
  announce(json::print(find.as_value()));
  for (const std::string& table : tables_read(client, name.database, find)) announce("  " + table);
}

bool export_collection(Client& client, const DumpEntry& target, const Definition& definition,
                       const Format& format, const ExportOptions& options) {
  const Namespace& name = target.name;
  const Branches branches(queries_of(options, format), collation_of(definition));
  const Document find = find_command(name, branches, options);
  if (options.explain) {
    explain_export(client, name, find);
    return true;
  }
  Cursor cursor(client, name.database, find);
  Output output(target.documents);
  WriteOptions write = options.write;
  write.csv.columns = options.fields;
  const std::unique_ptr<RecordWriter> writer = format.write(output, write);
  Progress progress(name.full_name(), Progress::Unit::documents);
  uint64_t written = 0;
  uint64_t left_out = 0;
  while (const std::optional<Document> document = cursor.next()) {
    check_for_stop();
    progress.advance(1);
    try {
      writer->write(branches.prune(*document));
      ++written;
    } catch (const BadRecord& reason) {
      report(fmt::format("{}: the document {} is left out: {}", name.full_name(),
                         document->contains("_id") ? document::describe((*document)["_id"])
                                                   : std::to_string(written + left_out + 1),
                         reason.what()));
      ++left_out;
    }
  }
  writer->finish();
  output.commit();
  report(fmt::format("{}: {} exported{}", name.full_name(), counted(written, "document"),
                     left_out > 0 ? fmt::format(", {} left out", left_out) : ""));
  return left_out == 0;
}

void export_dump(Client& client, const ExportOptions& options) {
  if (options.path == "-" || options.explain) {
    fail(code::bad_value, "--format dump needs --out FOLDER, and cannot be explained");
  }
  const auto& [database, only] = options.source;
  std::vector<std::string> collections =
      only.empty() ? list_collections(client, database) : std::vector{only};
  if (only.empty() && read_definition(client, {database, std::string(stored_functions)})) {
    collections.emplace_back(stored_functions);
  }
  if (collections.empty()) fail(code::namespace_not_found, "there is no database {}", database);
  for (const std::string& collection : collections) {
    Definition definition = existing_definition(client, {database, collection});
    const DumpEntry entry = place_in_dump(options.path, {database, collection});
    if (!definition.is_view()) {
      export_collection(client, entry, definition, format_named("bson"), options);
      if (!definition.options.contains("timeseries")) {
        definition.search_indexes = read_search_indexes(client, entry.name);
      }
    }
    write_metadata(entry, definition);
  }
}

}  // namespace

bool export_documents(Client& client, const ExportOptions& options) {
  if (options.format == dump_format) {
    export_dump(client, options);
    return true;
  }
  if (options.source.collection.empty()) {
    fail(code::bad_value, "give --collection, or --format dump for a whole database");
  }
  const Format* format =
      options.format.empty() ? format_of_path(options.path) : &format_named(options.format);
  if (format != nullptr && format->write == nullptr) {
    fail(code::bad_value,
         "{} cannot be written; Excel opens a .csv file that is exported with --bom", options.path);
  }
  return export_collection(client, {options.source, options.path},
                           existing_definition(client, options.source),
                           format != nullptr ? *format : format_named("json"), options);
}

}  // namespace shale::transfer

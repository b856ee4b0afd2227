// The flags of `shale import` and `shale export`.

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/client_flags.hpp"
#include "cli/subcommands.hpp"
#include "transfer/export.hpp"
#include "transfer/import.hpp"
#include "transfer/stop.hpp"

namespace shale::cli {
namespace {

// One value for each use of the flag, so that it does not swallow the files after it.
CLI::Option* add_list(CLI::App& command, const std::string& name, std::vector<std::string>& values,
                      const std::string& help) {
  return command.add_option(name, values, help)->allow_extra_args(false);
}

void add_table_flags(CLI::App& command, transfer::csv::ReadOptions& options) {
  CLI::App& group = *command.add_option_group("CSV and TSV");
  group.add_option("--delimiter", options.delimiter, "Between cells: a character, or tab")
      ->type_name("CHAR");
  group.add_option("--header-line", options.header_line, "The line of the header, from 1")
      ->type_name("N");
  add_list(group, "--columns", options.columns,
           "The names for a file with no header, or in place of those on --header-line")
      ->delimiter(',')
      ->type_name("A,B");
  add_list(group, "--type", options.types,
           "A column's type: string, number, decimal, date, boolean or json")
      ->type_name("COLUMN=TYPE");
  group.add_option("--decimal", options.decimal, "The decimal mark")
      ->check(CLI::IsMember({".", ","}));
  group.add_option("--date-order", options.date_order, "How to read 01/02/2024")
      ->check(CLI::IsMember({"dmy", "mdy"}));
  group.add_option("--time-zone", options.time_zone, "Of times that name none [UTC]")
      ->type_name("ZONE");
  group.add_flag("--ragged", options.ragged, "Let rows have fewer cells than the header");
}

void add_record_flags(CLI::App& command, transfer::xml::ReadRecords& options) {
  CLI::App& group = *command.add_option_group("XML");
  group
      .add_option("--record", options.record,
                  "The element that is a document [the root's children]")
      ->type_name("NAME");
  add_list(group, "--array", options.arrays, "A child that is an array even if it never repeats")
      ->type_name("NAME");
  add_list(group, "--allow", options.allowed, "A folder whose DTDs may be read")->type_name("DIR");
}

void add_selection_flags(CLI::App& command, transfer::ExportOptions& options) {
  CLI::App& group = *command.add_option_group("What to export");
  CLI::Option* filter =
      group.add_option("--filter,-q", options.filter, "As that of find")->type_name("JSON");
  CLI::Option* fields = add_list(group, "--fields,-f", options.fields, "The paths to keep")
                            ->delimiter(',')
                            ->type_name("A,B.C");
  group.add_option("--queries", options.queries, "Several {filter, fields}, for one merged result")
      ->type_name("FILE")
      ->excludes(filter, fields);
  group.add_option("--sort", options.sort, "As that of find")->type_name("JSON");
  group.add_option("--limit", options.limit, "At most so many documents")
      ->type_name("N")
      ->check(CLI::PositiveNumber.description(""));
  group.add_flag("--explain", options.explain, "Only print the find, and the tables that it reads");
}

void add_writing_flags(CLI::App& command, transfer::WriteOptions& options) {
  CLI::App& group = *command.add_option_group("How to write it");
  group.add_flag("--array", options.json_array, "JSON: one array, not one document a line");
  group.add_flag("--pretty", options.json.pretty, "JSON: indented");
  group.add_flag("--canonical", options.json.canonical, "JSON: every number with its type");
  group.add_flag("--bom", options.csv.byte_order_mark, "CSV: a byte-order mark, which Excel needs");
  group.add_option("--record", options.xml_record, "XML: the element of a document [record]")
      ->type_name("NAME");
}

}  // namespace

void add_import_command(CLI::App& app) {
  const auto server = std::make_shared<ClientFlags>();
  const auto options = std::make_shared<transfer::ImportOptions>();
  CLI::App& command =
      *app.add_subcommand("import", "Load JSON, CSV, BSON, XML or a mongodump folder");
  command.add_option("FILE", options->paths, "Files or folders; - is standard input")->required();
  server->add_to(command);
  command.add_option("--collection,-c", options->collection, "The collection [the file's name]")
      ->type_name("NAME");
  command.add_option("--format", options->format, "[by the extension or the content]")
      ->check(CLI::IsMember(transfer::format_names()));
  command.add_option("--encoding", options->read.encoding, "Such as windows-1252 [UTF-8]")
      ->type_name("NAME");
  command.add_flag("--drop", options->drop, "Replace the collection, rather than add to it");
  add_table_flags(command, options->read.csv);
  add_record_flags(command, options->read.xml);
  command.callback([server, options] {
    transfer::catch_stop_signals();
    transfer::Client client(server->uri);
    options->database = server->database;
    if (!transfer::import_files(client, *options)) throw CLI::RuntimeError(EXIT_FAILURE);
  });
}

void add_export_command(CLI::App& app) {
  const auto server = std::make_shared<ClientFlags>();
  const auto options = std::make_shared<transfer::ExportOptions>();
  std::vector<std::string> formats = transfer::format_names();
  formats.emplace_back(transfer::dump_format);
  CLI::App& command =
      *app.add_subcommand("export", "Write JSON, CSV, BSON, XML or a mongodump folder");
  server->add_to(command);
  command.add_option("--collection,-c", options->source.collection, "The collection")
      ->type_name("NAME");
  command.add_option("--out,-o", options->path, "Packed if it ends in .gz [standard output]")
      ->type_name("FILE");
  command.add_option("--format", options->format, "[by the extension, or json]")
      ->check(CLI::IsMember(formats));
  add_selection_flags(command, *options);
  add_writing_flags(command, options->write);
  command.callback([server, options] {
    transfer::catch_stop_signals();
    transfer::Client client(server->uri);
    options->source.database = server->database_of(client);
    if (!transfer::export_documents(client, *options)) throw CLI::RuntimeError(EXIT_FAILURE);
  });
}

}  // namespace shale::cli

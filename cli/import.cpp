// The flags of `shale import`.

#include "transfer/import.hpp"

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/client_flags.hpp"
#include "cli/repeatable_flag.hpp"
#include "cli/subcommands.hpp"
#include "transfer/io/stop.hpp"

namespace shale::cli {
namespace {

void add_table_flags(CLI::App& command, transfer::csv::ReadOptions& options) {
  CLI::App& group = *command.add_option_group("CSV and TSV");
  group.add_option("--delimiter", options.delimiter, "Between cells: a character, or tab")
      ->type_name("CHAR");
  group.add_option("--header-line", options.header_line, "The line of the header, from 1")
      ->type_name("N");
  add_repeatable(group, "--columns", "A,B", options.columns,
                 "The names for a file with no header, or in place of those on --header-line")
      ->delimiter(',');
  add_repeatable(group, "--type", "COLUMN=TYPE", options.types,
                 "A column's type: string, number, decimal, date, boolean or json");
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
  add_repeatable(group, "--array", "NAME", options.arrays,
                 "A child that is an array even if it never repeats");
  add_repeatable(group, "--allow", "DIR", options.allowed, "A folder whose DTDs may be read");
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

}  // namespace shale::cli

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/client_flags.hpp"
#include "cli/repeatable_flag.hpp"
#include "cli/subcommands.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/json/printer.hpp"
#include "transfer/json/records.hpp"

namespace shale::cli {
namespace {

struct MapFlags : ClientFlags {
  std::string table;
  std::string schema;
  std::vector<std::string> key;
  bool is_writable = false;
  std::string file;
};

void report_ownership(DocView mapping) {
  for (const auto [name, child] : mapping["fields"].as_document()) {
    if (!child.is_object()) continue;
    const DocView spec = child.as_document();
    const std::string_view choice =
        spec.contains("writable")
            ? "is writable, because its foreign key starts its primary key or has ON DELETE "
              "CASCADE. A write that leaves out one of its rows deletes that row"
            : "is read-only. Give it \"writable\": true if its rows belong to the document, and "
              "are to be deleted with it";
    transfer::report(fmt::format("{} (table {}) {}", name, spec["table"].as_string(), choice));
  }
}

// Prints the `create` command for it.
void propose_mapping(transfer::Client& client, MapFlags flags) {
  if (const size_t dot = flags.table.find('.'); flags.schema.empty() && dot != std::string::npos) {
    flags.schema = flags.table.substr(0, dot);
    flags.table.erase(0, dot + 1);
  }
  const Document reply =
      client.run("admin", Document{{"proposeMapping", flags.table},
                                   {"schema", flags.schema.empty() ? Value() : flags.schema},
                                   {"key", document::to_array(flags.key)},
                                   {"writable", flags.is_writable ? Value(true) : Value()}});
  const Document create{{"create", flags.table}, {"mapping", reply["mapping"]}};
  fmt::print("{}\n", transfer::json::print(create.as_value(), {.pretty = true}));
  if (flags.is_writable) report_ownership(reply["mapping"].as_document());
}

void apply_mappings(transfer::Client& client, const MapFlags& flags) {
  const std::vector<Document> commands = transfer::json::read_file(flags.file);
  if (commands.empty()) fail(code::bad_value, "{} holds no mapping", flags.file);
  for (const Document& command : commands) {
    if (!command.contains("mapping") || command.front().key != "create" ||
        !command.front().value.is_string()) {
      fail(code::bad_value, "{}: expected {{create: NAME, mapping: {{...}}}}", flags.file);
    }
  }
  const std::string database = flags.database_of(client);
  for (const Document& command : commands) {
    client.write(database, command);
    transfer::report(fmt::format("{}.{}: mapped", database, command.front().value.as_string()));
  }
}

}  // namespace

void add_map_command(CLI::App& app) {
  const auto flags = std::make_shared<MapFlags>();
  CLI::App& command =
      *app.add_subcommand("map", "Propose or apply a mapping of SQL tables to a collection");
  CLI::Option* table =
      command.add_option("table", flags->table, "The table or view to propose a mapping of")
          ->type_name("[SCHEMA.]TABLE");
  command.add_option("--schema", flags->schema, "Its schema, if a name has a dot [public]")
      ->type_name("NAME")
      ->needs(table);
  add_repeatable(command, "--key", "COLUMN", flags->key,
                 "The columns that tell its rows apart [the primary key]")
      ->needs(table);
  command
      .add_flag("--writable", flags->is_writable,
                "Allow writes to it and to the tables that it owns")
      ->needs(table);
  command.add_option("--apply", flags->file, "Create the collections of the mappings in this file")
      ->type_name("FILE")
      ->excludes(table);
  flags->add_to(command);
  command.callback([flags] {
    if (flags->table.empty() && flags->file.empty()) {
      fail(code::bad_value, "give a table, or --apply FILE");
    }
    transfer::Client client(flags->uri);
    flags->file.empty() ? propose_mapping(client, *flags) : apply_mappings(client, *flags);
  });
}

}  // namespace shale::cli

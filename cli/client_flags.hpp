#pragma once

// The flags of every subcommand that is a client of a running server.

#include <CLI/CLI.hpp>
#include <string>

#include "transfer/client.hpp"

namespace shale::cli {

struct ClientFlags {
  std::string uri = "mongodb://127.0.0.1:27017";
  std::string database;

  // This object must outlive the parsing of the command line.
  void add_to(CLI::App& command) {
    add_uri_to(command);
    command.add_option("--db,-d", database, "The database [the URI's, or test]")->type_name("NAME");
  }

  void add_uri_to(CLI::App& command) {
    command.add_option("--uri", uri, "The server, with any login and TLS options [" + uri + "]")
        ->type_name("URI")
        ->envname("SHALE_URI");
  }

  std::string database_of(const transfer::Client& client) const {
    return database.empty() ? client.default_database() : database;
  }
};

}  // namespace shale::cli

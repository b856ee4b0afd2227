#pragma once

// What the subcommands of `shale xml` share. Each is a struct with declare(), which adds its flags,
// and run().

#include <CLI/CLI.hpp>
#include <memory>

#include "cli/client_flags.hpp"
#include "cli/repeatable_flag.hpp"
#include "transfer/io/stop.hpp"
#include "transfer/xml/parse/reader.hpp"
#include "transfer/xml/store/library.hpp"

namespace shale::cli {

namespace xml = transfer::xml;

inline void add_reading_flags(CLI::App& command, xml::ReadOptions& options) {
  command.add_option("--encoding", options.encoding, "The file's encoding [what it declares]")
      ->type_name("NAME");
  add_repeatable(command, "--allow", "DIR", options.allowed,
                 "A further folder from which DTDs, schemas and stylesheets may be read")
      ->check(CLI::ExistingDirectory.description(""));
}

inline void add_output_flag(CLI::App& command, std::string& path) {
  command.add_option("--out,-o", path, "The file to write [standard output]")->type_name("FILE");
}

// A command whose run() takes a library is a client of a server.
template <typename Command>
void add_xml_command(CLI::App& parent, const std::string& name, const std::string& help) {
  CLI::App& app = *parent.add_subcommand(name, help);
  const auto command = std::make_shared<Command>();
  command->declare(app);
  if constexpr (requires { command->run(); }) {
    app.callback([command] {
      transfer::catch_stop_signals();
      command->run();
    });
  } else {
    const auto flags = std::make_shared<ClientFlags>();
    flags->add_to(app);
    app.callback([command, flags] {
      transfer::catch_stop_signals();
      transfer::Client client(flags->uri);
      xml::Library library(client, flags->database_of(client));
      command->run(library);
    });
  }
}

}  // namespace shale::cli

#include <CLI/CLI.hpp>

#include "cli/subcommands.hpp"

namespace shale::cli {

void add_xml_commands(CLI::App& app) {
  app.add_subcommand("xml", "Keep, search and transform whole XML documents")
      ->require_subcommand(1);
}

}  // namespace shale::cli

#include <fmt/chrono.h>

#include <CLI/CLI.hpp>
#include <filesystem>

#include "cli/client_flags.hpp"
#include "cli/subcommands.hpp"
#include "transfer/progress.hpp"
#include "transfer/stop.hpp"
#include "transfer/xml/pieces/split.hpp"
#include "transfer/xml/pieces/transform.hpp"
#include "transfer/xml/store/get.hpp"
#include "transfer/xml/store/nodes.hpp"
#include "transfer/xml/store/path_index.hpp"
#include "transfer/xml/store/put.hpp"

namespace shale::cli {
namespace {

namespace xml = transfer::xml;
using transfer::printable;

// Each use of the flag gives one value, so that files may follow it.
CLI::Option* add_repeatable(CLI::App& command, const std::string& flag, const std::string& type,
                            std::vector<std::string>& values, const std::string& help) {
  return command.add_option(flag, values, help)->type_name(type)->allow_extra_args(false);
}

void add_reading_flags(CLI::App& command, xml::ReadOptions& options) {
  command.add_option("--encoding", options.encoding, "The file's encoding [what it declares]")
      ->type_name("NAME");
  add_repeatable(command, "--allow", "DIR", options.allowed,
                 "A further folder from which DTDs, schemas and stylesheets may be read")
      ->check(CLI::ExistingDirectory.description(""));
}

void add_output_flag(CLI::App& command, std::string& path) {
  command.add_option("--out,-o", path, "The file to write [standard output]")->type_name("FILE");
}

void add_prefix_flag(CLI::App& command, std::vector<std::string>& bindings) {
  add_repeatable(command, "--ns", "PREFIX=URI", bindings,
                 "A namespace for paths; =URI is for elements without a prefix");
}

void add_cut_flags(CLI::App& command, std::vector<std::string>& records, uint64_t& every,
                   const std::string& fallback) {
  add_repeatable(command, "--record", "NAME", records,
                 "The elements between which to cut [the root's children]");
  command.add_option("--every,-n", every, "How many records a piece has [" + fallback + "]")
      ->type_name("N")
      ->check(CLI::Range(int64_t{1}, INT64_MAX).description(""));
}

// Goes on after a failure, which the exit status then tells.
template <typename Action>
void for_each_reporting(const std::vector<std::string>& items, Action action) {
  bool failed = false;
  for (const std::string& item : items) {
    try {
      action(item);
    } catch (const transfer::ConnectionError&) {
      throw;
    } catch (const Error& error) {
      if (transfer::is_asked_to_stop()) throw;
      transfer::report(fmt::format("shale: {}", error.what()));
      failed = true;
    }
  }
  if (failed) throw CLI::RuntimeError(EXIT_FAILURE);
}

struct XmlPut {
  std::vector<std::string> files;
  xml::PutOptions options;
  bool no_validate = false;

  void declare(CLI::App& command) {
    command.add_option("FILE", files, "XML or a DTD; - is standard input")->required();
    command.add_option("--name", options.name, "The document's name [the file's]")
        ->type_name("NAME");
    command.add_flag("--replace", options.replace, "Replace a document of that name");
    CLI::Option* schema =
        command.add_option("--schema", options.schema, "Validate by this XML Schema")
            ->type_name("FILE");
    command.add_flag("--no-validate", no_validate, "Only check that it is well formed")
        ->excludes(schema);
    add_reading_flags(command, options.reading);
  }

  void run(xml::Library& library) {
    if (files.size() > 1 && !options.name.empty()) fail(code::bad_value, "--name is for one file");
    options.reading.validate = !no_validate;
    for_each_reporting(files, [&](const std::string& file) {
      const auto [document, caveats] = xml::put(library, file, options);
      for (const std::string& caveat : caveats) {
        transfer::report(fmt::format("shale: warning: {}: {}", file, caveat));
      }
      fmt::print("{}: {}, validated: {}\n", printable(document.name),
                 transfer::counted(document.nodes, "node"),
                 xml::text_field(document.record, "validated"));
    });
  }
};

struct XmlList {
  void declare(CLI::App&) {}

  void run(xml::Library& library) {
    for (const xml::StoredDocument& document : library.documents()) {
      const ValueView date = document.record["loadedAt"];
      const std::time_t seconds = date.is(Type::date) ? date.as_date() / 1000 : 0;
      fmt::print("{}\t{:%Y-%m-%dT%H:%M:%SZ}\t{}\t{}\n", printable(document.name),
                 fmt::gmtime(seconds), printable(xml::text_field(document.record, "loadedBy")),
                 transfer::counted(document.nodes, "node"));
    }
  }
};

struct XmlGet {
  std::string name;
  std::optional<int64_t> node;
  std::optional<std::string> path;
  std::vector<std::string> bindings;
  std::string out = "-";

  void declare(CLI::App& command) {
    command.add_option("NAME", name, "The document")->required();
    CLI::Option* by_number =
        command.add_option("--node", node, "Only the element with this left number")
            ->type_name("N");
    command.add_option("--path", path, "Only the element at this path")
        ->type_name("PATH")
        ->excludes(by_number);
    add_prefix_flag(command, bindings);
    add_output_flag(command, out);
  }

  void run(xml::Library& library) {
    const xml::StoredDocument document = library.get(name);
    if (path)
      node = xml::locate(library, document, xml::Path::parse(*path, xml::parse_prefixes(bindings)));
    transfer::Output output(out);
    if (node) {
      xml::write_subtree(library, document, *node, output);
    } else {
      xml::write_document(library, document, output);
    }
    output.commit();
  }
};

struct XmlRemove {
  std::vector<std::string> names;

  void declare(CLI::App& command) {
    command.add_option("NAME", names, "The documents")->required();
  }

  void run(xml::Library& library) {
    for_each_reporting(names, [&](const std::string& name) {
      if (!library.remove(name)) fail(code::no_such_key, "there is no document {}", name);
    });
  }
};

struct XmlIndex {
  std::vector<std::string> paths;
  std::vector<std::string> bindings;
  bool remove = false;

  void declare(CLI::App& command) {
    CLI::Option* given = command.add_option("PATH", paths, "Such as /book//title or //@id");
    command.add_flag("--remove", remove, "Remove these paths and their entries")->needs(given);
    add_prefix_flag(command, bindings);
  }

  void run(xml::Library& library) {
    xml::PathIndex index(library);
    const xml::Prefixes prefixes = xml::parse_prefixes(bindings);
    if (remove) {
      for_each_reporting(paths, [&](const std::string& path) { index.remove(path, prefixes); });
    } else if (!paths.empty()) {
      index.add(paths, prefixes);
    } else {
      for (const xml::RegisteredPath& path : index.paths()) {
        fmt::print("{}{}\n", printable(path.canonical), path.complete ? "" : "\t(incomplete)");
      }
    }
  }
};

struct XmlSearch {
  xml::Search search;
  std::vector<std::string> bindings;
  bool only_names = false;

  void declare(CLI::App& command) {
    command.add_option("PATH", search.path, "A registered path")->required();
    CLI::Option* content = command.add_option("CONTENT", search.content, "The text there [any]");
    command.add_flag("--contains", search.contains, "CONTENT may be a part of the text")
        ->needs(content);
    command.add_flag("--names,-l", only_names, "Print only the documents' names, once each");
    add_prefix_flag(command, bindings);
  }

  void run(xml::Library& library) {
    search.prefixes = xml::parse_prefixes(bindings);
    std::string last;
    xml::PathIndex(library).search(search, [&](const xml::Hit& hit) {
      if (!only_names) {
        fmt::print("{}\t{}\t{}\n", printable(hit.document), hit.element, printable(hit.content));
      } else if (std::exchange(last, hit.document) != hit.document) {
        fmt::print("{}\n", printable(hit.document));
      }
    });
  }
};

struct XmlSplit {
  std::string file;
  xml::SplitOptions options;

  void declare(CLI::App& command) {
    command.add_option("FILE", file, "- is standard input")->required();
    add_cut_flags(command, options.records, options.every, std::to_string(options.every));
    command.add_option("--out,-o", options.folder, "The folder for the pieces [.]")
        ->type_name("DIR");
    add_reading_flags(command, options.reading);
  }

  void run() const {
    transfer::Input input(file);
    for (const std::string& piece : xml::split(input, options))
      fmt::print("{}\n", printable(piece));
  }
};

struct XmlJoin {
  std::vector<std::string> pieces;
  std::string out = "-";

  void declare(CLI::App& command) {
    command.add_option("PIECE", pieces, "All of them in order, or their folder")->required();
    add_output_flag(command, out);
  }

  void run() {
    if (pieces.size() == 1 && std::filesystem::is_directory(pieces[0]))
      pieces = xml::pieces_in(pieces[0]);
    transfer::Output output(out);
    xml::join(pieces, output);
    output.commit();
  }
};

struct XmlTransform {
  std::string stylesheet_path;
  std::string file;
  std::vector<std::string> parameters;
  xml::TransformOptions options;
  std::string out = "-";

  void declare(CLI::App& command) {
    command.add_option("STYLESHEET", stylesheet_path, "XSLT 1.0")->required();
    command.add_option("FILE", file, "- is standard input")->required();
    add_cut_flags(command, options.records, options.every, "a megabyte of them");
    command.add_flag("--whole", options.whole,
                     "Do not cut: for any stylesheet, if the file fits in memory");
    add_repeatable(command, "--param", "NAME=TEXT", parameters, "A parameter of the stylesheet");
    add_output_flag(command, out);
    add_reading_flags(command, options.reading);
  }

  void run() const {
    xml::Stylesheet stylesheet(stylesheet_path, parameters, options.reading.allowed);
    transfer::Input input(file);
    transfer::Output output(out);
    xml::transform(input, stylesheet, output, options);
    output.commit();
  }
};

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

}  // namespace

void add_xml_commands(CLI::App& app) {
  CLI::App& all = *app.add_subcommand("xml", "Keep, search and transform whole XML documents");
  all.require_subcommand(1);
  add_xml_command<XmlPut>(all, "put", "Validate documents and store them as nodes");
  add_xml_command<XmlList>(all, "list", "List the documents, with when and by whom they were put");
  add_xml_command<XmlGet>(all, "get", "Write a document, or one of its elements");
  add_xml_command<XmlRemove>(all, "rm", "Remove documents");
  add_xml_command<XmlIndex>(all, "index", "Register paths for search, or list them");
  add_xml_command<XmlSearch>(all, "search", "Find documents by a path and its content");
  add_xml_command<XmlSplit>(all, "split", "Cut a file into numbered, well-formed pieces");
  add_xml_command<XmlJoin>(all, "join", "Make the file of its pieces again");
  add_xml_command<XmlTransform>(all, "transform",
                                "Run a record-wise stylesheet on a file of any size");
}

}  // namespace shale::cli

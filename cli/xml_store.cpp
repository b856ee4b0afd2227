// The subcommands of `shale xml` that keep documents in a server.

#include <fmt/chrono.h>

#include "cli/subcommands.hpp"
#include "cli/xml_command.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/xml/store/get.hpp"
#include "transfer/xml/store/nodes.hpp"
#include "transfer/xml/store/path_index.hpp"
#include "transfer/xml/store/put.hpp"

namespace shale::cli {
namespace {

using transfer::printable;

void add_prefix_flag(CLI::App& command, std::vector<std::string>& bindings) {
  add_repeatable(command, "--ns", "PREFIX=URI", bindings,
                 "A namespace for paths; =URI is for elements without a prefix");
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

}  // namespace

void add_xml_store_commands(CLI::App& all) {
  add_xml_command<XmlPut>(all, "put", "Validate documents and store them as nodes");
  add_xml_command<XmlList>(all, "list", "List the documents, with when and by whom they were put");
  add_xml_command<XmlGet>(all, "get", "Write a document, or one of its elements");
  add_xml_command<XmlRemove>(all, "rm", "Remove documents");
  add_xml_command<XmlIndex>(all, "index", "Register paths for search, or list them");
  add_xml_command<XmlSearch>(all, "search", "Find documents by a path and its content");
}

}  // namespace shale::cli

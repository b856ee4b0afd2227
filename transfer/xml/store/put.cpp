#include "transfer/xml/store/put.hpp"

#include <pwd.h>
#include <unistd.h>

#include <filesystem>

#include "document/validate.hpp"
#include "transfer/inserter.hpp"
#include "transfer/io/progress.hpp"
#include "transfer/io/stop.hpp"
#include "transfer/xml/schema/checked_reader.hpp"
#include "transfer/xml/schema/from_dtd.hpp"
#include "transfer/xml/spool.hpp"
#include "transfer/xml/store/nodes.hpp"
#include "transfer/xml/store/path_index.hpp"

namespace shale::transfer::xml {
namespace {

std::string name_for(const std::string& path, const PutOptions& options) {
  if (options.name.empty() && path == "-") fail(code::bad_value, "standard input needs a --name");
  std::filesystem::path file = std::filesystem::path(path).filename();
  if (file.extension() == ".gz") file = file.stem();
  std::string name = options.name.empty() ? file.string() : options.name;
  if (!document::is_utf8(name)) fail(code::bad_value, "{} is not UTF-8; give a --name", name);
  return name;
}

// The login if there is one, and else the account that runs this program.
std::string who_loads(Client& client) {
  const Document status = client.run("admin", Document{{"connectionStatus", 1}});
  const ValueView info = status["authInfo"];
  const ValueView users = info.is_object() ? info.as_document()["authenticatedUsers"] : ValueView();
  if (const ValueView user = users.is_array() ? users.as_document().at(0) : users;
      user.is_object()) {
    return fmt::format("{}@{}", text_field(user.as_document(), "user"),
                       text_field(user.as_document(), "db"));
  }
  const passwd* account = getpwuid(geteuid());
  return account ? account->pw_name : std::to_string(geteuid());
}

class Load {
 public:
  Load(Library& library, std::string name)
      : library_(library), index_(library), paths_(index_.paths()), document_{std::move(name)} {}

  void read(CheckedReader& reader) {
    NodeWriter nodes([&](DocView node) { nodes_.write(node.bytes()); });
    Matcher matcher =
        PathIndex::matcher(paths_, [&](DocView entry) { entries_.write(entry.bytes()); });
    while (const Event* event = reader.next()) matcher.take(*event, nodes.take(*event));
    document_.nodes = nodes.count();
    if (2 * document_.nodes >= ids_per_document) {
      fail(code::bad_value, "{} has too many nodes; split it", document_.name);
    }
    validated_ = reader.validated();
  }

  StoredDocument store(bool replace) {
    const Document details = {{"nodes", document_.nodes},
                              {"validated", validated_},
                              {"loadedBy", who_loads(library_.client())}};
    document_.number = library_.begin_load(document_.name, replace);
    try {
      insert_nodes();
      index_.store(document_, entries_);
      library_.commit_load(document_.name, document_.number, details);
    } catch (const ConnectionError&) {
      throw;
    } catch (const std::exception&) {
      library_.abandon_load(document_.name, document_.number);
      throw;
    }
    index_.catch_up(document_, paths_);
    document_.record = details;
    return document_;
  }

 private:
  void insert_nodes() {
    Progress progress(document_.name, Progress::Unit::documents, document_.nodes);
    Inserter inserter(library_.client(), library_.collection(collections::nodes));
    nodes_.for_each_document([&](DocView node) {
      DocBuilder fields;
      fields.add("_id", document_.id_of(number_field(node, "left"))).add("doc", document_.number);
      inserter.add(fields.add_all(node).finish());
      progress.advance(1);
      check_for_stop();
    });
    inserter.flush();
  }

  Library& library_;
  PathIndex index_;
  std::vector<RegisteredPath> paths_;
  StoredDocument document_;
  std::string validated_;
  Spool nodes_;
  Spool entries_;
};

}  // namespace

PutResult put(Library& library, const std::string& path, const PutOptions& options) {
  Load load(library, name_for(path, options));
  Input input(path);
  const Origin origin = Origin::of(input);
  const bool is_dtd = strcasecmp(std::filesystem::path(path).extension().c_str(), ".dtd") == 0;

  std::vector<std::string> caveats;
  if (is_dtd) {
    const SchemaOfDtd schema = schema_of_dtd(path, options.reading.allowed);
    CheckedReader reader(bytes_of(schema.text), origin, {});
    load.read(reader);
    caveats = schema.caveats;
  } else {
    CheckedReader reader(bytes_of(input), origin, options.reading, options.schema);
    load.read(reader);
    if (!reader.caveat().empty()) caveats = {reader.caveat()};
  }
  return {load.store(options.replace), caveats};
}

}  // namespace shale::transfer::xml

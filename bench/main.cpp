// Compares servers that speak MongoDB's protocol. docs/performance.md tells how to run it.

#include <CLI/CLI.hpp>
#include <cstdio>
#include <fstream>

#include <optional>
#include "bench/report.hpp"
#include "document/number.hpp"

namespace shale::bench {
namespace {

constexpr int most_clients = 16;

struct Arguments {
  std::vector<std::string> servers;
  Sizes sizes{.documents = 20'000, .analytics = 1'000'000, .operations = 2000};
  int rounds = 5;
  bool journalled = false;
  std::vector<std::string> groups;
  std::string only;
  std::string chart;
  std::string file;
};

void say(const std::string& line) {
  std::puts(line.c_str());
  std::fflush(stdout);
}

Server connect(const std::string& argument, bool journalled) {
  const size_t equals = argument.find('=');
  Server server{argument.substr(0, equals)};
  if (equals == std::string::npos || server.name.find_first_of("<>&|:") != std::string::npos) {
    fail(code::bad_value, "expected NAME=URI, not {}", argument);
  }
  while (server.clients.size() < most_clients) {
    server.clients.push_back(std::make_unique<Client>(argument.substr(equals + 1), journalled));
  }
  return server;
}

// conda-forge's mongod 8 is such a build.
void say_if_debug_build(const Server& server) {
  if (document::is_truthy(server.clients[0]->run(Document{{"buildInfo", 1}})["debug"]))
    say(server.name + " is a debug build, which is slower than the one that users run\n");
}

void say_memory(const Server& server) {
  const Document status = server.clients[0]->run(Document{{"serverStatus", 1}});
  const ValueView resident =
      status["mem"].is_object() ? status["mem"].as_document()["resident"] : ValueView();
  if (resident.is_number())
    say(fmt::format("{} reports {} MB resident", server.name,
                    document::to_int64_saturated(resident)));
}

std::string disk_use(const Server& server, const Group& group) {
  Client& client = *server.clients[0];
  try {
    client.run(Document{{"fsync", 1}}, "admin");  // mongod counts only what it has written out
  } catch (const Error&) {
    // Other servers need none.
  }
  const Document stats = client.run(Document{{"collStats", group.collection}});
  const double bytes = document::to_double(stats["storageSize"]) +
                       document::to_double(stats["indexSizes"].as_document()["_id_"]);
  return fmt::format("{} stores {} with its _id index in {:.2f} times the BSON bytes", server.name,
                     group.name, bytes / static_cast<double>(group.bson_bytes()));
}

// Returns whether the first server ran everything, and all gave the same answers.
bool say_remarks(const std::vector<Server>& servers, const std::vector<Row>& rows) {
  bool sound = true;
  for (const Row& row : rows) {
    const std::string work = row.workload->group + ": " + row.workload->name;
    if (!row.answers_agree()) say("the answers differ in " + work);
    sound = sound && row.answers_agree() && row.by_server[0].failure.empty();
    for (size_t i = 0; i < servers.size(); ++i) {
      const std::string& failure = row.by_server[i].failure;
      if (!failure.empty())
        say(fmt::format("{} could not run {}: {}", servers[i].name, work, failure));
    }
  }
  return sound;
}

bool compare(const Arguments& arguments) {
  std::vector<Server> servers;
  for (const std::string& server : arguments.servers)
    servers.push_back(connect(server, arguments.journalled));
  std::optional<Shape> own;
  if (!arguments.file.empty()) own = file_shape(arguments.file);
  const std::vector<Group> groups = make_groups(arguments.sizes, own ? &*own : nullptr);
  const std::vector<std::string>& chosen = arguments.groups;
  std::vector<Row> rows;
  std::vector<std::string> sizes;
  for (const Server& server : servers) say_if_debug_build(server);
  say(table_head(servers));
  for (const Group& group : groups) {
    if (!chosen.empty() && std::find(chosen.begin(), chosen.end(), group.name) == chosen.end())
      continue;
    for (Server& server : servers) {
      server.clients[0]->run(Document{{"dropDatabase", 1}});
      group.load(*server.clients[0]);
      if (group.bson_bytes) sizes.push_back(disk_use(server, group));
    }
    for (const Workload& workload : group.workloads) {
      if (workload.name.find(arguments.only) == std::string::npos) continue;
      say(table_line(rows.emplace_back(measure(workload, servers, arguments.rounds))));
    }
  }
  if (servers.size() > 1) say('\n' + summary(servers, rows));
  if (const std::string floors = floor_table(rows); !floors.empty()) say('\n' + floors);
  say("");
  for (const std::string& size : sizes) say(size);
  for (const Server& server : servers) say_memory(server);
  if (!arguments.chart.empty() && servers.size() > 1)
    std::ofstream(arguments.chart) << chart(servers, rows);
  return say_remarks(servers, rows);
}

}  // namespace
}  // namespace shale::bench

int main(int count, char** words) {
  shale::bench::Arguments arguments;
  CLI::App app("Compares servers side by side. It drops and refills their database `bench`.");
  const auto add_size = [&](const char* name, auto& value, const char* help) {
    app.add_option(name, value, help)->capture_default_str()->check(CLI::PositiveNumber);
  };
  app.add_option("servers", arguments.servers, "NAME=URI; the first is compared with the others")
      ->required();
  add_size("--documents", arguments.sizes.documents, "Documents of each shape");
  add_size("--analytics", arguments.sizes.analytics, "Documents that analytics read");
  add_size("--operations", arguments.sizes.operations, "Operations in a round");
  add_size("--rounds", arguments.rounds, "Rounds of each workload");
  app.add_flag("--journalled", arguments.journalled, "Write with j: true, not j: false");
  app.add_option("--groups", arguments.groups,
                 "Of protocol, flat, nested, order, ragged, wide, embedding, analytics")
      ->delimiter(',')
      ->allow_extra_args(false);
  app.add_option(
         "--file", arguments.file,
         "Run the everyday work on these documents instead: BSON, or Extended JSON by lines")
      ->excludes("--groups");
  app.add_option("--only", arguments.only, "Run the workloads whose name has this in it");
  app.add_option("--chart", arguments.chart, "Write an SVG chart to this file");
  CLI11_PARSE(app, count, words);
  try {
    return shale::bench::compare(arguments) ? 0 : 1;
  } catch (const std::exception& error) {
    std::fprintf(stderr, "shale-bench: %s\n", error.what());
    return 1;
  }
}

#include "bench/report.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>

namespace shale::bench {
namespace {

std::optional<double> ratio(const Row& row, size_t other) {
  if (!row.by_server[0].failure.empty() || !row.by_server[other].failure.empty())
    return std::nullopt;
  return row.by_server[0].median_rate() / row.by_server[other].median_rate();
}

std::string title(const Workload& workload) {
  const std::string name = workload.group + ": " + workload.name;
  return workload.clients == 1 ? name : fmt::format("{}, {} clients", name, workload.clients);
}

std::string cell(const Measurement& measurement) {
  if (!measurement.failure.empty()) return "not run | ";
  const double rate = measurement.median_rate();
  return fmt::format("{:.{}f} ±{:.0f}% | {:.2f}", rate, rate < 100 ? 2 : 0,
                     measurement.spread() * 100, measurement.p99_latency() * 1000);
}

std::string mean_and_range(std::span<const Row* const> rows, size_t other) {
  std::vector<double> ratios;
  double logs = 0;
  for (const Row* row : rows) {
    if (const auto times = ratio(*row, other)) logs += std::log(ratios.emplace_back(*times));
  }
  if (ratios.empty()) return "not run";
  const auto [least, most] = std::minmax_element(ratios.begin(), ratios.end());
  return fmt::format("{:.2f} ({:.2f} to {:.2f})",
                     std::exp(logs / static_cast<double>(ratios.size())), *least, *most);
}

}  // namespace

std::string summary(std::span<const Server> servers, std::span<const Row> rows) {
  std::map<std::string, std::vector<const Row*>> categories;
  for (const Row& row : rows) {
    if (row.workload->category.empty()) continue;
    categories[row.workload->category].push_back(&row);
    categories["everything"].push_back(&row);
  }
  std::string table = "| Work |";
  for (const Server& server : servers.subspan(1)) table += fmt::format(" × {} |", server.name);
  table += "\n| --- |";
  for (size_t other = 1; other < servers.size(); ++other) table += " ---: |";
  for (const auto& [category, members] : categories) {
    table += fmt::format("\n| {} |", category);
    for (size_t other = 1; other < servers.size(); ++other)
      table += fmt::format(" {} |", mean_and_range(members, other));
  }
  return table;
}

std::string floor_table(std::span<const Row> rows) {
  if (rows.empty() || rows[0].workload->name != "ping") return "";
  const double ping = rows[0].by_server[0].mean_latency();
  std::string lines;
  for (const Row& row : rows) {
    const Measurement& own = row.by_server[0];
    if (row.workload->clients > 1 || own.round_trips == 0 || !own.failure.empty()) continue;
    const auto steps = static_cast<double>(own.latencies.size());
    const double floor = own.floor / steps;
    lines += fmt::format("\n| {} | {:.1f} | {:.0f} | {:.0f} | {:.2f} |", title(*row.workload),
                         own.round_trips / steps, own.mean_latency() * 1e6, floor * 1e6,
                         (own.mean_latency() - ping) / floor);
  }
  if (lines.empty()) return "";
  return "| Work | round trips | µs | floor, µs | × floor |\n| --- | ---: | ---: | ---: | ---: |" +
         lines;
}

std::string table_head(std::span<const Server> servers) {
  std::string names = "| Work |";
  std::string rule = "| --- |";
  for (const Server& server : servers) {
    const bool is_first = &server == servers.data();
    names += fmt::format(" {}, a second | p99 ms |{}", server.name, is_first ? "" : " ratio |");
    rule += is_first ? " ---: | ---: |" : " ---: | ---: | ---: |";
  }
  return names + '\n' + rule;
}

std::string table_line(const Row& row) {
  std::string line = fmt::format("| {} |", title(*row.workload));
  for (size_t i = 0; i < row.by_server.size(); ++i) {
    line += fmt::format(" {} |", cell(row.by_server[i]));
    if (i > 0) line += ratio(row, i) ? fmt::format(" {:.2f} |", *ratio(row, i)) : " |";
  }
  return line;
}

std::string chart(std::span<const Server> servers, std::span<const Row> rows) {
  constexpr int line_height = 18;
  constexpr double level = 480;  // where a ratio of 1 is
  constexpr double doubling = 50;
  std::string bars;
  int y = 2 * line_height;
  for (const Row& row : rows) {
    const std::optional<double> times = ratio(row, 1);
    if (!times) continue;
    const double end = level + doubling * std::clamp(std::log2(*times), -4.0, 6.0);
    bars += fmt::format(
        R"(<text x="8" y="{}">{}</text><rect x="{:.0f}" y="{}" width="{:.0f}" height="12" fill="{}"/>)"
        R"(<text x="{:.0f}" y="{}">{:.2f}×</text>)"
        "\n",
        y, title(*row.workload), std::min(level, end), y - 11, std::abs(end - level),
        *times < 1 ? "#c0504d" : "#4f81bd", std::max(level, end) + 6, y, *times);
    y += line_height;
  }
  return fmt::format(
      R"(<svg xmlns="http://www.w3.org/2000/svg" width="860" height="{}" font-family="sans-serif" font-size="12">)"
      R"(<rect width="100%" height="100%" fill="white"/>)"
      R"(<text x="8" y="16" font-weight="bold">Speed of {}, as a multiple of {}'s</text>)"
      "\n{}</svg>\n",
      y, servers[0].name, servers[1].name, bars);
}

}  // namespace shale::bench

#pragma once

// Rates are steps a second. A ratio is the first server's rate over another's: above 1, the first
// is the faster.

#include <span>
#include <string>

#include "bench/measure.hpp"

namespace shale::bench {

// A Markdown table, a line at a time.
std::string table_head(std::span<const Server> servers);
std::string table_line(const Row& row);

// For each category of work, the geometric mean and the range of the ratios to each other server.
std::string summary(std::span<const Server> servers, std::span<const Row> rows);

// The first server's steps with one client, against the time that their SQL took in PostgreSQL. The
// last column leaves out one ping, which is the first row. Empty if the server does not tell.
std::string floor_table(std::span<const Row> rows);

// An SVG bar chart of the ratios to the second server, on a logarithmic scale.
std::string chart(std::span<const Server> servers, std::span<const Row> rows);

}  // namespace shale::bench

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

// An SVG bar chart of the ratios to the second server, on a logarithmic scale.
std::string chart(std::span<const Server> servers, std::span<const Row> rows);

}  // namespace shale::bench

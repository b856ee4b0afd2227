#pragma once

#include <string_view>

#include "mapper/layout.hpp"

namespace shale::mapper {

// The value of a mapped column that holds an array or JSON, from PostgreSQL's binary format. JSON
// stays what it is: a key such as $date has no meaning. Throws if BSON cannot hold the value.
Value decode_whole(const Column& column, std::string_view encoded);

}  // namespace shale::mapper

#pragma once

// SQL names for users' names. They are lower snake case, so SQL users need not quote them.

#include <functional>
#include <string>
#include <string_view>

namespace shale::mapper {

// "createdAt" gives "created_at". Letters beyond ASCII stay; `name` must be UTF-8.
std::string snake_case(std::string_view name);

// stem + ending, or stem + "_2" + ending and so on: the first that is not taken. The stem is cut to
// keep the name within PostgreSQL's 63 bytes, and gets a leading "_" if it starts with a digit.
std::string unique_name(std::string_view stem, std::string_view ending,
                        const std::function<bool(const std::string&)>& is_taken);

// Whether the catalog can hold the key: it is UTF-8, and not very long.
bool is_nameable(std::string_view key);

// Whether a key looks like a value rather than a name: a number, long hex, a UUID, a date or an
// address. Maps with such keys would grow a schema without end. Also true of keys that are not
// nameable. Stored marks rely on this answer, so it is part of the format.
bool looks_like_data(std::string_view key);

}  // namespace shale::mapper

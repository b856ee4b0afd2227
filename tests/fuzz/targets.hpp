#pragma once

// A target takes any bytes. It may refuse them as its parser's contract says; any other exception
// and any broken promise ends the process.

#include <string_view>

#include "document/vocabulary.hpp"

namespace shale::fuzz {

// The bytes of a connection.
void wire(std::string_view input);

// BSON: {documents: [...], collation, let}, and the fields of a find, of an update statement or of
// an aggregate.
void filter(std::string_view input);
void update(std::string_view input);
void pipeline(std::string_view input);

// A file. Of a table, the first byte stands for the options.
void csv(std::string_view input);
void json(std::string_view input);

// Ends the process unless the promise holds.
void require(bool holds, std::string_view promise);
// For what Shale has built itself, which nothing validates again.
void require_valid(DocView document);

}  // namespace shale::fuzz

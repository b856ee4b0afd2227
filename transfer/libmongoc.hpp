// What every user of libmongoc needs. Linking this also keeps the library quiet while it loads.
#pragma once

#include <mongoc.h>

#include "document/vocabulary.hpp"

namespace shale::transfer {

// Call before any other function of libmongoc, from any thread and any number of times.
void start_libmongoc();

// Moves the bytes out of `reply`, which is destroyed.
Document take_reply(bson_t& reply);

}  // namespace shale::transfer

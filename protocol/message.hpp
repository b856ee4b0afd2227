#pragma once

// MongoDB's wire messages, as values.

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "document/vocabulary.hpp"

namespace shale::protocol {

constexpr size_t max_message_bytes = 48'000'000;
// A command or a reply has room for a largest document and some words around it.
constexpr size_t max_command_bytes = document::max_document_bytes + size_t{16} * 1024;
constexpr size_t max_write_batch = 100'000;

// An OP_MSG section of kind 1: an array of the command, sent beside its body.
struct Sequence {
  std::string_view name;
  std::vector<DocView> documents;
};

// A command, however it was framed. All its BSON is valid, and `body` owns the sequences' bytes
// too.
struct Payload {
  std::string database;
  Document body;
  std::vector<Sequence> sequences;
};

}  // namespace shale::protocol

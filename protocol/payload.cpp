// The command inside an OP_MSG or an OP_QUERY.

#include <algorithm>

#include "document/options.hpp"
#include "document/validate.hpp"
#include "protocol/envelope.hpp"

namespace shale::protocol {
namespace {

constexpr ErrorCode several_bodies{40430};
constexpr ErrorCode repeated_sequence{40431};
constexpr ErrorCode unknown_section_kind{40432};
constexpr ErrorCode sequence_repeats_field{40433};
constexpr ErrorCode no_database{40571};
constexpr ErrorCode no_body{40587};

constexpr char body_section = 0;
constexpr char sequence_section = 1;
// bulkWrite has two, and no command more.
constexpr size_t max_sequences = 2;

std::string_view take(std::string_view& bytes, size_t count) {
  if (bytes.size() < count) fail(code::overflow, "a section runs past the end of its message");
  const std::string_view taken = bytes.substr(0, count);
  bytes.remove_prefix(count);
  return taken;
}

std::string_view take_name(std::string_view& bytes) {
  const std::string_view name = take(bytes, bytes.find('\0'));
  bytes.remove_prefix(1);
  return name;
}

DocView take_document(std::string_view& bytes) {
  const DocView document = document::validate(bytes);
  if (document.size() > max_command_bytes) {
    fail(code::bson_object_too_large, "BSONObj size: {} is invalid. Size must be between 0 and {}",
         document.size(), max_command_bytes);
  }
  bytes.remove_prefix(document.size());
  return document;
}

Sequence take_sequence(std::string_view& bytes) {
  // The length counts itself. One too short for that wraps around, and is refused as too long.
  const size_t length = document::load_little<uint32_t>(take(bytes, sizeof(uint32_t)).data());
  std::string_view section = take(bytes, length - sizeof(uint32_t));
  Sequence sequence{.name = take_name(section)};
  while (!section.empty()) sequence.documents.push_back(take_document(section));
  return sequence;
}

void add_sequence(std::vector<Sequence>& sequences, Sequence sequence) {
  if (std::any_of(sequences.begin(), sequences.end(),
                  [&](const Sequence& other) { return other.name == sequence.name; })) {
    fail(repeated_sequence, "Duplicate document sequence: {}", sequence.name);
  }
  if (sequences.size() == max_sequences) {
    fail(code::bad_value, "Too many document sequences in OP_MSG");
  }
  sequences.push_back(std::move(sequence));
}

Payload parse_sections(const SharedBytes& content) {
  Payload payload;
  std::optional<DocView> body;
  for (std::string_view rest = content.view; !rest.empty();) {
    const char kind = take(rest, 1).front();
    if (kind == sequence_section) {
      add_sequence(payload.sequences, take_sequence(rest));
    } else if (kind != body_section) {
      fail(unknown_section_kind, "Unknown section kind {}", static_cast<uint8_t>(kind));
    } else if (body) {
      fail(several_bodies, "Multiple body sections in message");
    } else {
      body = take_document(rest);
    }
  }
  if (!body) fail(no_body, "OP_MSG messages must have a body");

  for (const Sequence& sequence : payload.sequences) {
    if (body->contains(sequence.name)) {
      fail(sequence_repeats_field, "Duplicate field between body and document sequence {}",
           sequence.name);
    }
  }
  const ValueView database = (*body)["$db"];
  if (database.is_missing()) fail(no_database, "OP_MSG requests require a $db argument");
  document::require_type("OP_MSG", "$db", database, Type::string);
  payload.database = database.as_string();
  payload.body = Document::share(*body, content.owner);
  return payload;
}

Payload parse_query(const SharedBytes& content) {
  constexpr std::string_view commands = ".$cmd";
  std::string_view rest = content.view;
  const std::string_view name = take_name(rest);
  if (!name.ends_with(commands)) {
    fail(code::unsupported_op_query_command,
         "OP_QUERY is supported only for commands. The client driver may require an upgrade.");
  }
  take(rest, 2 * sizeof(int32_t));  // skip and limit
  DocView body = take_document(rest);
  // With a read preference, the command comes wrapped.
  const auto [key, value] = body.front();
  if ((key == "$query" || key == "query") && value.is_object()) body = value.as_document();
  return {.database = std::string(name.substr(0, name.size() - commands.size())),
          .body = Document::share(body, content.owner)};
}

}  // namespace

Payload parse_payload(const Incoming& incoming) {
  return incoming.envelope.opcode == Opcode::query ? parse_query(incoming.content)
                                                   : parse_sections(incoming.content);
}

}  // namespace shale::protocol

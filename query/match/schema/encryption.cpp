// The keywords of client-side field level encryption. Drivers encrypt and decrypt. The server only
// checks that a value is ciphertext, and the type that its header names.

#include "query/match/schema/encryption.hpp"

#include <algorithm>
#include <optional>

#include "document/options.hpp"
#include "query/match/conditions.hpp"
#include "query/match/schema/keywords.hpp"

namespace shale::query::match {
namespace {

constexpr ErrorCode empty_key_pointer{51064};
constexpr ErrorCode relative_key_pointer{51065};
constexpr ErrorCode key_id_not_uuid{51084};
constexpr ErrorCode key_id_of_wrong_type{51085};
constexpr ErrorCode key_id_not_binary{51088};

constexpr uint8_t ciphertext_subtype = 6;

constexpr document::Option metadata_options[] = {{"algorithm", Type::string}, {"keyId"}};
constexpr document::Option encrypt_options[] = {
    {"algorithm", Type::string}, {"keyId"}, {"bsonType", {Type::string, Type::array}}};

// A JSON pointer to the field with the key's name, or an array of UUIDs.
void check_key_id(ValueView id) {
  if (id.is_string()) {
    if (id.as_string().empty()) fail(empty_key_pointer, "keyId cannot be an empty JSON pointer");
    if (id.as_string().starts_with('/')) return;
    fail(relative_key_pointer, "a JSON pointer in keyId must start with '/'");
  }
  if (!id.is_array()) fail(key_id_of_wrong_type, "keyId must be a string or an array of UUIDs");
  for (const auto [position, key] : id.as_document()) {
    if (!key.is(Type::binary)) fail(key_id_not_binary, "each element of keyId must be a UUID");
    if (key.as_binary().subtype != document::Binary::uuid) {
      fail(key_id_not_uuid, "each element of keyId must be a UUID");
    }
  }
}

void check_cipher(const document::Options& options) {
  const std::string_view algorithm = options.string("algorithm");
  if (options.has("algorithm") && algorithm != "AEAD_AES_256_CBC_HMAC_SHA_512-Deterministic" &&
      algorithm != "AEAD_AES_256_CBC_HMAC_SHA_512-Random") {
    fail(code::bad_value, "'{}' is not an encryption algorithm", algorithm);
  }
  if (options.has("keyId")) check_key_id(options["keyId"]);
}

void refuse_beside(const KeywordUse& use, std::string_view other) {
  if (!use.schema.contains(other)) return;
  fail(code::failed_to_parse, "Cannot specify both $jsonSchema keywords '{}' and '{}'", use.name,
       other);
}

TypeSet parse_plaintext_types(const KeywordUse& use, ValueView names) {
  if (names.is_string()) return types_named(names.as_string());
  TypeSet types;
  if (names.as_document().empty()) return types;
  for (const std::string_view name : parse_names(use, names)) types = types | types_named(name);
  return types;
}

// Ciphertext starts with its algorithm (1 or 2), its key's UUID, and the type of its plaintext.
bool has_plaintext_type(std::string_view ciphertext, TypeSet types) {
  constexpr size_t type_offset = 17;
  if (ciphertext.size() <= type_offset || (ciphertext[0] != 1 && ciphertext[0] != 2)) return false;
  const auto type = static_cast<uint8_t>(ciphertext[type_offset]);
  return type >= static_cast<uint8_t>(Type::float64) &&
         type <= static_cast<uint8_t>(Type::decimal) && types.contains(static_cast<Type>(type));
}

Check encrypt(const KeywordUse& use) {
  refuse_beside(use, "type");
  refuse_beside(use, "bsonType");
  refuse_beside(use, "encryptMetadata");
  const document::Options options("encrypt", use.argument.as_document(), encrypt_options);
  check_cipher(options);
  std::optional<TypeSet> types;
  if (options.has("bsonType")) types = parse_plaintext_types(use, options["bsonType"]);
  return [types](ValueView value, DocBuilder* why) {
    const bool is_encrypted =
        value.is(Type::binary) && value.as_binary().subtype == ciphertext_subtype;
    if (is_encrypted && (!types || has_plaintext_type(value.as_binary().bytes, *types)))
      return true;
    // Unlike other keywords, it does not quote the value, which is meant to be secret.
    if (why != nullptr) {
      why->add("reason",
               is_encrypted ? "encrypted value has wrong type" : "value was not encrypted");
    }
    return false;
  };
}

// Defaults for the drivers.
Check encrypt_metadata(const KeywordUse& use) {
  if (use.argument.as_document().empty()) {
    fail(code::failed_to_parse, "$jsonSchema keyword 'encryptMetadata' cannot be an empty object");
  }
  check_cipher({"encryptMetadata", use.argument.as_document(), metadata_options});
  return {};
}

constexpr Keyword encryption_rows[] = {
    {"encrypt", Type::object, TypeSet::any(), encrypt},
    {"encryptMetadata", Type::object, TypeSet::any(), encrypt_metadata},
};

bool schema_mentions_encryption(ValueView schema);

bool any_schema_mentions_encryption(ValueView schemas) {
  const DocView all = schemas.as_document();
  return std::any_of(all.begin(), all.end(),
                     [](Element each) { return schema_mentions_encryption(each.value); });
}

// A property may itself be called "encrypt", so this follows only the keywords that hold schemas.
bool schema_mentions_encryption(ValueView schema) {
  if (!schema.is_object()) return false;
  const DocView keywords = schema.as_document();
  return std::any_of(keywords.begin(), keywords.end(), [](Element keyword) {
    const auto [name, argument] = keyword;
    if (name == "encrypt" || name == "encryptMetadata") return true;
    if (name == "enum") return false;
    const bool holds_several = argument.is_array() || name == "properties" ||
                               name == "patternProperties" || name == "dependencies";
    return holds_several ? any_schema_mentions_encryption(argument)
                         : schema_mentions_encryption(argument);
  });
}

}  // namespace

std::span<const Keyword> encryption_keywords() {
  return encryption_rows;
}

bool has_encryption_keywords(DocView filter) {
  for (const auto [name, argument] : filter) {
    if (name == "$jsonSchema" && schema_mentions_encryption(argument)) return true;
    if (name != "$and" && name != "$or" && name != "$nor") continue;
    for (const Element clause : argument.as_document()) {
      if (has_encryption_keywords(clause.value.as_document())) return true;
    }
  }
  return false;
}

}  // namespace shale::query::match

#include "tests/fuzz/mutation.hpp"

#include <functional>
#include <vector>

#include "document/validate.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::fuzz {
namespace {

using testing::RandomValues;
using Fields = std::vector<std::pair<std::string, Value>>;
// Gives what takes an element's place.
using Edit = std::function<Fields(Element)>;

// Every element at every depth. Those under "documents" are many and say little about a parser, so
// they are left out unless `with_data`.
void collect(DocView container, bool with_data, std::vector<Element>& elements) {
  for (const Element element : container) {
    if (!with_data && element.key == "documents") continue;
    elements.push_back(element);
    if (element.value.is_container()) collect(element.value.as_document(), with_data, elements);
  }
}

// A missing value if there is none.
Element pick(DocView document, RandomValues& random) {
  std::vector<Element> elements;
  collect(document, random.below(4) == 0, elements);
  return elements.empty() ? Element{} : elements[random.below(elements.size())];
}

// `target` points into `container`.
Value edited(ValueView container, Element target, const Edit& edit) {
  const char* place = target.key.data();
  const std::string_view bytes = container.bytes();
  if (place < bytes.data() || place >= bytes.data() + bytes.size()) return container;
  DocBuilder builder;
  size_t count = 0;
  const auto add = [&](std::string_view key, ValueView value) {
    builder.add(container.is_array() ? std::string_view(document::IndexKey(count++)) : key, value);
  };
  for (const Element element : container.as_document()) {
    if (element.key.data() == place) {
      for (const auto& [key, value] : edit(element)) add(key, value);
    } else {
      add(element.key, edited(element.value, target, edit));
    }
  }
  return ValueView(container.type(), builder.finish().bytes());
}

Document edit_one(DocView document, RandomValues& random, const Edit& edit) {
  const Element target = pick(document, random);
  if (target.value.is_missing()) return Document(document);
  return edited(document.as_value(), target, edit).to_document();
}

std::string mutate_bytes(std::string_view original, size_t room) {
  std::string bytes(original.empty() ? "a" : original);
  const size_t size = bytes.size();
  bytes.resize(size + room);
  bytes.resize(LLVMFuzzerMutate(reinterpret_cast<uint8_t*>(bytes.data()), size, bytes.size()));
  return bytes;
}

std::string mutate_name(std::string_view name) {
  std::string changed = mutate_bytes(name, 16);
  std::erase(changed, '\0');
  return changed;
}

// Another value of the same type, where the type has many.
Value mutate_value(ValueView value, RandomValues& random) {
  if (value.is_string()) return mutate_bytes(value.as_string(), 32);
  if (value.is(Type::regex)) {
    return document::Regex{mutate_name(value.as_regex().pattern), value.as_regex().flags};
  }
  if (value.is(Type::binary)) {
    return document::Binary{value.as_binary().subtype, mutate_bytes(value.as_binary().bytes, 8)};
  }
  if (!value.is_number() && !value.is(Type::date) && !value.is(Type::timestamp)) {
    return random.scalar();
  }
  std::string bytes = mutate_bytes(value.bytes(), 0);
  bytes.resize(value.bytes().size());
  return ValueView(value.type(), bytes);
}

Value extreme_number(RandomValues& random) {
  const int64_t power = int64_t{1} << random.below(63);
  const int64_t limits[] = {INT32_MAX,  INT32_MIN, INT64_MAX, INT64_MIN, INT64_MAX - 1,
                            -INT64_MAX, power,     -power,    power - 1};
  return limits[random.below(std::size(limits))];
}

}  // namespace

DocView as_bson(std::string_view bytes) {
  try {
    return document::validate(bytes);
  } catch (const Error&) {
    return {};
  }
}

Document mutate(DocView document, uint32_t seed) {
  RandomValues random(seed);
  return edit_one(document, random, [&](Element element) -> Fields {
    const std::string key(element.key);
    const Value value(element.value);
    switch (random.below(12)) {
      case 0: return {};
      case 1: return {{key, value}, {key, value}};
      case 2: return {{mutate_name(key), value}};
      case 3: return {{key + "." + std::string(pick(document, random).key), value}};
      case 4: return {{key, ArrayBuilder().add(value).finish()}};
      case 5: return {{key, Document{{pick(document, random).key, value}}}};
      case 6: return {{key, random.value(2)}};
      case 7: return {{key, random.scalar()}};
      case 8:
      case 9: return {{key, extreme_number(random)}};
      default: return {{key, mutate_value(value, random)}};
    }
  });
}

Document graft(DocView host, DocView donor, uint32_t seed) {
  RandomValues random(seed);
  const Element scion = pick(donor, random);
  if (scion.value.is_missing()) return Document(host);
  return edit_one(host, random, [&](Element element) -> Fields {
    const std::string key(element.key);
    const std::string new_key(scion.key);
    switch (random.below(4)) {
      case 0: return {{key, scion.value}};
      case 1: return {{new_key, element.value}};
      case 2: return {{new_key, scion.value}};
      default: return {{key, element.value}, {new_key, scion.value}};
    }
  });
}

std::string splice(std::string_view host, std::string_view donor, uint32_t seed) {
  RandomValues random(seed);
  donor.remove_prefix(random.below(donor.size() + 1));
  const std::string_view stretch = donor.substr(0, random.below(donor.size() + 1));
  return std::string(host).insert(random.below(host.size() + 1), stretch);
}

}  // namespace shale::fuzz

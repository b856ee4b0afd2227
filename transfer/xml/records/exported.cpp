#include "transfer/xml/records/exported.hpp"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>

#include "document/utf8.hpp"
#include "transfer/records.hpp"
#include "transfer/xml/parse/libxml.hpp"
#include "transfer/xml/parse/markup.hpp"
#include "transfer/xml/records/shape.hpp"
#include "transfer/xml/records/spelling.hpp"

namespace shale::transfer::xml {
namespace {

// libxml2 reads names of up to 50,000 bytes, and tags and runs of text of up to 10 MB.
constexpr size_t longest_name = 1000;
constexpr size_t longest_attribute = 10'000;
constexpr size_t most_attributes = 100;
constexpr size_t longest_run = size_t{1024} * 1024;

// Whether the container's keys can be told from its elements' names and order.
bool has_plain_keys(ValueView container) {
  std::unordered_set<std::string_view> keys;
  size_t position = 0;
  return std::ranges::all_of(container.as_document(), [&](const Element& field) {
    if (container.is_array()) return field.key == document::IndexKey(position++);
    return field.key.size() <= longest_attribute && is_xml_text(field.key) &&
           keys.insert(field.key).second;
  });
}

bool is_plain_string(ValueView value) {
  return value.is_string() && is_xml_text(value.as_string());
}

bool is_attribute(const Element& field) {
  return field.key.starts_with('@') && is_xml_name(field.key.substr(1)) && field.key != "@xmlns" &&
         is_plain_string(field.value) && field.value.bytes().size() <= longest_attribute;
}

class ElementWriter {
 public:
  explicit ElementWriter(std::string& out) : out_(out) {}

  void write(std::string_view key, ValueView value, bool only_element = false) {
    const std::string_view name = is_xml_name(key) ? key : "field";
    indent();
    out_.append("<").append(name);
    if (name != key) append_attribute(out_, "shale:key", key);
    if (only_element) append_attribute(out_, "shale:array", "true");
    if (is_plain_string(value)) {
      write_text(value.as_string());
    } else if (!value.is_container() || !has_plain_keys(value)) {
      const Spelling spelling = spell(value);
      append_attribute(out_, "shale:type", spelling.type);
      write_text(spelling.text);
    } else if (value.is_array()) {
      append_attribute(out_, "shale:type", "array");
      const DocView elements = value.as_document();
      write_children(elements.begin(), elements.end(),
                     [&](auto item) { write("item", item.value); });
    } else {
      write_object(value.as_document());
    }
    out_.append("</").append(name).append(">\n");
  }

 private:
  void write_object(DocView fields) {
    auto field = fields.begin();
    for (size_t n = 0; n < most_attributes && field != fields.end() && is_attribute(*field); ++n) {
      append_attribute(out_, field->key.substr(1), field->value.as_string());
      ++field;
    }
    const bool only_text = field != fields.end() && std::next(field) == fields.end() &&
                           field->key == text_key && is_plain_string(field->value) &&
                           !is_blank(field->value.as_string());
    if (field == fields.begin() && (only_text || fields.empty())) {
      append_attribute(out_, "shale:type", "object");
    }
    if (only_text) return write_text(field->value.as_string());
    write_children(field, fields.end(), [&](Element child) { write_field(child); });
  }

  void write_field(Element field) {
    const DocView elements = field.value.is_array() ? field.value.as_document() : DocView();
    if (elements.empty() || !has_plain_keys(field.value)) return write(field.key, field.value);
    const bool only = elements.count() == 1;
    for (const Element element : elements) write(field.key, element.value, only);
  }

  template <typename Write>
  void write_children(DocView::Iterator first, DocView::Iterator last, Write write_child) {
    out_ += '>';
    if (first == last) return;
    out_ += '\n';
    ++depth_;
    std::for_each(first, last, write_child);
    --depth_;
    indent();
  }

  void write_text(std::string_view text) {
    out_ += '>';
    while (text.size() > longest_run) {
      size_t end = longest_run;
      while (document::is_continuation(text[end])) --end;
      append_text(out_, text.substr(0, end));
      out_ += "<!---->";
      text.remove_prefix(end);
    }
    append_text(out_, text);
  }

  void indent() { out_.append(2 * depth_, ' '); }

  std::string& out_;
  size_t depth_ = 1;
};

class ElementReader {
 public:
  explicit ElementReader(const Record& record) : record_(record) {}

  Value read(const Item& element) const {
    const std::optional<std::string_view> type = mark(element, "type");
    if (type == "array") {
      const auto groups = group_children(element);
      if (groups.size() > 1) throw BadRecord("the items of an array differ in name");
      return groups.empty() ? Value::array({}) : read_array(groups.front());
    }
    if (type && type != "object") return read_spelling(*type, record_.text(element));
    bool is_object = type.has_value();
    for (const Item& item : element) is_object |= item.kind != Item::Kind::mark;
    return is_object ? Value(read_object(element)) : Value(record_.text(element));
  }

  Document read_object(const Item& element) const {
    DocBuilder out;
    std::vector<std::pair<std::string_view, std::vector<const Item*>>> fields;
    std::unordered_map<std::string_view, size_t> positions;
    for (const Item& item : element) {
      if (item.kind == Item::Kind::attribute) out.add('@' + item.name, record_.text(item));
      if (item.kind != Item::Kind::element) continue;
      const std::string_view key = mark(item, "key").value_or(item.name);
      const auto [position, is_new] = positions.try_emplace(key, fields.size());
      if (is_new) fields.push_back({key, {}});
      fields[position->second].second.push_back(&item);
    }
    for (const auto& [key, items] : fields) {
      const bool is_array = items.size() > 1 || mark(*items.front(), "array") == "true";
      out.add(key, is_array ? read_array(items) : read(*items.front()));
    }
    if (element.has_own_text) out.add(text_key, record_.text(element));
    return out.finish();
  }

  std::optional<std::string_view> mark(const Item& element, std::string_view name) const {
    for (const Item& item : element) {
      if (item.kind == Item::Kind::element) break;
      if (item.kind == Item::Kind::mark && item.name == name) return record_.text(item);
    }
    return std::nullopt;
  }

 private:
  Value read_array(const std::vector<const Item*>& items) const {
    ArrayBuilder array;
    for (const Item* item : items) array.add(read(*item));
    return array.finish();
  }

  const Record& record_;
};

}  // namespace

bool is_xml_name(std::string_view name) {
  return name.size() <= longest_name && is_xml_text(name) &&
         xmlValidateNCName(chars(std::string(name)), 0) == 0;
}

void append_exported(std::string& out, std::string_view name, DocView document) {
  ElementWriter(out).write(name, document.as_value());
}

Document read_exported(const Record& record) {
  const ElementReader reader(record);
  if (!reader.mark(record.root(), "type")) return reader.read_object(record.root());
  const Value value = reader.read(record.root());
  if (!value.is_object()) throw BadRecord("a record must be of type object");
  return value.to_document();
}

}  // namespace shale::transfer::xml

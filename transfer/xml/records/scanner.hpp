#pragma once

// Finds the records of a file, and holds one at a time as a small tree.

#include <set>
#include <string>
#include <vector>

#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

// Of the attributes by which an export tells types and arrays. Its root has `typed`.
constexpr std::string_view marks_namespace = "urn:shale:records";

// An element or an attribute. The items below it follow it directly, attributes first.
struct Item {
  enum class Kind : uint8_t { element, attribute, mark };

  Kind kind;
  bool nil = false;           // xsi:nil
  bool has_elements = false;  // among its children
  bool has_own_text = false;  // that is not blank
  uint32_t size = 1;          // how many items it spans, itself included
  std::string name;           // qualified, except a mark's
  size_t text_start = 0;
  size_t text_end = 0;

  class Iterator {
   public:
    explicit Iterator(const Item* item) : item_(item) {}
    const Item& operator*() const { return *item_; }
    void operator++() { item_ += item_->size; }
    bool operator==(const Iterator&) const = default;

   private:
    const Item* item_;
  };

  // Its attributes and children.
  Iterator begin() const { return Iterator(this + 1); }
  Iterator end() const { return Iterator(this + size); }
};

struct Record {
  std::vector<Item> items;
  std::string element_text;
  std::string attribute_text;
  uint64_t line = 0;
  std::string fault;  // why it cannot be a document; the items are then incomplete

  const Item& root() const { return items.front(); }
  // Of an element, all the text below it.
  std::string_view text(const Item& item) const;
};

class Scanner {
 public:
  // With no name, the root's children are the records. Records within a record are part of it.
  Scanner(ReadBytes read, Origin origin, const ReadOptions& options, std::string name);

  bool is_export() const { return is_export_; }
  // Null at the end. Valid until the next call.
  const Record* next();
  // Whether the root has held elements or text outside of records.
  bool passed_content() const { return passed_content_; }
  // Some names of the elements that were neither records nor in one, with commas.
  std::string other_names() const;

 private:
  bool starts_record(const Event& start);
  void read_record();
  void open(const Event& start);
  void add_attribute(const Attribute& attribute);
  void close();

  Reader reader_;
  std::string name_;
  const Event* event_ = nullptr;  // the first that has not been looked at
  bool is_export_ = false;
  bool passed_content_ = false;
  size_t depth_ = 0;
  std::set<std::string> other_names_;
  Record record_;
  std::vector<size_t> open_;
};

}  // namespace shale::transfer::xml

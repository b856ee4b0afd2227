#pragma once

// BSON to JavaScript and back, as MongoDB does it.
//
// Ints and doubles both become numbers, and a number becomes a double. A value of a type that
// JavaScript lacks is boxed: it is an object that holds its BSON, with a prototype from types.js.
// An object that was made from a document remembers it. It converts back to the same bytes while
// it is unchanged, and afterwards its fields still keep their order, and its ints their type.

#include "document/vocabulary.hpp"
#include "javascript/quickjs/handle.hpp"

namespace shale::javascript {

class Converter {
 public:
  // `host` is the object through which the prelude and C++ call each other.
  Converter(JSContext* context, const Handle& host);

  Handle to_js(const Value& value) const;
  // Boxes a value, even one of a type that JavaScript has.
  Handle box(const Value& value) const;
  // Throws MongoDB's errors for what BSON cannot hold.
  Value to_bson(const Handle& value) const { return write(value, 0); }

 private:
  Handle holding(JSClassID kind, const Handle& prototype, const Value& value) const;
  Handle read_object(const Value& object) const;
  Handle read_array(const Value& array) const;

  Value write(const Handle& value, int depth) const;
  Value write_scalar(const Handle& value) const;
  Value write_primitive(const Handle& value) const;
  Value write_function(const Handle& function) const;
  Value write_array(const Handle& array, int depth) const;
  Value write_object(const Handle& object, int depth) const;
  bool is_unchanged(const Handle& value, const Value& original) const;

  JSContext* context_;
  Handle host_;
  JSClassID date_class_;
  JSClassID regex_class_;
};

}  // namespace shale::javascript

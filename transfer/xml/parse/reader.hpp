#pragma once

// Reads one XML document as events, in memory that does not grow with it, unless a DTD's IDs are
// being validated. It reads no external entity and no file but a DTD within reach (see Reach), and
// refuses entities that expand without measure.

#include <memory>
#include <string>
#include <vector>

#include "transfer/io/input.hpp"
#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/parse/source.hpp"

namespace shale::transfer::xml {

struct Reach;

struct Origin {
  std::string name;  // for messages
  std::string path;  // what its DTD is beside; empty if it is no file

  static Origin of(const Input& input);
  // What its references are resolved against.
  std::string address() const;
  Reach reach(const std::vector<std::string>& allowed) const;
};

struct ReadOptions {
  std::string encoding;              // overrides the declaration
  std::vector<std::string> allowed;  // see Reach
  bool defaults = true;              // add the attributes to which the DTD gives a default
  bool validate = false;             // by the DTD, if it declares elements and all of it is read
  bool blanks_first = false;  // let white space before the declaration pass, though XML does not
};

// What became of the DTD. Known from the first event on.
struct Grammar {
  bool validates = false;
  std::string unread;            // the address of the first part that was out of reach
  bool lacks_local_dtd = false;  // such a part is a file, and not only named by the internal subset
};

class Reader {
 public:
  Reader(ReadBytes read, Origin origin, const ReadOptions& options = {});
  // The input must outlive it.
  explicit Reader(Input& input, const ReadOptions& options = {});
  ~Reader();

  // Null at the end. Throws Error with file and line, and must not be called after that.
  const Event* next();

  const Origin& origin() const;
  const Grammar& grammar() const;
  // Of the last event; for a start tag, where it ends.
  uint64_t line() const;
  // "file:line".
  std::string place() const;
  // What to tell the user about an event that lacks content.
  std::string why_unread() const;

 private:
  class Events;
  std::unique_ptr<Events> events_;
};

// Throws if the file's DOCTYPE makes it a runaway. For files that libxml2 is about to read whole.
void refuse_runaways(const std::string& path, const std::vector<std::string>& allowed);

}  // namespace shale::transfer::xml

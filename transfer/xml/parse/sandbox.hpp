#pragma once

// libxml2 and libxslt open files and report errors through process-wide hooks. A Sandbox owns both
// for the calls made inside run(). Outside of one, nothing can be opened.

#include <libxml/parser.h>

#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace shale::transfer::xml {

// The files that XML may refer to. No network address is ever among them, and links are followed
// before a file is judged.
struct Reach {
  // Files that the user named. Each can be read, and so can the DTDs and schemas beside it.
  std::vector<std::filesystem::path> named;
  // Any file in these folders or below.
  std::vector<std::string> allowed;
  // Whether stylesheets beside a named file can be read too.
  bool stylesheets = false;

  // The file to read for an address that has been resolved against its base, if there is one.
  // A network address stands for the file of the same name beside a named one.
  std::optional<std::filesystem::path> find(const std::string& address) const;
};

bool is_network_address(std::string_view address);
// The absolute address of a file, as libxml2 wants a base.
std::string address_of(const std::filesystem::path& file);
// Why an address cannot be read, and what the user can do.
std::string out_of_reach(const std::string& address);

struct Problem {
  int domain = 0;  // xmlErrorDomain
  int code = 0;    // xmlParserErrors
  bool fatal = false;
  std::string file;  // a path, or empty
  uint64_t line = 0;
  std::string message;

  // "file:line: message", with what is known of it.
  std::string describe() const;
};

class Sandbox {
 public:
  explicit Sandbox(Reach reach);

  // Runs `work`, which calls the libraries.
  template <typename Work>
  auto run(Work work) {
    const Entered entered(this);
    return work();
  }

  // Puts a budget on what the parser's parameter entities expand to. libxml2's own check misses
  // some runaways, and in 2.9 never returns from others. A parser that opens a file gets it
  // unasked.
  static void limit_parameter_entities(xmlParserCtxt& parser);

  // Told of each error, not of warnings. By default, the first goes to `first_problem`.
  std::function<void(Problem)> on_problem;
  std::optional<Problem> first_problem;
  // Asked before anything is opened. False leaves it unread without counting as refused.
  std::function<bool(xmlParserCtxt*)> wants;
  // Shown each whole document, such as a stylesheet, before it is opened. May throw to refuse it.
  std::function<void(const std::filesystem::path&)> inspect;
  // Told of what is out of reach. By default, that is a problem.
  std::function<void(const std::string& address, xmlParserCtxt*)> on_refusal;

 private:
  class Entered {
   public:
    explicit Entered(Sandbox* sandbox);
    Entered(const Entered&) = delete;
    ~Entered();

   private:
    Sandbox* outer_;
  };

  static xmlParserInput* load(const char* address, const char* public_id, xmlParserCtxt* parser);
  static void receive(void*, xmlError* error);
  static xmlEntity* find_parameter_entity(void* context, const xmlChar* name);
  xmlParserInput* open(const std::filesystem::path& file, xmlParserCtxt& parser);
  bool afford(uint64_t bytes);
  void raise(Problem problem);

  Reach reach_;
  uint64_t dtd_bytes_ = 0;  // of the document being read, with parameter entities expanded
};

}  // namespace shale::transfer::xml

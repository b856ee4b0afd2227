#include "transfer/xml/paths/path.hpp"

#include "document/vocabulary.hpp"
#include "transfer/xml/parse/event.hpp"
#include "transfer/xml/parse/libxml.hpp"

namespace shale::transfer::xml {
namespace {

class PathParser {
 public:
  PathParser(std::string_view text, const Prefixes& prefixes)
      : text_(text), rest_(text), prefixes_(prefixes) {}

  Path parse() {
    Path path;
    do {
      if (!path.steps.empty() && path.steps.back().attribute)
        refuse("an attribute has no children");
      Step& step = path.steps.emplace_back();
      step.any_depth = take("//") || !take("/");
      step.attribute = take("@");
      read_name(step);
    } while (!rest_.empty());
    return path;
  }

 private:
  bool take(std::string_view start) {
    if (!rest_.starts_with(start)) return false;
    rest_.remove_prefix(start.size());
    return true;
  }

  std::string_view take_until(char end) {
    const std::string_view taken = rest_.substr(0, rest_.find(end));
    rest_.remove_prefix(taken.size());
    return taken;
  }

  void read_name(Step& step) {
    if (take("{")) {
      step.uri = take_until('}');
      if (!take("}")) refuse("a '}' is missing");
    }
    const std::string_view written = take_until('/');
    const Name name = step.uri ? Name{.local = written} : Name::of(written);
    if (name.local != "*") step.local = name.local;
    if (written.starts_with(':') || (step.local && xmlValidateNCName(chars(*step.local), 0) != 0)) {
      refuse("its steps must be names or *, with / or // between them, and @ for an attribute");
    }
    if (step.uri || name.prefix == "*" || written == "*") return;
    step.uri = name.prefix.empty() && step.attribute ? "" : uri_of(name.prefix);
  }

  std::string uri_of(std::string_view prefix) const {
    if (const auto bound = prefixes_.find(prefix); bound != prefixes_.end()) return bound->second;
    if (prefix == "xml") return std::string(xml_namespace);
    if (!prefix.empty()) refuse(fmt::format("name its namespace with --ns {}=URI", prefix));
    return {};
  }

  [[noreturn]] void refuse(std::string_view reason) const {
    fail(code::failed_to_parse, "the path \"{}\" cannot be used: {}", text_, reason);
  }

  std::string_view text_;
  std::string_view rest_;
  const Prefixes& prefixes_;
};

}  // namespace

Prefixes parse_prefixes(const std::vector<std::string>& bindings) {
  Prefixes prefixes;
  for (const std::string& binding : bindings) {
    const size_t equals = binding.find('=');
    if (equals == std::string::npos || binding.find('}') != std::string::npos) {
      fail(code::failed_to_parse, "--ns {} is not PREFIX=URI", binding);
    }
    prefixes[binding.substr(0, equals)] = binding.substr(equals + 1);
  }
  return prefixes;
}

Path Path::parse(std::string_view text, const Prefixes& prefixes) {
  return PathParser(text, prefixes).parse();
}

std::string Path::canonical() const {
  std::string text;
  for (const Step& step : steps) {
    text.append(step.any_depth ? "//" : "/").append(step.attribute ? "@" : "");
    if (!step.uri) {
      text += step.local ? "*:" : "";
    } else if (!step.uri->empty() || !step.local) {
      text += fmt::format("{{{}}}", *step.uri);
    }
    text += step.local.value_or("*");
  }
  return text;
}

}  // namespace shale::transfer::xml

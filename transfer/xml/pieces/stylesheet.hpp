#pragma once

#include <memory>
#include <string>
#include <vector>

#include "transfer/xml/parse/reader.hpp"

namespace shale::transfer::xml {

// An XSLT 1.0 stylesheet with EXSLT, run by libxslt as xsltproc runs it. It can write no file and
// reach no network address, and it reads only stylesheets and DTDs beside it and what is in the
// allowed folders. Failures throw Error with libxslt's messages.
class Stylesheet {
 public:
  struct Result {
    std::string bytes;                  // as xsl:output says
    std::vector<std::string> messages;  // the lines of xsl:message
  };

  // Each parameter is NAME=TEXT.
  Stylesheet(const std::string& path, const std::vector<std::string>& parameters,
             const std::vector<std::string>& allowed);
  ~Stylesheet();

  // `document` is UTF-8 that a Reader has passed, without references to entities.
  Result apply(const std::string& document, const Origin& origin);

 private:
  class Compiled;
  std::unique_ptr<Compiled> compiled_;
};

}  // namespace shale::transfer::xml

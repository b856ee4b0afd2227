#pragma once

// The names that every folder speaks in, usable without `document::` anywhere in shale.

#include "document/builder.hpp"
#include "document/error.hpp"
#include "document/value.hpp"

namespace shale {

namespace code = document::code;

using document::ArrayBuilder;
using document::DocBuilder;
using document::Document;
using document::DocView;
using document::Element;
using document::Error;
using document::ErrorCode;
using document::fail;
using document::Type;
using document::TypeSet;
using document::Value;
using document::ValueView;

}  // namespace shale

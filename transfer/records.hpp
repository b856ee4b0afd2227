#pragma once

// What a file format implements to take part in import and export. formats.cpp has their table.

#include <cstdint>
#include <optional>
#include <stdexcept>
#include <string>

#include "document/vocabulary.hpp"

namespace shale::transfer {

// One record cannot be read or written, and the next one can. The message names neither the file
// nor the line.
class BadRecord : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// Reads the documents of an Input, which outlives it, in memory that does not grow with the file.
class RecordReader {
 public:
  virtual ~RecordReader() = default;

  // Nothing at the end. After BadRecord it may be called again. Error ends the file; its message
  // is printed as it is, so it names the file and the line.
  virtual std::optional<Document> next() = 0;
  // The line of the record that next() last returned or refused, from 1. In a binary file, the
  // record's number.
  virtual uint64_t line() const = 0;
};

// Writes documents to an Output, which outlives it, and which the caller commits.
class RecordWriter {
 public:
  virtual ~RecordWriter() = default;

  // Throws BadRecord, having written nothing, for a document that the format cannot hold.
  virtual void write(DocView document) = 0;
  // Writes what ends the file. Called once, even if there was no document.
  virtual void finish() {}
};

}  // namespace shale::transfer

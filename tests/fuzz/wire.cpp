#include <algorithm>
#include <vector>

#include "protocol/envelope.hpp"
#include "tests/fuzz/targets.hpp"

namespace shale::fuzz {
namespace {

// Keeps a message that expands from taking all of the fuzzer's time.
constexpr size_t largest_message = size_t{1} << 20;

// The messages before the end or the first fault, from reads of at most `step` bytes.
std::vector<protocol::SharedBytes> cut(std::string_view input, size_t step) {
  std::vector<protocol::SharedBytes> messages;
  protocol::Framer framer(largest_message);
  try {
    while (true) {
      while (auto message = framer.next()) messages.push_back(std::move(*message));
      if (input.empty()) return messages;
      const std::span<char> space = framer.space();
      require(!space.empty(), "a framer always has room");
      const size_t count = input.copy(space.data(), std::min(step, space.size()));
      framer.received(count);
      input.remove_prefix(count);
    }
  } catch (const protocol::BrokenFraming&) {
    return messages;
  }
}

// Sends the command's own body back, which shows whether a reply can be read.
void echo(const protocol::Envelope& envelope, DocView body) {
  const protocol::Outgoing reply = protocol::seal_reply(envelope, 1, body);
  if (envelope.opcode != protocol::Opcode::message) return;
  const std::string bytes = reply.head + std::string(reply.tail);
  try {
    require(protocol::open_message({bytes}).content.view.substr(1) == body.bytes(),
            "a reply holds its document");
  } catch (const protocol::BrokenFraming&) {
    require(false, "a reply is a message");
  }
}

void answer(const protocol::SharedBytes& message) {
  try {
    const protocol::Incoming incoming = protocol::open_message(message, largest_message);
    const protocol::Payload payload = protocol::parse_payload(incoming);
    require_valid(payload.body);
    for (const protocol::Sequence& sequence : payload.sequences) {
      std::ranges::for_each(sequence.documents, require_valid);
    }
    echo(incoming.envelope, payload.body);
  } catch (const protocol::BrokenFraming&) {
  } catch (const Error&) {
  }
}

}  // namespace

void wire(std::string_view input) {
  protocol::peek_envelope(input);
  const std::vector<protocol::SharedBytes> messages = cut(input, input.size());
  require(cut(input, 13).size() == messages.size(), "the size of the reads makes no difference");
  for (const protocol::SharedBytes& message : messages) {
    require(input.starts_with(message.view), "the messages are the bytes that came");
    input.remove_prefix(message.view.size());
    answer(message);
  }
}

}  // namespace shale::fuzz

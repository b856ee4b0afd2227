#include <gtest/gtest.h>

#include <algorithm>

#include "protocol/envelope.hpp"
#include "tests/unit/support/values.hpp"

namespace shale::protocol {
namespace {

constexpr Compressor compressors[] = {Compressor::noop, Compressor::snappy, Compressor::zlib,
                                      Compressor::zstd};

// A reply to an OP_MSG is one too, so sealing a command makes a request.
std::string sealed(DocView body, std::optional<Compressor> compressor = std::nullopt) {
  const Outgoing out = seal_reply({.compressor = compressor}, 7, body);
  return out.head + std::string(out.tail);
}

std::vector<SharedBytes> frame(std::string_view bytes, size_t piece) {
  Framer framer;
  std::vector<SharedBytes> messages;
  while (!bytes.empty()) {
    const std::span<char> space = framer.space();
    const size_t count = bytes.copy(space.data(), std::min(piece, space.size()));
    framer.received(count);
    bytes.remove_prefix(count);
    while (auto message = framer.next()) messages.push_back(std::move(*message));
  }
  return messages;
}

Document command_of_size(size_t bytes) {
  return {{"ping", std::string(bytes, 'x')}, {"$db", "admin"}};
}

TEST(Framer, FindsTheSameMessagesHoweverTheBytesArrive) {
  std::vector<std::string> sent;
  std::string stream;
  for (const size_t size : {0, 10, 4040, 4096, 1, 65'536, 300'000, 3}) {
    stream += sent.emplace_back(sealed(command_of_size(size)));
  }
  for (const size_t piece : {1, 3, 17, 4095, 1 << 20}) {
    const std::vector<SharedBytes> messages = frame(stream, piece);
    ASSERT_EQ(messages.size(), sent.size());
    for (size_t i = 0; i < sent.size(); ++i) EXPECT_TRUE(messages[i].view == sent[i]) << piece;
  }
}

TEST(Framer, ReservesLittleForALengthThatIsOnlyClaimed) {
  Framer framer;
  document::store_little<uint32_t>(framer.space().data(), max_message_bytes);
  framer.received(sizeof(uint32_t));
  EXPECT_FALSE(framer.next());
  EXPECT_LE(framer.space().size(), 65'536);
}

TEST(Compression, CarriesACommandThereAndBack) {
  for (const Compressor compressor : compressors) {
    for (const size_t size : {0, 65'500, 1'000'000}) {
      const Document command = command_of_size(size);
      const Incoming message = open_message(frame(sealed(command, compressor), 1 << 20).at(0));
      EXPECT_EQ(message.envelope.compressor, compressor);
      EXPECT_TRUE(parse_payload(message).body.bytes() == command.bytes());
    }
  }
}

TEST(Compression, RefusesBytesThatAreNotOfTheStatedSize) {
  const std::string plain(1000, 'x');
  for (const Compressor compressor : compressors) {
    const std::string packed = compress(compressor, plain);
    EXPECT_THROW(decompress(compressor, {packed}, plain.size() - 1), BrokenFraming);
    EXPECT_THROW(decompress(compressor, {packed}, plain.size() + 1), BrokenFraming);
    const std::string_view cut(packed.data(), packed.size() - 1);
    EXPECT_THROW(decompress(compressor, {cut}, plain.size()), BrokenFraming);
  }
}

TEST(Wire, ADamagedMessageIsParsedOrRefusedButNothingElse) {
  testing::RandomValues random(1);
  int refused = 0;
  for (int round = 0; round < 4000; ++round) {
    const Document command{{"insert", random.value()}, {"$db", "test"}};
    std::string bytes =
        round % 2 == 0 ? sealed(command) : sealed(command, compressors[round / 2 % 4]);
    bytes[4 + random.below(bytes.size() - 4)] = static_cast<char>(random.below(256));
    try {
      const Payload payload = parse_payload(open_message(frame(bytes, 1 << 20).at(0)));
      EXPECT_TRUE(payload.body["$db"].is_string());
    } catch (const BrokenFraming&) {
      ++refused;
    } catch (const Error&) {
      ++refused;
    }
  }
  EXPECT_GT(refused, 1000);
}

}  // namespace
}  // namespace shale::protocol

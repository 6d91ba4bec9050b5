// What libarchive unpacks for us.
#pragma once

#include <exception>
#include <memory>
#include <string>

#include "io/byte_stream.hpp"

namespace groundwire::io {

enum class Packing { bzip2, zstd, zip, tar };

/// How much the name of an archive's member is that of a network.
enum class Likeness { never, unlikely, possible, sure };

struct MemberChoice {
  Likeness wanted = Likeness::sure;
  std::string name;  ///< Set to that of the member that is taken.
};

/// The archive has no member of the likeness wanted. Start again, and ask for less.
struct OnlyLesserMembers : std::exception {
  explicit OnlyLesserMembers(Likeness likeness) : best(likeness) {}
  Likeness best;
};

/// The decompressed stream, or an archive's first member of the likeness wanted. Reading that to
/// its end throws if a later member is as likely a network.
std::unique_ptr<ByteStream> unpack(Packing packing, std::unique_ptr<ByteStream> packed,
                                   std::string path, MemberChoice& choice);

}  // namespace groundwire::io

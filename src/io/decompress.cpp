#include "io/decompress.hpp"

#include <lzma.h>
#include <zlib.h>

#include <new>
#include <string_view>
#include <vector>

#include "io/limits.hpp"
#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

constexpr std::size_t kInputBytes = std::size_t{1} << 16U;

// What gzip and xz share: zlib's and liblzma's streams have fields of the same names.
template <class State>
class Decoder : public ByteStream {
 public:
  Decoder(std::unique_ptr<ByteStream> file, std::string path)
      : file_(std::move(file)), path_(std::move(path)), input_(kInputBytes) {}

  std::size_t read(std::span<char> buffer) final {
    state_.next_out = reinterpret_cast<unsigned char*>(buffer.data());
    state_.avail_out = buffer.size();
    while (state_.avail_out > 0 && !has_ended_) {
      if (state_.avail_in == 0) {
        state_.next_in = reinterpret_cast<unsigned char*>(input_.data());
        state_.avail_in = file_->read(input_);
      }
      has_ended_ = decode(state_, state_.avail_in == 0);
    }
    return buffer.size() - state_.avail_out;
  }

 protected:
  /// Returns whether the data has ended.
  virtual bool decode(State& state, bool input_has_ended) = 0;
  State& state() { return state_; }

  [[noreturn]] void fail_damaged(std::string_view kind, std::string_view state) const {
    fail(ErrorKind::input_output, "{}: the {} data is {}; download or compress the file again",
         path_, kind, state);
  }

 private:
  std::unique_ptr<ByteStream> file_;
  std::string path_;
  std::vector<char> input_;
  State state_{};
  bool has_ended_ = false;
};

class GzipDecoder final : public Decoder<z_stream> {
 public:
  GzipDecoder(std::unique_ptr<ByteStream> file, std::string path)
      : Decoder(std::move(file), std::move(path)) {
    constexpr int kGzipWindow = 16 + MAX_WBITS;
    if (inflateInit2(&state(), kGzipWindow) != Z_OK) throw std::bad_alloc();
  }
  ~GzipDecoder() override { inflateEnd(&state()); }

 private:
  bool decode(z_stream& state, bool input_has_ended) override {
    // A file may hold several members, as pigz and cat make them, and zeros as padding.
    if (is_between_members_) {
      for (; state.avail_in > 0 && *state.next_in == 0; --state.avail_in) ++state.next_in;
      if (state.avail_in == 0) return input_has_ended;
      inflateReset(&state);
    }
    const int status = inflate(&state, Z_NO_FLUSH);
    is_between_members_ = status == Z_STREAM_END;
    if (status != Z_OK && status != Z_STREAM_END)
      fail_damaged("gzip", status == Z_BUF_ERROR ? "cut short" : "damaged");
    return false;
  }

  bool is_between_members_ = false;
};

class XzDecoder final : public Decoder<lzma_stream> {
 public:
  XzDecoder(std::unique_ptr<ByteStream> file, std::string path)
      : Decoder(std::move(file), std::move(path)) {
    if (lzma_stream_decoder(&state(), kMostDecoderBytes, LZMA_CONCATENATED) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }
  ~XzDecoder() override { lzma_end(&state()); }

 private:
  bool decode(lzma_stream& state, bool input_has_ended) override {
    const lzma_ret status = lzma_code(&state, input_has_ended ? LZMA_FINISH : LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status == LZMA_MEMLIMIT_ERROR) fail_damaged("xz", "packed with too large a dictionary");
    if (status != LZMA_OK && status != LZMA_STREAM_END)
      fail_damaged("xz", status == LZMA_BUF_ERROR ? "cut short" : "damaged");
    return status == LZMA_STREAM_END;
  }
};

}  // namespace

std::unique_ptr<ByteStream> decode_gzip(std::unique_ptr<ByteStream> packed, std::string path) {
  return std::make_unique<GzipDecoder>(std::move(packed), std::move(path));
}

std::unique_ptr<ByteStream> decode_xz(std::unique_ptr<ByteStream> packed, std::string path) {
  return std::make_unique<XzDecoder>(std::move(packed), std::move(path));
}

}  // namespace groundwire::io

#include "io/decompress.hpp"

#include <lzma.h>
#include <zlib.h>

#include <array>
#include <new>
#include <string_view>
#include <vector>

#include "parallel/error.hpp"

namespace groundwire::io {
namespace {

using namespace std::string_view_literals;

constexpr std::size_t kInputBytes = std::size_t{1} << 16U;

// What gzip and xz share: zlib's and liblzma's streams have fields of the same names.
template <class State>
class Decoder : public ByteStream {
 public:
  Decoder(std::unique_ptr<RawFile> file, std::string path)
      : file_(std::move(file)), path_(std::move(path)), input_(kInputBytes) {}
  Decoder(const Decoder&) = delete;
  Decoder& operator=(const Decoder&) = delete;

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

  [[noreturn]] void fail_damaged(std::string_view kind, bool is_cut) const {
    fail(ErrorKind::input_output, "{}: the {} data is {}; download or compress the file again",
         path_, kind, is_cut ? "cut short" : "damaged");
  }

 private:
  std::unique_ptr<RawFile> file_;
  std::string path_;
  std::vector<char> input_;
  State state_{};
  bool has_ended_ = false;
};

class GzipDecoder final : public Decoder<z_stream> {
 public:
  GzipDecoder(std::unique_ptr<RawFile> file, std::string path)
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
    if (status != Z_OK && status != Z_STREAM_END) fail_damaged("gzip", status == Z_BUF_ERROR);
    return false;
  }

  bool is_between_members_ = false;
};

class XzDecoder final : public Decoder<lzma_stream> {
 public:
  XzDecoder(std::unique_ptr<RawFile> file, std::string path)
      : Decoder(std::move(file), std::move(path)) {
    if (lzma_stream_decoder(&state(), UINT64_MAX, LZMA_CONCATENATED) != LZMA_OK) {
      throw std::bad_alloc();
    }
  }
  ~XzDecoder() override { lzma_end(&state()); }

 private:
  bool decode(lzma_stream& state, bool input_has_ended) override {
    const lzma_ret status = lzma_code(&state, input_has_ended ? LZMA_FINISH : LZMA_RUN);
    if (status == LZMA_MEM_ERROR) throw std::bad_alloc();
    if (status != LZMA_OK && status != LZMA_STREAM_END)
      fail_damaged("xz", status == LZMA_BUF_ERROR);
    return status == LZMA_STREAM_END;
  }
};

}  // namespace

OpenedFile open_file(const std::string& path) {
  constexpr std::string_view kGzip = "\x1f\x8b";
  constexpr std::string_view kXz = "\xfd\x37zXZ\0"sv;
  auto file = std::make_unique<RawFile>(path);
  const std::string magic = file->peek(kXz.size());
  if (magic.starts_with(kGzip)) return {std::make_unique<GzipDecoder>(std::move(file), path), {}};
  if (magic.starts_with(kXz)) return {std::make_unique<XzDecoder>(std::move(file), path), {}};
  const std::optional<std::int64_t> size = file->size();
  return {std::move(file), size};
}

}  // namespace groundwire::io

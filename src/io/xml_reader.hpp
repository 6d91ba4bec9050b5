#pragma once

#include <cstdint>
#include <exception>
#include <memory>
#include <string>
#include <string_view>

#include "io/input_file.hpp"

struct XML_ParserStruct;

namespace groundwire::io {

/// Reads XML piece by piece with Expat. It opens no other file and expands no declared entity.
class XmlReader {
 public:
  class Attributes {
   public:
    explicit Attributes(const char** pairs) : pairs_(pairs) {}
    /// Empty if there is none of that name.
    std::string_view operator[](std::string_view name) const;

   private:
    const char** pairs_;
  };

  /// It may throw a LineFault.
  class Handler {
   public:
    virtual ~Handler() = default;
    /// The name is without its prefix.
    virtual void open(std::string_view name, const Attributes& attributes) = 0;
    virtual void text(std::string_view part) = 0;
    virtual void close() = 0;
  };

  /// On the root.
  XmlReader(const InputFile& input, Handler& handler);
  XmlReader(const XmlReader&) = delete;
  XmlReader& operator=(const XmlReader&) = delete;
  ~XmlReader();

  /// Returns false at the end of the file.
  bool read_more();
  [[nodiscard]] std::int64_t line() const;

 private:
  template <class Call>
  static void call_back(void* reader, const Call& call);
  void refuse_entities();

  const InputFile& input_;
  Handler& handler_;
  XML_ParserStruct* parser_;
  std::string buffer_;
  std::size_t bytes_without_event_ = 0;
  std::exception_ptr failure_;
  std::int64_t failure_line_ = 0;
};

}  // namespace groundwire::io

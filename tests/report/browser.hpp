// Opens a page in headless Chromium, presses its buttons and says what a user would get.
#pragma once

#include <unistd.h>

#include "command/command.hpp"

namespace groundwire::test {

class Browser : public Command {
 protected:
  /// Has `text`, `cells`, `scripts`, `fetched`, `overflows`, and for each button an item in `saved`
  /// with the file's `name`, whether it `is_svg`, and its `text`.
  /// A script may act before the buttons are pressed, and add to `seen`.
  [[nodiscard]] json open(const std::string& html, const std::string& script = {}) const {
    write("page.html", html + kLook + script + kPress);
    // No name resolves and there is no message bus, so the browser talks to nobody.
    const Outcome outcome = shell(fmt::format(
        "HOME=$PWD DBUS_SESSION_BUS_ADDRESS=disabled: DBUS_SYSTEM_BUS_ADDRESS=disabled: timeout "
        "120 "
        "chromium --headless {} --disable-gpu --disable-dev-shm-usage --no-first-run "
        "--disable-background-networking --disable-component-update --no-proxy-server "
        "--host-resolver-rules='MAP * ~NOTFOUND' --user-data-dir=profile --window-size=1200,900 "
        "--dump-dom \"file://$PWD/page.html\"",
        geteuid() == 0 ? "--no-sandbox" : ""));
    const std::size_t start = outcome.out.find("<body>{");
    if (start == std::string::npos) throw std::runtime_error("chromium failed: " + outcome.err);
    const std::string rest = outcome.out.substr(start + std::string_view("<body>").size());
    return json::parse(rest.substr(0, rest.find('<')));
  }

 private:
  static constexpr const char* kLook = R"(<script>
    const seen = {text: document.body.innerText, scripts: document.scripts.length - 1, saved: [],
      cells: [...document.querySelectorAll('td')].map(cell => cell.textContent),
      fetched: performance.getEntriesByType('resource').length +
               document.querySelectorAll('[src], [href]:not([href^="data:"]), img').length,
      overflows: document.documentElement.scrollWidth > innerWidth};
  )";
  static constexpr const char* kPress = R"(
    let file;
    Blob = class extends Blob {
      constructor(parts, options) {
        super(parts, options);
        file = new DOMParser().parseFromString(parts.join(''), options.type);
      }
    };
    HTMLAnchorElement.prototype.click = function () {
      seen.saved.push({name: this.download, text: file.documentElement.textContent,
        is_svg: file.documentElement instanceof SVGSVGElement && !file.querySelector('parsererror')});
    };
    for (const button of document.querySelectorAll('button:not([hidden])')) button.click();
    document.body.textContent = JSON.stringify(seen).replace(/[<>&\u00a0]/g,
      mark => '\\u' + mark.charCodeAt(0).toString(16).padStart(4, '0'));
  </script>)";
};

}  // namespace groundwire::test

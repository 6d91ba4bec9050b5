#include "report/html/page.hpp"

#include <fmt/format.h>

#include "report/html/script.hpp"
#include "report/plots/markup.hpp"

namespace groundwire::report {
namespace {

constexpr std::size_t kMostRowsUnscrolled = 60;

// The policy keeps a browser from fetching anything, whatever the page holds.
constexpr std::string_view kHead = R"(<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy"
      content="default-src 'none'; img-src data:; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, Helvetica, Arial, sans-serif; color: #222; background: #fff;
       max-width: 1112px; margin: 2em auto; padding: 0 16px; overflow-wrap: anywhere }
h1 { font-size: 26px; margin: 0 }
h2 { font-size: 19px; margin: 1.6em 0 .5em; border-bottom: 1px solid #ddd }
p { max-width: 56em }
.answer { font-size: 20px; margin: .4em 0; max-width: none }
details { margin-top: 2.5em }
summary { font-size: 19px; font-weight: bold; cursor: pointer }
.subtitle, figcaption, dt, footer { color: #595959 }
.subtitle { margin-top: 0 }
.notice { border-left: 4px solid #e69f00; background: #fdf6e6; padding: 6px 12px }
.headlines { display: flex; flex-wrap: wrap; gap: 12px }
.headlines div { background: #f3f6f9; border-radius: 6px; padding: 10px 18px }
.headlines dd { font-size: 22px }
.facts div { display: grid; grid-template-columns: minmax(8em, 15em) 1fr; gap: 1em }
dd { margin: 0 }
.table { overflow: auto; width: fit-content; max-width: 100%; margin: 1em 0 }
.long { max-height: 40em; border: 1px solid #ccc }
table { border-collapse: collapse; font-variant-numeric: tabular-nums; font-size: 14px }
th, td { padding: 3px 10px; text-align: left; overflow-wrap: normal }
td { white-space: pre-wrap }
th { position: sticky; top: 0; background: #e9eef3; vertical-align: bottom }
tbody tr:nth-child(even) { background: #f7f8fa }
.number { text-align: right }
td.number { white-space: pre }
figure { display: inline-block; vertical-align: top; position: relative; max-width: 100%;
         margin: 6px 8px 6px 0; border: 1px solid #e4e4e4 }
figure > svg { display: block; max-width: 100%; height: auto }
figcaption { font-size: 13px; padding: 0 12px 8px; contain: inline-size }
.zoomed { cursor: grab; touch-action: none }
.tools { position: absolute; top: 5px; right: 6px }
.tools button { font-size: 12px; margin-left: 4px; cursor: pointer }
footer { margin-top: 3em; font-size: 13px }
@media (min-width: 760px) { figure.half { max-width: calc(50% - 11px) } }
@media print { button { display: none } .long { max-height: none } }
</style>
)";

std::string definitions(std::string_view kind, const std::vector<Fact>& facts) {
  std::string html = fmt::format("<dl class=\"{}\">\n", kind);
  for (const Fact& fact : facts) {
    html +=
        fmt::format("<div><dt>{}</dt><dd>{}</dd></div>\n", escaped(fact.name), escaped(fact.value));
  }
  return html + "</dl>\n";
}

std::string cell(std::string_view tag, const Table::Column& column, std::string_view text) {
  return fmt::format("<{0}{1}>{2}</{0}>", tag, column.is_number ? R"( class="number")" : "",
                     escaped(text));
}

}  // namespace

Page::Page(std::string_view title, std::string_view subtitle, std::string_view answer)
    : title_(escaped(title)), body_(fmt::format("<h1>{}</h1>\n", title_)) {
  if (!answer.empty()) body_ += fmt::format("<p class=\"answer\">{}</p>\n", escaped(answer));
  body_ += fmt::format("<p class=\"subtitle\">{}</p>\n", escaped(subtitle));
}

void Page::fold_rest(std::string_view heading) {
  body_ += fmt::format("<details><summary>{}</summary>\n", escaped(heading));
  is_folded_ = true;
}

void Page::section(std::string_view heading) {
  body_ += fmt::format("<h2>{}</h2>\n", escaped(heading));
}

void Page::paragraph(std::string_view text) { body_ += fmt::format("<p>{}</p>\n", escaped(text)); }

void Page::notice(std::string_view text) {
  body_ += fmt::format("<p class=\"notice\">{}</p>\n", escaped(text));
}

void Page::headlines(const std::vector<Fact>& facts) { body_ += definitions("headlines", facts); }

void Page::facts(const std::vector<Fact>& facts) { body_ += definitions("facts", facts); }

void Page::table(const Table& table) {
  body_ += fmt::format("<div class=\"table{}\"><table>\n<thead><tr>",
                       table.rows.size() > kMostRowsUnscrolled ? " long" : "");
  for (const Table::Column& column : table.columns) body_ += cell("th", column, column.name);
  body_ += "</tr></thead>\n<tbody>\n";
  for (const std::vector<std::string>& row : table.rows) {
    body_ += "<tr>";
    for (std::size_t i = 0; i < table.columns.size(); ++i)
      body_ += cell("td", table.columns[i], i < row.size() ? row[i] : std::string());
    body_ += "</tr>\n";
  }
  body_ += "</tbody></table></div>\n";
}

void Page::figure(std::string_view svg, std::string_view caption, bool halves) {
  body_ += fmt::format(
      R"(<figure{}>{}<div class="tools"><button hidden>Save SVG</button></div>{}</figure>)",
      halves ? " class=\"half\"" : "", svg,
      caption.empty() ? "" : fmt::format("<figcaption>{}</figcaption>", escaped(caption)));
}

std::string Page::html() const {
  return fmt::format(
      "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n{}<title>{}</title>\n</head>\n<body>\n{}{}"
      "<footer>Written by groundwire {}.</footer>\n{}</body>\n</html>\n",
      kHead, title_, body_, is_folded_ ? "</details>\n" : "", GROUNDWIRE_VERSION, kScript);
}

}  // namespace groundwire::report

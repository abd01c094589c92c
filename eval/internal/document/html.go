package document

import (
	"fmt"
	"html"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

const htmlHead = `<!DOCTYPE html>
<html lang="en-GB">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<style>
body { font: 15px/1.5 system-ui, sans-serif; color: #1a1a1a; background: #fff }
body { max-width: 900px; margin: 2rem auto; padding: 0 1rem }
h1 { font-size: 1.7rem; line-height: 1.2 }
h2 { font-size: 1.25rem; margin-top: 2.5rem; border-bottom: 1px solid #ccc }
.lead { background: #f2f6fa; border-left: 4px solid #0072b2; padding: .1rem 1rem }
.lead p:first-child { font-size: 1.1rem; font-weight: 600 }
.charts { display: flex; flex-wrap: wrap; gap: 1.2rem; margin: 1.2rem 0 }
.wide { overflow-x: auto; max-width: 100%; margin: 1rem 0 }
.charts .wide { margin: 0 }
pre { overflow-x: auto }
svg { display: block }
table { border-collapse: collapse; font-size: 13px; font-variant-numeric: tabular-nums }
th, td { padding: .2rem .55rem; text-align: right; white-space: nowrap }
th { border-bottom: 1.5px solid #1a1a1a; white-space: normal; vertical-align: bottom }
tbody tr:nth-child(even) { background: #f5f5f5 }
.text { text-align: left }
td.text:last-child { white-space: normal }
@media print { svg { max-width: 100% } .wide { break-inside: avoid } }
</style>
`

// HTML returns the document as one page, which has no script and loads nothing.
func (d Document) HTML() string {
	var page strings.Builder
	element := func(name string, texts ...string) {
		for _, text := range texts {
			fmt.Fprintf(&page, "<%s>%s</%[1]s>\n", name, escapeHTML(text))
		}
	}
	page.WriteString(htmlHead)
	element("title", d.Title)
	page.WriteString("</head>\n<body>\n")
	element("h1", d.Title)
	page.WriteString("<div class=\"lead\">\n")
	for i, paragraph := range d.Lead {
		if element("p", paragraph); i == 0 && d.Command != "" {
			element("pre", d.Command)
		}
	}
	page.WriteString("</div>\n")
	for _, s := range d.Sections {
		element("h2", s.Title)
		element("p", s.Paragraphs...)
		var charts string
		for _, c := range s.Charts {
			if svg := c.SVG(); svg != "" {
				charts += scrolling(svg)
			}
		}
		if charts != "" {
			page.WriteString("<div class=\"charts\">\n" + charts + "</div>\n")
		}
		for _, t := range s.Tables {
			page.WriteString(scrolling(t.html()))
		}
	}
	return page.String() + "</body>\n</html>\n"
}

// scrolling keeps what is wider than a small screen from shrinking or widening the page.
func scrolling(element string) string { return `<div class="wide">` + element + "</div>\n" }

func (t Table) html() string {
	var table strings.Builder
	cell := func(name, attributes string, column Column, text string) {
		if column.Text {
			attributes += ` class="text"`
		}
		fmt.Fprintf(&table, "<%s%s>%s</%[1]s>", name, attributes, escapeHTML(text))
	}
	table.WriteString("<table>\n<thead><tr>")
	for _, column := range t.Columns {
		cell("th", ` scope="col"`, column, column.Title)
	}
	table.WriteString("</tr></thead>\n<tbody>\n")
	for _, row := range t.Rows {
		table.WriteString("<tr>")
		for i, text := range row {
			cell("td", "", t.Columns[i], text)
		}
		table.WriteString("</tr>\n")
	}
	return table.String() + "</tbody>\n</table>"
}

func escapeHTML(text string) string { return html.EscapeString(termtext.Safe(text)) }

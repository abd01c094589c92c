// Package document writes a report as text, Markdown or HTML. All strings are
// plain text, and stay so in every format.
package document

import (
	"fmt"
	"strings"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/eval/internal/chart"
	"github.com/sigsearch/sigsearch/internal/text/termtext"
)

// A Document is a title, some opening paragraphs with its conclusions, and sections.
type Document struct {
	Title string
	Lead  []string // paragraphs
	// Command, if set, follows the first paragraph, unwrapped so that it can be copied.
	Command  string
	Sections []Section
}

// A Section shows its paragraphs, its charts and its tables, in that order.
// Only HTML has the charts, so the tables must say all that they do.
type Section struct {
	Title      string
	Paragraphs []string
	Charts     []chart.Chart
	Tables     []Table
}

// A Table has as many cells in each row as it has columns.
type Table struct {
	Columns []Column
	Rows    [][]string
}

// A Column holds numbers, which are aligned on the right, unless it is Text.
type Column struct {
	Title string
	Text  bool
}

// NewTable returns an empty table whose first textColumns hold text, and the others numbers.
func NewTable(textColumns int, titles ...string) Table {
	var t Table
	for i, title := range titles {
		t.Columns = append(t.Columns, Column{Title: title, Text: i < textColumns})
	}
	return t
}

// Add appends a row.
func (t *Table) Add(cells ...string) { t.Rows = append(t.Rows, cells) }

const textWidth = 100

// Text returns the document for a terminal.
func (d Document) Text() string {
	var parts []string
	for i, paragraph := range d.Lead {
		parts = append(parts, wrap(paragraph))
		if i == 0 && d.Command != "" {
			parts = append(parts, d.indentedCommand())
		}
	}
	for _, s := range d.Sections {
		title := termtext.Safe(s.Title)
		opening := title + "\n" + strings.Repeat("-", utf8.RuneCountInString(title)) + "\n"
		for _, paragraph := range s.Paragraphs {
			opening += wrap(paragraph)
		}
		parts = append(parts, opening)
		for _, t := range s.Tables {
			var text strings.Builder
			for _, row := range t.padded(termtext.Safe) {
				fmt.Fprintln(&text, strings.TrimRight(strings.Join(row, "  "), " "))
			}
			parts = append(parts, text.String())
		}
	}
	return strings.Join(parts, "\n")
}

// indentedCommand is a code block in Markdown, where it needs no escapes.
func (d Document) indentedCommand() string { return "    " + termtext.Safe(d.Command) + "\n" }

func wrap(paragraph string) string {
	var text strings.Builder
	column := 0
	for word := range strings.FieldsSeq(termtext.Safe(paragraph)) {
		length := utf8.RuneCountInString(word)
		if column > 0 && column+1+length > textWidth {
			text.WriteByte('\n')
			column = 0
		} else if column > 0 {
			text.WriteByte(' ')
			column++
		}
		text.WriteString(word)
		column += length
	}
	return text.String() + "\n"
}

// padded returns the titles and the rows, with the cells of a column equally wide.
func (t Table) padded(escape func(string) string) [][]string {
	rows := make([][]string, 1+len(t.Rows))
	for i, column := range t.Columns {
		cells := []string{escape(column.Title)}
		for _, row := range t.Rows {
			cells = append(cells, escape(row[i]))
		}
		width := 0
		for _, cell := range cells {
			width = max(width, utf8.RuneCountInString(cell))
		}
		if column.Text {
			width = -width
		}
		for j, cell := range cells {
			rows[j] = append(rows[j], fmt.Sprintf("%*s", width, cell))
		}
	}
	return rows
}

// Markdown returns the document with tables as GitHub writes them.
func (d Document) Markdown() string {
	var text strings.Builder
	paragraphs := func(all ...string) {
		for _, paragraph := range all {
			text.WriteString("\n" + escapeMarkdown(paragraph) + "\n")
		}
	}
	text.WriteString("# " + escapeMarkdown(d.Title) + "\n")
	for i, paragraph := range d.Lead {
		if paragraphs(paragraph); i == 0 && d.Command != "" {
			text.WriteString("\n" + d.indentedCommand())
		}
	}
	for _, s := range d.Sections {
		text.WriteString("\n## " + escapeMarkdown(s.Title) + "\n")
		paragraphs(s.Paragraphs...)
		for _, t := range s.Tables {
			text.WriteString("\n" + t.markdown())
		}
	}
	return text.String()
}

func (t Table) markdown() string {
	var text strings.Builder
	for i, row := range t.padded(escapeMarkdown) {
		text.WriteString("| " + strings.Join(row, " | ") + " |\n")
		if i > 0 {
			continue
		}
		for j, column := range t.Columns {
			end := ":"
			if column.Text {
				end = "-"
			}
			text.WriteString("|" + strings.Repeat("-", utf8.RuneCountInString(row[j])+1) + end)
		}
		text.WriteString("|\n")
	}
	return text.String()
}

func escapeMarkdown(text string) string {
	var escaped strings.Builder
	for _, r := range termtext.Safe(text) {
		if strings.ContainsRune("\\`*_[]<>|~#&$", r) {
			escaped.WriteByte('\\')
		}
		escaped.WriteRune(r)
	}
	return escaped.String()
}

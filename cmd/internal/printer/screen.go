package printer

import (
	"bufio"
	"strings"

	"github.com/sigsearch/sigsearch/internal/text/termtext"
	"github.com/sigsearch/sigsearch/search"
)

// Screen prints files in at most so many rows of a terminal, so that the best stays in sight. As many as
// fit are printed with their lines, and the rest as a list of paths. The first always has its lines.
func (t *Text) Screen(files []search.File, rows int) {
	full, listed := len(files), 0
	for full > 1 && t.rows(files, full, listed) > rows {
		full, listed = full-1, listed+1
	}
	for listed > 0 && t.rows(files, full, listed) > rows {
		listed--
	}
	t.abridged(files, full, listed)
}

// abridged prints some files in full, lists some more, and counts the rest.
func (t *Text) abridged(files []search.File, full, listed int) {
	for _, file := range files[:full] {
		t.File(file)
	}
	if full < len(files) {
		t.write("\n")
	}
	for _, file := range files[full : full+listed] {
		t.path(file.Path, ' ')
		t.part(file)
		t.paint(faint, "("+termtext.Count(file.Matching, "line")+")")
		t.write("\n")
	}
	if rest := len(files) - full - listed; rest > 0 {
		t.paint(faint, "… and "+termtext.Count(rest, "more file")+"; use --limit N")
		t.write("\n")
	}
}

// rows returns the height of what abridged would print.
func (t *Text) rows(files []search.File, full, listed int) int {
	var out strings.Builder
	trial := Text{Out: bufio.NewWriter(&out), Width: t.Width, Context: t.Context}
	trial.abridged(files, full, listed)
	_ = trial.Out.Flush() // a Builder cannot fail
	return Rows(out.String(), t.Width)
}

// Rows returns the most rows that text takes on a terminal of some width.
func Rows(text string, width int) (rows int) {
	for line := range strings.Lines(text) {
		line = strings.TrimSuffix(line, "\n")
		for rows++; fitting(line, width) < len(line); rows++ {
			line = line[max(fitting(line, width), 1):]
		}
	}
	return rows
}

package report

import (
	"cmp"
	"fmt"
	"html"
	"slices"
	"strings"

	res "github.com/sigsearch/sigsearch/eval/peers/internal/results"
)

// A panel is a bar for each of some rows, on a linear scale of its own.
type panel struct {
	title   string
	section res.Section
	rows    []string
}

var panels = []panel{
	{"A word as a command: ten files (codesearch and ripgrep: every line)", res.Command, []string{
		res.Sigsearch, res.Watched, res.Cached, res.FTS5, res.Codesearch, res.Ripgrep,
	}},
	{"A regular expression with a literal of six letters or more: every line", res.Grep, []string{
		res.Sigsearch, res.Watched, res.Cached, res.NoIndex, res.Ripgrep, res.Codesearch, res.Zoekt, res.ZoektLibrary,
	}},
	{"Terms, AND, OR and phrases through a library: the ten best paths", res.Warm, []string{
		res.Watched, res.Cached, res.Lucene, res.Bleve, res.FTS5,
	}},
	{"Build the index", res.Build, res.Systems},
}

const (
	chartWidth, margin  = 760, 20
	barStart, barLength = 220, 440
	rowHeight, barWidth = 24, 16
)

// The chart has a background of its own, as a page's theme may not be the
// system's. Hue carries no meaning alone: every bar is labelled, and ours are in bold.
const chartStyle = `<style>
text{font:14px system-ui,-apple-system,"Segoe UI",Helvetica,Arial,sans-serif;fill:#1f2328}
.title{font-size:15px;font-weight:700}.note{font-size:13px;fill:#59636e}.ours text{font-weight:700}
.card{fill:#fff;stroke:#d1d9e0}g rect{fill:#a8b0b9}.ours rect{fill:#0060b0}
@media (prefers-color-scheme:dark){
text{fill:#f0f6fc}.note{fill:#9ea7b1}.card{fill:#0d1117;stroke:#3d444d}g rect{fill:#59636e}.ours rect{fill:#6cb6ff}
}
</style>`

// Chart draws the median times of the sections that matter most, as SVG.
func Chart(r *res.Results) string {
	var body strings.Builder
	var description []string // for screen readers
	y := margin
	for _, p := range panels {
		rows := slices.DeleteFunc(r.In(p.section), func(row res.Row) bool {
			return !slices.Contains(p.rows, row.Name) || row.Figures[res.Time] <= 0
		})
		if len(rows) == 0 {
			continue
		}
		slices.SortStableFunc(rows, func(a, b res.Row) int {
			return cmp.Compare(a.Figures[res.Time], b.Figures[res.Time])
		})
		fmt.Fprintf(&body, `<text class="title" x="%d" y="%d">%s</text>`+"\n", margin, y+barWidth, p.title)
		y += rowHeight + 6
		description = append(description, p.title+":")
		for _, row := range rows {
			body.WriteString(bar(row, y, rows[len(rows)-1].Figures[res.Time]))
			description = append(description, row.Name+" "+duration(row.Figures[res.Time])+".")
			y += rowHeight
		}
		y += barWidth
	}
	note := fmt.Sprintf("Median times; shorter is better. Corpus: %s, %s.", r.Corpus.Name, corpusSize(r.Corpus))
	height := y + 8 + margin
	return fmt.Sprintf(`<svg xmlns="http://www.w3.org/2000/svg" width="%[1]d" height="%[2]d" `+
		`viewBox="0 0 %[1]d %[2]d" role="img">
<title>sigsearch beside its peers</title>
<desc>%[3]s</desc>
%[4]s
<rect class="card" x="0.5" y="0.5" width="%[5]d" height="%[6]d" rx="8"/>
%[7]s<text class="note" x="%[8]d" y="%[9]d">%[10]s</text>
</svg>
`, chartWidth, height, strings.Join(description, " "), chartStyle, chartWidth-1, height-1, body.String(),
		margin, y+8, html.EscapeString(note))
}

func bar(row res.Row, y int, longest float64) string {
	class, label := "peer", row.Name
	if strings.HasPrefix(row.Name, res.Sigsearch) {
		class = "ours"
	} else if row.Name == res.FTS5 {
		label = "SQLite FTS5"
	}
	length, baseline := max(barLength*row.Figures[res.Time]/longest, 1), y+barWidth-3
	return fmt.Sprintf(`<g class="%s"><text x="%d" y="%d" text-anchor="end">%s</text>`+
		`<rect x="%d" y="%d" width="%.1f" height="%d"/><text x="%.1f" y="%d">%s</text></g>`+"\n",
		class, barStart-10, baseline, label,
		barStart, y, length, barWidth, barStart+length+8, baseline, duration(row.Figures[res.Time]))
}

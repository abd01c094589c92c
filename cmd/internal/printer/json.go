package printer

import (
	"bufio"
	"encoding/json"
	"fmt"
	"time"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/search"
)

// JSON prints ripgrep's JSON Lines. Write errors stay in Out.
type JSON struct {
	Out     *bufio.Writer
	Started time.Time

	total stats
}

// data is text, or base64 where that would not be UTF-8.
type data struct {
	Text  *string `json:"text,omitempty"`
	Bytes []byte  `json:"bytes,omitempty"`
}

func newData(text string) data {
	if utf8.ValidString(text) {
		return data{Text: &text}
	}
	return data{Bytes: []byte(text)}
}

type duration struct {
	Secs  int64  `json:"secs"`
	Nanos int64  `json:"nanos"`
	Human string `json:"human"`
}

func newDuration(d time.Duration) duration {
	return duration{int64(d / time.Second), int64(d % time.Second), fmt.Sprintf("%.6fs", d.Seconds())}
}

type stats struct {
	Elapsed           duration `json:"elapsed"`
	Searches          int      `json:"searches"`
	SearchesWithMatch int      `json:"searches_with_match"`
	BytesSearched     int64    `json:"bytes_searched"`
	BytesPrinted      int      `json:"bytes_printed"`
	MatchedLines      int      `json:"matched_lines"`
	Matches           int      `json:"matches"`
}

type begin struct {
	Path  data    `json:"path"`
	Part  string  `json:"part,omitempty"`
	Score float64 `json:"score"`
	Title string  `json:"title,omitempty"`
}

type line struct {
	Path           data            `json:"path"`
	Lines          data            `json:"lines"`
	LineNumber     int64           `json:"line_number"`
	AbsoluteOffset int64           `json:"absolute_offset"`
	Submatches     []submatch      `json:"submatches"`
	Page           int             `json:"page,omitempty"`
	Section        *search.Section `json:"section,omitempty"`
}

type submatch struct {
	Match data `json:"match"`
	Start int  `json:"start"`
	End   int  `json:"end"`
}

type end struct {
	Path         data   `json:"path"`
	BinaryOffset *int64 `json:"binary_offset"`
	Stats        stats  `json:"stats"`
}

type summary struct {
	ElapsedTotal duration `json:"elapsed_total"`
	Stats        stats    `json:"stats"`
	More         bool     `json:"more"`
	Filter       Filter   `json:"filter"`
}

// Filter is search.Filter as JSON.
type Filter struct {
	Engine            string `json:"engine"`
	Blocks            int    `json:"blocks"`
	Candidates        int    `json:"candidates"`
	Verified          int    `json:"verified"`
	FalseDrops        int    `json:"false_drops"`
	SignaturesChecked int    `json:"signatures_checked"`
	NodesVisited      int    `json:"nodes_visited"`
}

// message writes one line, and returns its length.
func message[Data begin | line | end | summary](out *bufio.Writer, kind string, payload Data) int {
	encoded, _ := json.Marshal(payload) // these types always encode
	n, _ := fmt.Fprintf(out, "{\"type\":%q,\"data\":%s}\n", kind, encoded)
	return n
}

// File prints one file.
func (j *JSON) File(file search.File) {
	path := newData(file.Path)
	own := stats{
		Elapsed: newDuration(0), Searches: 1, SearchesWithMatch: 1,
		BytesSearched: file.Size, MatchedLines: file.Matching,
	}
	own.BytesPrinted = message(j.Out, "begin", begin{path, file.Part, file.Score, file.Title})
	for _, l := range file.Lines {
		kind, matches := "context", []submatch{}
		for _, span := range l.Matches {
			text := newData(l.Text[span.Start:span.End])
			kind, matches = "match", append(matches, submatch{text, span.Start, span.End})
		}
		own.Matches += len(matches)
		payload := line{path, newData(l.Text + l.End), l.Number, l.Offset, matches, l.Page, l.Section}
		own.BytesPrinted += message(j.Out, kind, payload)
	}
	message(j.Out, "end", end{Path: path, Stats: own})
	j.total.SearchesWithMatch++
	j.total.BytesPrinted += own.BytesPrinted
	j.total.MatchedLines += own.MatchedLines
	j.total.Matches += own.Matches
}

// Summary prints the last line.
func (j *JSON) Summary(s search.Summary) {
	total := j.total
	total.Elapsed, total.Searches, total.BytesSearched = newDuration(time.Since(j.Started)), s.Searched, s.SearchedBytes
	message(j.Out, "summary", summary{total.Elapsed, total, s.More, Filter(s.Filter)})
}

package printer

import (
	"encoding/base64"
	"encoding/json"
	"fmt"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"github.com/sigsearch/sigsearch/internal/retrieve/grep"
)

// Messages for lines are put together by hand: package json escapes other characters than ripgrep does, and
// allocates.

// startMessage prints a message as far as the path.
func (s *grepSink) startMessage(kind string) {
	s.write(`{"type":"`)
	s.write(kind)
	s.write(`","data":{"path":`)
	s.out = appendData(s.out, []byte(s.filePath()))
}

func (s *grepSink) jsonNumber(before string, n int64) {
	s.out = strconv.AppendInt(append(s.out, before...), n, 10)
}

func (s *grepSink) jsonLines(l *grep.Lines) {
	if !s.begun {
		s.begun = true
		s.startMessage("begin")
		s.write("}}\n")
	}
	matches := l.Matches()
	if s.addMatch(l, len(matches)); l.Context {
		s.startMessage("context")
	} else {
		s.startMessage("match")
	}
	s.write(`,"lines":`)
	if s.out = appendData(s.out, l.Text); s.Search.LineNumbers {
		s.jsonNumber(`,"line_number":`, l.Number)
	} else {
		s.write(`,"line_number":null`)
	}
	s.jsonNumber(`,"absolute_offset":`, l.Offset)
	s.write(`,"submatches":[`)
	for i, match := range matches {
		if i > 0 {
			s.write(",")
		}
		s.write(`{"match":`)
		s.out = appendData(s.out, l.Text[match.Start:match.End])
		s.jsonNumber(`,"start":`, int64(match.Start))
		s.jsonNumber(`,"end":`, int64(match.End))
		s.write("}")
	}
	s.write("]}}\n")
}

func (s *grepSink) jsonEnd(outcome grep.Outcome) {
	s.own.BytesPrinted, s.own.Elapsed = len(s.out)-s.uncounted, newDuration(time.Since(s.started))
	if s.startMessage("end"); outcome.BinaryOffset >= 0 {
		s.jsonNumber(`,"binary_offset":`, outcome.BinaryOffset)
	} else {
		s.write(`,"binary_offset":null`)
	}
	encoded, _ := json.Marshal(s.own) // it always encodes
	s.out = fmt.Appendf(s.out, `,"stats":%s}}`+"\n", encoded)
}

// jsonSummary returns the last message, in which ripgrep sorts the keys.
func jsonSummary(sum stats, searching, took time.Duration) string {
	sorted := func(d duration) string {
		return fmt.Sprintf(`{"human":%q,"nanos":%d,"secs":%d}`, d.Human, d.Nanos, d.Secs)
	}
	const format = `{"data":{"elapsed_total":%s,"stats":{"bytes_printed":%d,"bytes_searched":%d,"elapsed":%s,` +
		`"matched_lines":%d,"matches":%d,"searches":%d,"searches_with_match":%d}},"type":"summary"}` + "\n"
	return fmt.Sprintf(format, sorted(newDuration(took)), sum.BytesPrinted, sum.BytesSearched,
		sorted(newDuration(searching)), sum.MatchedLines, sum.Matches, sum.Searches, sum.SearchesWithMatch)
}

// appendData appends the JSON of a [data].
func appendData(out, text []byte) []byte {
	if !utf8.Valid(text) {
		return append(base64.StdEncoding.AppendEncode(append(out, `{"bytes":"`...), text), `"}`...)
	}
	const escaped, letters, hex = "\"\\\n\t\r\b\f", `"\ntrbf`, "0123456789abcdef"
	out = append(out, `{"text":"`...)
	for _, b := range text {
		if b >= ' ' && b != '"' && b != '\\' {
			out = append(out, b)
		} else if i := strings.IndexByte(escaped, b); i >= 0 {
			out = append(out, '\\', letters[i])
		} else {
			out = append(out, '\\', 'u', '0', '0', hex[b>>4], hex[b&15])
		}
	}
	return append(out, `"}`...)
}

package grep

import "bytes"

// searchLines reports the matching lines of the text, with their context, and whether to go on.
func (w *worker) searchLines() bool {
	for w.pos < len(w.text) {
		from := w.pos
		start, end, found := w.matcher.FindLine(w.text[from:])
		if !found {
			start, end = len(w.text)-from, len(w.text)-from
		}
		start, end = from+start, from+end
		w.pos = end
		if w.Invert && !w.reportEach(from, start) || !w.Invert && found && !w.reportMatch(start, end) {
			return false
		}
	}
	return w.reportAfter(len(w.text))
}

// reportEach reports each line of a range as a match of its own.
func (w *worker) reportEach(from, to int) bool {
	for from < to {
		end := w.endOfLine(from)
		if !w.reportMatch(from, end) {
			return false
		}
		from = end
	}
	return true
}

// reportMatch reports matching lines, and first the context that lies before them.
func (w *worker) reportMatch(start, end int) bool {
	if !w.reportAfter(start) {
		return false
	}
	for from := w.linesBack(w.visited, start, w.Before); from < start; from = w.visited {
		if !w.report(from, w.endOfLine(from), true) {
			return false
		}
	}
	// A match among the context of the last one that counts does not prolong the output.
	if w.matched++; w.MaxCount > 0 && w.matched > w.MaxCount {
		w.limitLeft--
	} else {
		w.limitLeft = w.After
	}
	w.afterLeft = w.After
	return w.report(start, end, false)
}

// reportAfter reports the context that follows the last match, as far as an offset.
func (w *worker) reportAfter(limit int) bool {
	for w.visited < limit && (w.afterLeft > 0 || w.Passthru) {
		w.afterLeft, w.limitLeft = w.afterLeft-1, w.limitLeft-1
		if !w.report(w.visited, w.endOfLine(w.visited), true) {
			return false
		}
	}
	return true
}

// report hands lines to the sink, and reports whether to go on with the file.
func (w *worker) report(start, end int, context bool) bool {
	if w.lazyZeros {
		if w.noticeZero(w.text[start:end], start); w.hasGivenUp() {
			return false
		}
	}
	w.countLines(start)
	l := &w.lines
	l.Text, l.start, l.Offset, l.Number = w.text[start:end], start, w.base+int64(start), w.line
	l.Context, l.Binary = context, w.binaryOffset >= 0
	l.AfterGap = w.reported && start > w.visited && w.Before+w.After > 0
	w.reported, w.visited = true, end
	hasEnough := w.MaxCount > 0 && w.matched >= w.MaxCount && w.limitLeft <= 0
	return w.sink.Lines(l) && w.flushAbove(maxHeld) && !hasEnough
}

func (w *worker) countLines(upTo int) {
	if w.LineNumbers && upTo > w.counted {
		w.line += int64(bytes.Count(w.text[w.counted:upTo], []byte{w.lineEnd()}))
		w.counted = upTo
	}
}

// endOfLine returns the offset after the line that holds an offset.
func (w *worker) endOfLine(offset int) int {
	if end := bytes.IndexByte(w.text[offset:], w.lineEnd()); end >= 0 {
		return offset + end + 1
	}
	return len(w.text)
}

// linesBack returns the start of the nth line before one that starts at an offset, or floor if that comes later.
func (w *worker) linesBack(floor, offset, n int) int {
	for ; n > 0 && offset > floor; n-- {
		offset = floor + bytes.LastIndexByte(w.text[floor:offset-1], w.lineEnd()) + 1
	}
	return offset
}

// Lines are one line, or for a pattern that spans lines all those that a run of adjacent matches touches.
type Lines struct {
	Text     []byte // with the line end, if there is one
	Offset   int64
	Number   int64 // of the first line, from 1, if Options.LineNumbers is set
	Context  bool
	AfterGap bool // context is shown, and lines were left out between the last ones and these
	Binary   bool // a zero byte has been noticed

	worker   *worker
	start    int // in the worker's text
	matches  []Match
	replaced []byte
}

// A Match is the bytes of a text from Start up to End.
type Match struct{ Start, End int }

// Matches finds the matches in the text. The result is valid until the next call of a method of any Lines.
func (l *Lines) Matches() []Match { return l.matchesBefore(len(l.Text)) }

func (l *Lines) matchesBefore(limit int) []Match {
	l.matches = l.matches[:0]
	if l.Context && !l.worker.Invert {
		return nil
	}
	text, from := l.surroundings()
	for start, end := range l.worker.matcher.All(text, from) {
		if start-from >= limit {
			break
		}
		l.matches = append(l.matches, Match{start - from, min(end-from, len(l.Text))})
	}
	return l.matches
}

// surroundings returns what the pattern must see to match the lines, and where they start in it.
func (l *Lines) surroundings() (text []byte, from int) {
	const lookAhead = 128 // ripgrep's
	w := l.worker
	if w.Pattern.SpansLines() {
		return w.text[:min(l.start+len(l.Text)+lookAhead, len(w.text))], l.start
	}
	return w.TrimLineEnd(l.Text), 0
}

// Replace returns the text with each match replaced by a template, and where the replacements are.
// If there are none it returns the text itself. The results are valid as long as those of Matches.
func (l *Lines) Replace(template []byte) ([]byte, []Match) {
	// Only here does ripgrep see an empty match at the end of a last line that has no line end.
	matches := l.matchesBefore(max(len(l.Text), len(l.worker.TrimLineEnd(l.Text))+1))
	if len(matches) == 0 {
		return l.Text, nil
	}
	text, from := l.surroundings()
	w, out, copied := l.worker, l.replaced[:0], 0
	for i, match := range matches {
		out = append(out, l.Text[copied:match.Start]...)
		matches[i].Start = len(out)
		inText := Match{from + match.Start, from + match.End}
		if bytes.IndexByte(template, '$') < 0 {
			out = append(out, template...)
		} else if groups := w.groupsOf(text, from+copied, inText); groups != nil {
			out = w.Pattern.Expand(out, template, text, groups)
		}
		matches[i].End, copied = len(out), match.End
	}
	out = append(out, l.Text[copied:min(len(l.Text), len(text)-from)]...)
	l.replaced = out
	return out, matches
}

// groupsOf returns the groups of a match. It searches from the end of the one before, because a pattern for whole
// words must see what lies between them.
func (w *worker) groupsOf(text []byte, from int, match Match) []int {
	for ; from <= match.Start; from++ {
		if groups := w.matcher.Captures(text, from); groups == nil || (Match{groups[0], groups[1]}) == match {
			return groups
		}
	}
	return nil
}

// TrimLineEnd returns a line without its end.
func (o *Options) TrimLineEnd(line []byte) []byte {
	if n := len(line); n > 0 && line[n-1] == o.lineEnd() {
		if line = line[:n-1]; o.CRLF {
			return bytes.TrimSuffix(line, []byte{'\r'})
		}
	}
	return line
}

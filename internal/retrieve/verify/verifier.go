// Package verify reads the candidate blocks of a file, to decide whether it matches
// a query and on which lines. A filter may name blocks that do not match, so only
// the text decides. The scan is this same verifier on whole files.
package verify

import (
	"bytes"
	"cmp"
	"context"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/index/segment"
	"github.com/sigsearch/sigsearch/internal/retrieve/query"
	"github.com/sigsearch/sigsearch/internal/text/chunk"
)

// A Task says what to find out about one text, besides whether it matches.
type Task struct {
	Text     io.ReaderAt
	Size     int64
	Sections string // the kind of section that form feeds divide it into, if any
	// Extents must include every block in which a leaf matches, unless its
	// truth is given and its lines are not wanted.
	Extents []segment.Extent
	Truths  []query.Truth // for each leaf; nil if none is known
	// Sieve, if set, passes every word of the text that matches an atom. It is used in place of the query's own.
	Sieve *analyze.Sieve

	Counts    bool
	Lines     bool // count the matching lines
	KeepLines int  // and keep the best so many; negative for all
	Context   Context

	// These choose the best lines, if KeepLines is positive.
	LeafWeights []float64 // for each leaf; the rarer, the higher
	Definitions []int64   // the offsets at which the text defines names of the query
}

// An Outcome is what a task found. It is valid until the verifier's next task.
type Outcome struct {
	Matched bool
	Counts  []uint32 // for each atom
	Lines   int
	Kept    []LineMatch // in the order of the text
	Nearby  []LineMatch // likewise; they include every matching line in the context of those kept

	Verified   int // extents read
	FalseDrops int // of those, the ones without any word of the query
}

// A Verifier runs one query at a time. It is not safe for concurrent use.
type Verifier struct {
	query     *query.Query
	sieve     *analyze.Sieve
	words     wordCache
	matcher   matcher
	lines     lineCollector
	chunker   chunk.Reader
	tokenizer analyze.Tokenizer

	task     Task
	outcome  Outcome
	position int64    // of the first word of the chunk
	line     int64    // at the offset counted
	counted  int      // in the chunk
	word     textWord // the last one that matched an atom
	// ambiguity is the last one that had such a word: its offset, its word position, and the number that it was given.
	ambiguity struct{ start, entry, number int64 }
	pending   []segment.Extent // of those being read, the ones with no word of the query so far
	trueDrops int
}

// Prepare sets the query of the tasks that follow.
func (v *Verifier) Prepare(q *query.Query) {
	if v.query == q {
		return
	}
	var starts []string
	for _, atom := range q.Atoms {
		starts = append(starts, atom.SievePrefix())
	}
	v.query, v.sieve = q, analyze.NewSieve(starts)
	v.words.prepare(q)
	v.matcher.prepare(q, &v.lines)
	v.outcome.Counts = make([]uint32, len(q.Atoms))
}

// positionGap is a step in word positions that no phrase can bridge.
const positionGap = 1 << 20

// Run does a task. It stops reading as soon as it can.
func (v *Verifier) Run(ctx context.Context, task Task) (*Outcome, error) {
	clear(v.outcome.Counts)
	v.task, v.outcome, v.trueDrops = task, Outcome{Counts: v.outcome.Counts}, 0
	v.lines.start(v.query, task)
	v.matcher.start(ctx, task.Truths)
	// One block often settles the question, so reads start small and grow.
	most, end := 1, int64(-1)
	if task.Counts || task.Lines {
		most = len(task.Extents)
	}
	for rest := task.Extents; len(rest) > 0 && !v.decided(); most *= 2 {
		n := 1
		for most = min(most, len(rest)); n < most && rest[n].Start == rest[n-1].End; {
			n++
		}
		if rest[0].Start != end {
			v.position += positionGap
		}
		v.pending, v.line, end = rest[:n], rest[0].Line, rest[n-1].End
		err := v.chunker.Each(task.Text, rest[0].Start, end, func(piece chunk.Chunk) bool {
			v.scan(piece, piece.Offset+int64(len(piece.Text)) < end)
			return !v.decided() && ctx.Err() == nil
		})
		if err != nil {
			return nil, err
		}
		v.outcome.Verified, rest = v.outcome.Verified+n, rest[n:]
	}
	v.finish()
	return &v.outcome, ctx.Err()
}

// decided reports whether the task's answer is known without reading on.
func (v *Verifier) decided() bool {
	switch {
	case v.task.Counts:
		return false
	case v.query.OneLine:
		return v.lines.count > 0 && !v.task.Lines
	}
	return v.matcher.truth == query.False || v.matcher.truth == query.True && !v.task.Lines
}

func (v *Verifier) finish() {
	o := &v.outcome
	if o.FalseDrops = o.Verified - v.trueDrops; v.decided() && len(v.pending) > 0 && v.trueDrops > 0 {
		// What lies after the deciding word was not examined.
		o.Verified, o.FalseDrops = o.Verified-len(v.pending), o.FalseDrops-len(v.pending)
	}
	o.Lines, o.Kept, o.Nearby = v.lines.finish()
	if v.query.OneLine {
		o.Matched = o.Lines > 0
	} else {
		o.Matched = v.matcher.finish()
	}
	v.task, v.pending, v.word = Task{}, nil, textWord{place: v.word.place}
}

// scan passes the query's words in a chunk to the matcher.
func (v *Verifier) scan(piece chunk.Chunk, more bool) {
	v.counted = 0
	v.tokenizer.ResetWithReadings(piece.Text, cmp.Or(v.task.Sieve, v.sieve))
	for tokens := v.tokenizer.Next(); len(tokens) > 0; tokens = v.tokenizer.Next() {
		ambiguities := v.tokenizer.Ambiguities()
		for i, id := range v.words.wordIDs(&v.tokenizer) {
			atoms := v.words.atomsOf(id)
			if len(atoms) == 0 {
				continue
			}
			for len(ambiguities) > 0 && ambiguities[0].First+len(ambiguities[0].Words) <= i {
				ambiguities = ambiguities[1:]
			}
			repeated := false
			if v.setWord(&piece, tokens[i], atoms); len(ambiguities) > 0 && ambiguities[0].First <= i {
				repeated = v.placeInAmbiguity(&piece, &ambiguities[0], i)
			} else {
				v.word.line = v.lineAt(&piece, tokens[i].Start)
			}
			if !repeated {
				for _, atom := range atoms {
					v.outcome.Counts[atom]++
				}
			}
			v.countTrueDrop(v.word.offset)
			v.matcher.addWord(&v.word)
		}
		if v.decided() {
			break
		}
	}
	v.position += int64(v.tokenizer.Count())
	if v.lines.active {
		if more {
			v.line += countLines(piece.Text[v.counted:])
		}
		v.lines.flush(v.matcher.firstOpenLine(v.position, v.line))
	}
}

// setWord sets the current word to a token, as if that were in no ambiguity.
func (v *Verifier) setWord(piece *chunk.Chunk, token analyze.Token, atoms []int) {
	w, position := &v.word, v.position+int64(token.Position)
	w.place = place{serial: w.serial + 1, ambiguity: w.serial + 1, entry: position, exit: position + 1}
	w.atoms, w.offset = atoms, piece.Offset+int64(token.Start)
	w.text, w.following = piece.Text[token.Start:token.End], piece.Window[token.End:]
	w.spelling = w.text
}

// placeInAmbiguity puts the current word, token i of the batch, in its reading. It
// reports whether an earlier reading has the word too.
func (v *Verifier) placeInAmbiguity(piece *chunk.Chunk, a *analyze.Ambiguity, i int) (repeated bool) {
	w, in := &v.word, &a.Words[i-a.First]
	entry := v.position + int64(a.Position)
	if start := piece.Offset + int64(a.Start); start != v.ambiguity.start || entry != v.ambiguity.entry {
		v.ambiguity.start, v.ambiguity.entry, v.ambiguity.number = start, entry, w.serial
	}
	w.ambiguous, w.ambiguity, w.reading = true, v.ambiguity.number, int32(i-in.Before)
	w.entry, w.exit, w.before, w.after = entry, entry+int64(a.Shortest), int32(in.Before), int32(in.After)
	if w.line = v.lineAt(piece, a.Start); v.lines.active {
		w.line += countLines(piece.Text[a.Start : w.offset-piece.Offset])
	}
	if in.Decoded != nil {
		w.spelling = in.Decoded
	}
	return in.Repeated
}

// lineAt returns the line of an offset in the chunk, if lines are wanted. Offsets must not fall.
func (v *Verifier) lineAt(piece *chunk.Chunk, offset int) int64 {
	if v.lines.active {
		v.line += countLines(piece.Text[v.counted:offset])
		v.counted = offset
	}
	return v.line
}

func countLines(text []byte) int64 { return int64(bytes.Count(text, []byte{'\n'})) }

// countTrueDrop counts, once, the block in which a word of the query was found.
func (v *Verifier) countTrueDrop(offset int64) {
	if len(v.pending) > 0 && v.pending[0].Start <= offset {
		next := slices.IndexFunc(v.pending, func(e segment.Extent) bool { return e.Start > offset })
		if next < 0 {
			next = len(v.pending)
		}
		v.pending, v.trueDrops = v.pending[next:], v.trueDrops+1
	}
}

package noise

import (
	"context"
	"io"
	"slices"

	"github.com/sigsearch/sigsearch/analyze"
	"github.com/sigsearch/sigsearch/internal/text/cutter"
)

const (
	// The dictionary answers patterns faster than runs do, so it keeps the noise as long as that is less than one
	// part in toleratedShare of the text.
	toleratedShare = 64
	// A run starts in a batch of words that has leastNoise bytes of noise, and one part in leastShare.
	leastNoise, leastShare = 96, 16
	// longestRun is the length in bytes at which a run ends as soon as it can.
	longestRun = 32 << 10
)

// A Builder chooses the words that a segment leaves out of its dictionary, and holds their runs and signatures
// until Flush. It is a [cutter.WordFilter].
type Builder struct {
	language analyze.Language
	groups   []*group
	open     bool // the last run reaches up to the next batch
	crowded  bool // the short words between the noise of the last batch are random too
	load     int  // the bits drawn for the last signature

	file      int
	fileNoise int64 // the bytes left out of that file
	earlier   int64 // the text of the files before
	size      int64 // and of this one
	noisy     int64 // the text of the batches with noise
	tolerated int64 // the noise in the dictionary

	levels  []level
	omitted []bool
	word    []byte
	bits    []uint16
}

// NewBuilder returns a builder for texts in a language.
func NewBuilder(language analyze.Language) *Builder { return &Builder{language: language} }

// Begin starts the text of a file.
func (b *Builder) Begin(file int, size int64) {
	b.file, b.fileNoise, b.open = file, 0, false
	b.earlier, b.size = b.earlier+b.size, size
}

// IsMuchOfFile reports whether an eighth or more of the current file was left out.
func (b *Builder) IsMuchOfFile() bool { return b.fileNoise > b.size/8 }

// Omit returns which words of a batch are left out, or nil if none is.
func (b *Builder) Omit(batch cutter.Batch) (marks []bool, random bool) {
	chosen := b.chooseLevel(batch)
	if chosen == never {
		b.open = false
		return nil, false
	}
	if b.open {
		b.open = b.lastRun().level == chosen
	}
	b.omitted = slices.Grow(b.omitted[:0], len(batch.Tokens))[:len(batch.Tokens)]
	clear(b.omitted)
	ambiguities := cursor(batch.Tokenizer.Ambiguities())
	for i, token := range batch.Tokens {
		if b.levels[i] > chosen {
			continue
		}
		b.word = batch.Tokenizer.AppendWord(b.word[:0], token)
		start, end, repeated := ambiguities.place(batch.Tokens, i)
		if term := termOf(b.language, b.word); !repeated && mayBeNoise(term) {
			b.omitted[i] = true
			b.add(batch.Offset+int64(start), batch.Offset+int64(end), chosen, term)
		}
	}
	return b.omitted, b.crowded
}

// chooseLevel sets the level of each token, and returns the one for the batch.
func (b *Builder) chooseLevel(batch cutter.Batch) level {
	b.levels = b.levels[:0]
	var bytes [never + 1]int
	hexWords, mixedBytes := 0, 0 // the latter of noise that has both cases
	for _, token := range batch.Tokens {
		level, mixed := levelOf(batch.Text, token)
		length := token.End - token.Start
		b.levels, bytes[level] = append(b.levels, level), bytes[level]+length
		if mixed && level == sparse {
			mixedBytes += length
		} else if level != never && isShortHex(batch.Text[token.Start:token.End]) {
			hexWords++
		}
	}
	span := batch.Tokens[len(batch.Tokens)-1].End - batch.Tokens[0].Start
	chosen := sparse
	switch {
	case 4*hexWords >= len(batch.Tokens):
		chosen = dump
	case 8*mixedBytes >= span:
		chosen = encoded
	case 2*bytes[sparse] >= span:
		chosen = sequence
	}
	noise := 0
	for _, n := range bytes[:chosen+1] {
		noise += n
	}
	b.crowded = chosen == dump || chosen == encoded && 2*noise >= span
	if noise*leastShare < span || noise < leastNoise && !b.open {
		return never
	}
	b.noisy += int64(span)
	text := b.earlier + batch.Offset + int64(batch.Tokens[0].Start)
	if !b.open && (b.tolerated+int64(noise))*toleratedShare <= text-b.noisy {
		b.tolerated += int64(noise)
		return never
	}
	return chosen
}

func (b *Builder) lastRun() *Run {
	runs := b.groups[len(b.groups)-1].runs
	return &runs[len(runs)-1]
}

// add records the current word, which is met by reading from start to end.
func (b *Builder) add(start, end int64, chosen level, term []byte) {
	// The words of one ambiguity stay in one run.
	if !b.open || start >= b.lastRun().End && (b.load >= rowCapacity || end-b.lastRun().Start > longestRun) {
		b.startRun(start, chosen)
	}
	run := b.lastRun()
	run.End, run.lengths, run.alphabet = end, run.lengths|lengthBit(len(b.word)), run.alphabet|alphabetOf(b.word)
	b.fileNoise += int64(len(b.word))

	row, fresh := b.groups[len(b.groups)-1].row(run.row), byte(0)
	b.bits = appendBits(b.bits[:0], b.word, term)
	for _, bit := range b.bits {
		fresh |= ^row[bit/8] & (1 << (bit % 8))
		row[bit/8] |= 1 << (bit % 8)
	}
	if fresh != 0 { // or else the signature has the word already
		b.load += len(b.bits)
	}
}

func (b *Builder) startRun(start int64, chosen level) {
	if len(b.groups) == 0 || b.load >= rowCapacity {
		if len(b.groups) == 0 || b.groups[len(b.groups)-1].rowCount() == groupRows {
			b.groups = append(b.groups, new(group))
		}
		b.groups[len(b.groups)-1].addRow(make([]byte, rowSize))
		b.load = 0
	}
	g := b.groups[len(b.groups)-1]
	g.runs, b.open = append(g.runs, Run{File: b.file, Start: start, level: chosen, row: g.rowCount() - 1}), true
}

// Size returns the bytes of memory that Flush would free.
func (b *Builder) Size() (size int) {
	const runMemory = 56
	for _, g := range b.groups {
		size += cap(g.rows) + runMemory*cap(g.runs)
	}
	return size
}

// Flush writes the stored form, and forgets the runs. It may be called in the middle of a file;
// [Merge] joins the results.
func (b *Builder) Flush(ctx context.Context, w io.Writer) error {
	groups := b.groups
	b.groups, b.open = nil, false
	for _, g := range groups {
		if err := g.write(ctx, w); err != nil {
			return err
		}
	}
	return nil
}
